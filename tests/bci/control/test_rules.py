"""The controllers that follow rules or a script."""

import pytest

from bci.control import EegEvidence, Observation, make_controller, settled_level, warm_up_level, yoked
from bci.control.posm import PosmRule
from tests.support.observations import changes, drive, levels, logistic_player, steady

SPEEDS = range(1, 15)


def test_the_posm_rule_gives_the_worked_example():
    rule = PosmRule([1] * 7, beta=0.5)
    played = [rule.choice()]
    for verdict in (1, 1, -1, 0, 1):
        rule.judge(played[-1], verdict)
        played.append(rule.choice())
    assert played == [4, 5, 6, 5, 5, 6]


@pytest.mark.parametrize("start", [1, 2, 7, 13, 14])
def test_posm_is_centred_on_the_start_level(start):
    assert set(levels(drive(make_controller("posm", SPEEDS, start), lambda level: 0.78, 12))) == {start}


@pytest.mark.parametrize(
    ("engagement", "success", "step"),
    [(0.2, 0.85, 1), (0.2, 0.75, 0), (0.2, 0.65, -1), (0.8, 1.0, 0), (0.8, 0.65, 0), (0.8, 0.55, -1)],
)
def test_idols_table(engagement, success, step):
    idol = make_controller("idol", SPEEDS, 5, EegEvidence(0.8, "flow"))
    first, second = drive(idol, lambda level: success, 2, steady(engagement))
    assert (first.level, second.level, second.used_eeg) == (5, 5 + step, True)


def test_idol_holds_where_a_task_model_reads_higher_than_elsewhere():
    idol = make_controller("idol", SPEEDS, 3, EegEvidence(0.8, "task"))
    decisions = drive(idol, lambda level: 0.95, 20, lambda level: [0.9 if level == 5 else 0.65] * 10)
    assert decisions[-1].level == 5 and decisions[-1].reason.startswith("Engaged")


def test_idol_does_not_oscillate_between_too_easy_and_too_hard():
    decisions = drive(make_controller("idol", SPEEDS, 2), lambda level: 1.0 if level <= 2 else 0.55, 120)
    assert changes(decisions) <= 12


def test_idol_waits_for_enough_trials():
    assert set(levels(drive(make_controller("idol", SPEEDS, 4), lambda level: 1, 8, trials=1))) == {4}


def test_fixed_never_moves():
    fixed = make_controller("fixed", SPEEDS, 6, EegEvidence(0.9))
    assert set(levels(drive(fixed, logistic_player(2), 20, steady(0.1)))) == {6}


def test_yoked_replays_a_path_whatever_the_player_does_and_then_holds():
    sham = yoked([4, 5, 5, 6, 5], SPEEDS)
    assert sham.level == 4
    assert levels(drive(sham, lambda level: 0, 6)) == [5, 5, 6, 5, 5, 5]


def test_yoked_keeps_to_this_players_limits():
    assert levels(drive(yoked([4, 5, 6, 7, 6, 5, 4], SPEEDS, (1, 5)), lambda level: 1, 6)) == [5, 5, 5, 5, 5, 4]


def test_an_answer_between_stretches_does_not_move_a_yoked_path_on():
    sham = yoked([4, 5, 6], SPEEDS)
    assert sham.update(Observation(4, 0, pace="fast")).level == 4
    assert levels(drive(sham, lambda level: 1, 2)) == [5, 6]


def test_a_session_settles_where_its_last_minutes_were_mostly_played():
    assert settled_level([2] * 40 + [6] * 14 + [5, 4, 3, 4]) == 6
    assert settled_level([6] * 5) is None
    assert (warm_up_level(6), warm_up_level(1)) == (5, 1)


@pytest.mark.parametrize("name", ["default", "idol", "staircase", "posm"])
def test_an_answer_between_two_decisions_takes_the_place_of_the_next_move(name):
    controller = make_controller(name, start_level=8)
    assert controller.update(Observation(8, 0, pace="fast")).level == 7
    assert controller.update(Observation(7, 10, 1, 20)).level == 7
    assert controller.update(Observation(7, 10, 1, 20)).level == 6
