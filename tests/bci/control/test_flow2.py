import json
import math
import random
from statistics import mean, median

import pytest

from bci.control import EegEvidence, Observation, make_controller, should_ask
from bci.control.flow.answers import Answer, AnswerEvidence
from tests.support.observations import brain, drive, levels, logistic_player, steady

SPEEDS = range(1, 15)
PLAYER = logistic_player(7, steepness=2.2)  # 70 % success lies at level 8.9, and 60 % at 10.9.
TASK_MODEL = EegEvidence(0.8, "task")


def sincere(preferred):
    return lambda level: "fast" if level > 1.2 * preferred else "slow" if level < preferred / 1.2 else "right"


def rising_with_speed(level):
    middle = 1 / (1 + math.exp(-4 * math.log(level / 7)))
    return [middle * 0.9, 0.1 + middle * 0.9] * 5


def course(says, sessions=3, eeg=None, engagement=lambda level: (), state=None, player=PLAYER):
    """Return the last controller and its decisions, after sessions of four legs with an answer after each."""
    for _ in range(sessions):
        controller, decisions = make_controller("flow2", SPEEDS, 7, eeg, state=state), []
        for _ in range(4):
            decisions += drive(controller, player, 15, engagement)
            controller.update(Observation(controller.level, 0, pace=says(controller.level)))
        state = json.loads(json.dumps(controller.state()))
    return controller, decisions


@pytest.mark.parametrize(("preferred", "word"), [(3, "gentle"), (5, "gentle"), (10.5, "brisk")])
def test_answers_are_remembered_and_find_the_preferred_level(preferred, word):
    controller, _ = course(sincere(preferred))
    silent = drive(make_controller("flow2", SPEEDS, 7, state=controller.state()), PLAYER, 30)
    assert median(levels(silent[10:])) == pytest.approx(preferred, rel=0.2)
    assert f"answers show a liking for a {word} pace" in silent[-1].reason


def test_someone_who_always_says_too_fast_ends_up_slow_and_is_not_taken_for_random():
    _, decisions = course(lambda level: "fast", 4)
    assert median(levels(decisions)) <= 3


def test_someone_who_keeps_saying_too_slow_is_believed_within_a_session():
    _, decisions = course(sincere(14), 1)
    assert min(levels(decisions[-15:])) >= 10


def test_a_preference_can_change():
    brisk, _ = course(sincere(10.5), 5)
    _, decisions = course(sincere(5), 2, state=brisk.state())
    assert median(levels(decisions[15:])) <= 6


def test_random_answers_come_to_count_for_nothing():
    rng = random.Random(1)
    late = [course(lambda level: rng.choice(["slow", "right", "fast"]), 5)[1] for _ in range(3)]
    assert all(5 <= median(levels(decisions)) <= 9 for decisions in late)


@pytest.mark.parametrize("says", [lambda level: None, lambda level: "right"], ids=["silent", "polite"])
@pytest.mark.parametrize("kind", ["task", "flow"])
def test_eeg_that_rises_with_speed_does_not_hold_anyone_under_70_percent(says, kind):
    _, decisions = course(says, 3, EegEvidence(0.9, kind), rising_with_speed)
    assert mean(PLAYER(level) for level in levels(decisions)) >= 0.69
    assert not any("EEG shows a liking for a brisk" in decision.reason for decision in decisions)


@pytest.mark.parametrize(
    ("says", "under_70"), [(lambda level: None, False), (lambda level: "right", False), (sincere(12), True)]
)
def test_only_asking_for_speed_takes_a_player_under_70_percent_whatever_the_eeg_shows(says, under_70):
    player = logistic_player(7, steepness=3)  # Level 9 gives 65 % success.
    _, decisions = course(says, 2, EegEvidence(0.9, "flow"), brain(9.5, "flow"), player=player)
    assert (mean(player(level) < 0.7 for level in levels(decisions)) > 0.05) == under_70


def test_just_right_at_a_brisk_pace_lifts_the_floor_only_after_the_player_asked_for_speed():
    content = [Answer(0, 30, 5)] * 4
    assert AnswerEvidence(content).asks_for_brisk == 0
    assert AnswerEvidence([Answer(1, 0, 5), *content]).asks_for_brisk == 1


