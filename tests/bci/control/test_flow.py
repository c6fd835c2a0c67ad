import json
from statistics import median

import numpy as np
import pytest

from bci.control import EegEvidence, make_controller
from tests.support.observations import brain, changes, drive, levels, logistic_player, steady

SPEEDS = range(1, 15)
PLAYER = logistic_player(7, steepness=2.2)


def taught(preferred, kind="flow"):
    flow = make_controller("flow", SPEEDS, 7, EegEvidence(0.8, kind))
    return flow, drive(flow, PLAYER, 90, brain(preferred, kind))


@pytest.mark.parametrize("kind", ["flow", "task"])
@pytest.mark.parametrize(("preferred", "word"), [(5, "gentle"), (10, "brisk")])
def test_the_same_skill_with_another_preference_gets_another_level(kind, preferred, word):
    _, decisions = taught(preferred, kind)
    assert median(levels(decisions[45:])) == pytest.approx(preferred, rel=0.2)
    assert decisions[-1].used_eeg and word in decisions[-1].reason
    assert changes(decisions) <= 15


@pytest.mark.parametrize(("speeds", "start"), [(SPEEDS, 7), ([100 * speed for speed in range(1, 21)], 7)])
def test_a_preference_carries_over_without_eeg_and_to_another_ladder(speeds, start):
    state = json.loads(json.dumps(taught(10)[0].state()))
    fresh, returning = (make_controller("flow", speeds, start, state=each) for each in (None, state))
    assert returning.restored and not fresh.restored
    last = drive(returning, PLAYER, 20)[-1]
    assert last.level > drive(fresh, PLAYER, 20)[-1].level
    assert "earlier EEG" in last.reason and not last.used_eeg


def test_skill_carries_over_on_the_same_ladder_only():
    first = make_controller("flow", SPEEDS, 8)
    drive(first, logistic_player(8), 20)

    def path(speeds, state):
        return levels(drive(make_controller("flow", speeds, 4, state=state), logistic_player(8), 12, trials=1))

    assert sum(path(SPEEDS, first.state())) > sum(path(SPEEDS, None))
    assert path(range(1, 13), first.state()) == path(range(1, 13), None)


def test_notices_when_the_eeg_stops_making_sense_and_keeps_what_it_had_learned():
    flow, _ = taught(10)
    decisions = drive(flow, PLAYER, 30, steady(0.05))[15:]
    assert not any(decision.used_eeg for decision in decisions)
    assert "earlier EEG showed a liking for a brisk pace" in decisions[-1].reason


def test_sets_aside_an_eeg_that_never_follows_the_game():
    decisions = drive(make_controller("flow", SPEEDS, 7, EegEvidence(0.8, "task")), PLAYER, 90, steady(0.6))
    assert not decisions[-1].used_eeg and "has not followed the game" in decisions[-1].reason
    assert 6 <= decisions[-1].level <= 8


def test_the_eeg_cannot_push_a_player_into_overload():
    player = logistic_player(5, steepness=6)
    flow = make_controller("flow", SPEEDS, 5, EegEvidence(0.95, "flow"))
    decisions = drive(flow, player, 90, brain(12, "flow"))
    assert np.mean([player(level) < 0.5 for level in levels(decisions)]) <= 0.02


def test_is_back_over_half_within_a_minute_of_skill_halving():
    flow, _ = taught(10)
    halved = logistic_player(3.5, steepness=2.2)
    assert halved(drive(flow, halved, 6, brain(5, "flow"))[-1].level) > 0.5


def test_one_lapse_is_soon_forgiven():
    flow = make_controller("flow", SPEEDS, 7)
    before = drive(flow, PLAYER, 30)[-1].level
    assert drive(flow, lambda level: 0.1, 1)[0].level == before - 1
    assert drive(flow, PLAYER, 12)[-1].level >= before - 1


def test_climbs_on_one_trial_a_stretch():
    speeds = [1.15**step for step in range(14)]
    assert drive(make_controller("flow", speeds, 1), lambda level: 1, 18, trials=1)[-1].level >= 4


@pytest.mark.parametrize(
    ("level", "limits", "success", "end"),
    [(4, (1, 4), 1, "highest"), (14, None, 1, "highest"), (1, None, 0.5, "lowest")],
)
def test_says_when_a_limit_holds_it_back(level, limits, success, end):
    decisions = drive(make_controller("flow", SPEEDS, level, limits=limits), lambda level: success, 6)
    assert decisions[-1].reason.endswith(f"but level {level} is the {end} allowed.")


def test_a_state_from_a_later_version_is_left_alone():
    state = taught(10)[0].state() | {"version": 2}
    assert not make_controller("flow", SPEEDS, 7, state=state).restored


def test_a_newcomer_who_misses_nothing_leaves_level_one_within_a_minute():
    assert drive(make_controller("flow", SPEEDS, 1), lambda level: 1, 6, trials=2)[-1].level >= 2