def test_answers_outrank_the_eeg():
    convinced, _ = course(lambda level: None, 3, TASK_MODEL, rising_with_speed)
    _, decisions = course(sincere(5), 2, TASK_MODEL, rising_with_speed, convinced.state())
    assert median(levels(decisions)) <= 6


@pytest.mark.parametrize("says", [sincere(5), lambda level: "right"], ids=["sincere", "polite"])
def test_it_asks_less_often_once_sure_but_never_stops(says):
    controller = make_controller("flow2", SPEEDS, 7)
    asked = []
    for _ in range(24):
        drive(controller, PLAYER, 15)
        asked.append(should_ask(controller))
        if asked[-1]:
            controller.update(Observation(controller.level, 0, pace=says(controller.level)))
    assert all(asked[:3]) and 2 <= sum(asked[12:]) <= 4


@pytest.mark.parametrize(("success", "code"), [(0.95, "bored"), (0.6, "disengaged_failing")])
def test_disengagement_steers_as_idol_does_from_the_first_stretch(success, code):
    (decision,) = drive(make_controller("flow2", SPEEDS, 6, TASK_MODEL), lambda level: success, 1, steady(0.15))
    assert (decision.level, decision.code, decision.used_eeg) == (7 if code == "bored" else 5, code, True)


def offers(controller, stretches, engagement):
    return [index for index, each in enumerate(drive(controller, PLAYER, stretches, engagement)) if each.offer_rest]


def test_a_long_lapse_brings_one_offer_of_a_rest_and_a_later_lapse_another():
    controller = make_controller("flow2", SPEEDS, 7, TASK_MODEL)
    assert offers(controller, 4, steady(0.1)) == offers(controller, 6, steady(0.9)) == []
    assert offers(controller, 45, steady(0.1)) == [6]  # The first low stretch is averaged with a high one.
    assert offers(controller, 3, steady(0.9)) == []
    assert offers(controller, 12, steady(0.1)) == [6]


@pytest.mark.parametrize(("eeg", "engagement"), [(None, steady(0.1)), (TASK_MODEL, lambda level: [None] * 9 + [0.1])])
def test_unproven_or_unusable_eeg_is_no_lapse(eeg, engagement):
    assert offers(make_controller("flow2", SPEEDS, 7, eeg), 20, engagement) == []


def test_it_takes_over_the_skill_that_flow_stored_but_not_what_its_eeg_suggested():
    def path(state):
        return levels(drive(make_controller("flow2", SPEEDS, 3, state=state), PLAYER, 20, trials=1))

    flow = make_controller("flow", SPEEDS, 7, TASK_MODEL)
    drive(flow, PLAYER, 60, rising_with_speed)
    state = flow.state()
    skill_only = state | {"learned": {key: state["learned"][key] for key in ("ladder", "skill", "slopes")}}
    assert path(state) == path(skill_only) != path(None)
    assert not make_controller("flow", SPEEDS, 3, state=course(sincere(5), 1)[0].state()).restored


def test_an_uncalibrated_player_reaches_their_level_within_two_minutes():
    decisions = drive(make_controller("flow2", SPEEDS, 1), logistic_player(8), 12, trials=6)
    assert 7 <= decisions[-1].level <= 10


def test_with_one_trial_per_stretch_four_misses_bring_two_steps_down_even_for_a_well_known_player():
    state = course(lambda level: None, 2)[0].state()
    controller = make_controller("flow2", SPEEDS, 7, state=state)
    before = drive(controller, PLAYER, 30, trials=1)[-1].level
    assert drive(controller, lambda level: 0, 4, trials=1)[-1].level <= before - 2


def test_a_state_stays_small_and_a_damaged_answer_spoils_no_other():
    state = course(sincere(5), 6, TASK_MODEL, rising_with_speed)[0].state()
    assert len(json.dumps(state)) < 1000
    answers = state["learned"]["answers"]
    state["learned"]["answers"] = [[7, 0, 0], "fast", [0, None, 1], *answers[3:]]
    assert make_controller("flow2", SPEEDS, 7, state=state).state()["learned"]["answers"] == answers[3:]
