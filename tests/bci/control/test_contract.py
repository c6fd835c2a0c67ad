"""What every controller promises."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bci
from bci.control import CONTROLLERS, EegEvidence, Observation, make_controller, should_ask, yoked
from bci.control.reasons import word_reason
from tests.support.observations import drive, levels, logistic_player, steady

SPEEDS = range(1, 15)
ADAPTIVE = tuple(name for name in CONTROLLERS if name not in ("default", "fixed"))
NAMES = (*ADAPTIVE, "fixed", "yoked")

ladders = st.lists(st.floats(1e-3, 1e3), min_size=1, max_size=20).map(sorted)
evidence = st.none() | st.builds(EegEvidence, st.floats(0, 1), st.sampled_from(["task", "flow"]))
counts = st.integers(0, 30) | st.just(1_000_000)
estimates = st.lists(st.none() | st.just(float("nan")) | st.floats(0, 1), max_size=12)
paces = st.sampled_from([None, None, "slow", "right", "fast"])
lengths = st.sampled_from([0, 0.5, 10, 1e6])
stretches = st.lists(st.tuples(lengths, counts, counts, counts, estimates, paces), max_size=15)
json_values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


def make(name, speeds, start, eeg=None, limits=None, state=None):
    if name == "yoked":
        return yoked([start, len(speeds), 1, 1, start], speeds, limits)
    return make_controller(name, speeds, start, eeg, limits=limits, state=state)


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=25)
@given(ladders, evidence, stretches, st.data())
def test_one_step_within_limits_with_a_reason_and_reproducibly(name, speeds, eeg, play, data):
    any_level = st.integers(1, len(speeds))
    start, limits = data.draw(any_level), sorted(data.draw(st.tuples(any_level, any_level)))
    controller, twin = (make(name, speeds, start, eeg, limits) for _ in range(2))
    assert limits[0] <= controller.level <= limits[1]
    for stretch in play:
        observation = Observation(controller.level, *stretch)
        decision = controller.update(observation)
        assert decision == twin.update(observation)
        assert type(decision.level) is int and type(decision.used_eeg) is bool
        assert abs(decision.level - observation.level) <= 1
        assert limits[0] <= decision.level <= limits[1]
        assert decision.reason[0].isupper() and decision.reason.endswith(".") and "nan" not in decision.reason
        assert not decision.used_eeg or (eeg and observation.usable)
        assert decision.reason == word_reason(decision.code, json.loads(json.dumps(decision.values)))
        assert (
            observation.trials or observation.pace == "slow" or name == "yoked" or decision.level <= observation.level
        )
        if observation.pace == "fast" and name in ADAPTIVE:
            assert decision.level == max(observation.level - 1, limits[0])
    stored = json.dumps(controller.state(), allow_nan=False)
    assert len(stored) < 1000 and json.loads(stored)["version"] == 1
    assert make(name, speeds, start, eeg, limits, json.loads(stored)).state() == json.loads(stored)


@pytest.mark.parametrize("name", ADAPTIVE)
@pytest.mark.parametrize(("skill", "start"), [(7, 2), (3, 7)])
def test_finds_the_player_and_stays(name, skill, start):
    player = logistic_player(skill)
    late = levels(drive(make(name, SPEEDS, start), player, 90))[60:]
    assert 0.68 <= np.mean([player(level) for level in late]) <= 0.88
    assert max(late) - min(late) <= 1


@pytest.mark.parametrize("name", ADAPTIVE)
def test_backs_off_from_overload_at_once(name):
    assert levels(drive(make(name, SPEEDS, 9), lambda level: 0.1, 3))[-1] <= 7


@pytest.mark.parametrize("name", ADAPTIVE)
@pytest.mark.parametrize(("success", "limit"), [(1, 6), (0, 3)])
def test_goes_to_a_limit_and_no_further(name, success, limit):
    assert drive(make(name, SPEEDS, 4, limits=(3, 6)), lambda level: success, 30)[-1].level == limit


@pytest.mark.parametrize("name", NAMES)
def test_a_level_outside_the_limits_is_left_at_once(name):
    decision = make(name, SPEEDS, 4, limits=(None, 5)).update(Observation(9, 10, 8, 2))
    assert decision.level == 5 and "limits" in decision.reason


@pytest.mark.parametrize("name", ["idol", "flow", "flow2"])
class TestWithARestAgainstTaskModel:
    def path(self, name, engagement, eeg=EegEvidence(0.8, "task")):  # noqa: B008
        return drive(make(name, SPEEDS, 3, eeg), logistic_player(9), 40, engagement)

    @pytest.mark.parametrize("engagement", [steady(0.75), steady(0.95), lambda level: [None] * 10])
    def test_steadily_high_or_unusable_is_like_no_eeg(self, name, engagement):
        decisions = self.path(name, engagement)
        assert levels(decisions) == levels(self.path(name, lambda level: (), None))
        assert not any(decision.used_eeg for decision in decisions)

    def test_steadily_low_goes_up_sooner(self, name):
        rest, task = self.path(name, steady(0.15)), self.path(name, steady(0.85))
        assert levels(rest).index(4) < levels(task).index(4)
        assert rest[levels(rest).index(4)].used_eeg

    @pytest.mark.parametrize("eeg", [None, EegEvidence(0.5)])
    def test_estimates_of_no_proven_worth_are_ignored(self, name, eeg):
        assert self.path(name, steady(0.15), eeg) == self.path(name, lambda level: (), None)


STATE_KEYS = "version controller learned ladder skill slopes taste sense answers seconds_since_answer".split()  # noqa: SIM905


@given(st.sampled_from(["flow", "flow2"]), st.sampled_from(STATE_KEYS), json_values)
def test_a_damaged_state_never_stops_a_session(name, key, damage):
    first = make(name, SPEEDS, 4, EegEvidence(0.8))
    drive(first, logistic_player(4), 2, steady(0.5))
    state = first.state()
    (state if key in state else state["learned"])[key] = damage
    for each in (state, damage):
        second = make(name, SPEEDS, 4, EegEvidence(0.8), state=each)
        assert levels(drive(second, lambda level: 0.0, 2, steady(0.5))) == [3, 2]
        json.dumps(second.state(), allow_nan=False)


def test_the_default_is_flow2_and_released_names_remain():
    assert bci.make_controller("default", speeds=SPEEDS, start_level=4).name == "flow2"
    assert set(CONTROLLERS) >= {"fixed", "flow", "idol", "staircase", "posm"}


def test_every_argument_may_be_given_in_its_documented_place():
    state = make_controller("default", SPEEDS, 4).state()
    assert bci.make_controller("default", SPEEDS, 9, None, (2, 5), state).level == 5


def test_numpy_values_become_plain_ones():
    observation = Observation(np.int64(4), np.float32(10), np.int32(8), 2.0, 0, np.array([0.5, np.nan], np.float32))
    assert json.dumps(list(vars(observation).values())) == "[4, 10.0, 8, 2, 0, [0.5, null], null]"
    assert make("flow", np.arange(1, 15), np.int64(4)).update(observation).level == 4


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: make("pid", SPEEDS, 4), "Choose from: default, flow"),
        (lambda: make("flow", [], 1), "no levels"),
        (lambda: make("flow", range(1, 10**12), 1), "too many"),
        (lambda: make("flow", [0, 1], 1), "positive"),
        (lambda: make("flow", [1, float("nan")], 1), "positive"),
        (lambda: make("flow", [2, 1], 1), "easiest level up"),
        (lambda: make("flow", SPEEDS, 15), "from 1 to 14"),
        (lambda: make("flow", SPEEDS, 4, limits=(6, 2)), "lowest first"),
        (lambda: make("flow", SPEEDS, 4, limits=(6,)), "lowest and the highest"),
        (lambda: make("flow", SPEEDS, 4).update(Observation(15, 10)), "from 1 to 14"),
        (lambda: Observation(4, -1), "seconds"),
        (lambda: Observation(4, 10, successes=-1), "successes"),
        (lambda: Observation(4, 10, failures=1.5), "whole number"),
        (lambda: Observation(4, 10, engagement=[70]), "from 0 to 1"),
        (lambda: Observation(4, 10, pace="too fast"), "slow, right, fast"),
        (lambda: EegEvidence(80), "fraction"),
        (lambda: EegEvidence(None), "eeg=None"),
        (lambda: EegEvidence(0.8, "calm"), "task, flow"),
        (lambda: yoked([], SPEEDS), "no levels"),
        (lambda: yoked([4, 15], SPEEDS), "from 1 to 14"),
    ],
)
def test_bad_input_names_the_remedy(attempt, words):
    with pytest.raises(ValueError, match=words):
        attempt()


@pytest.mark.parametrize("name", ADAPTIVE)
def test_nothing_played_changes_nothing(name):
    decisions = drive(make(name, SPEEDS, 4, EegEvidence(0.8)), lambda level: 1, 30, steady(0.1), trials=0)
    assert set(levels(decisions)) == {4}


@pytest.mark.parametrize("name", ADAPTIVE)
def test_too_fast_is_not_undone_for_a_minute_however_well_the_player_does(name):
    controller = make(name, SPEEDS, 6)
    drive(controller, lambda level: 0.8, 6)
    slower = controller.update(Observation(controller.level, 0, pace="fast")).level
    assert max(levels(drive(controller, lambda level: 1, 5))) == slower


@pytest.mark.parametrize("name", ADAPTIVE)
@pytest.mark.parametrize(("success", "goes_up"), [(0.85, True), (0.3, False)])
def test_too_slow_goes_up_at_once_unless_the_player_is_struggling(name, success, goes_up):
    controller = make(name, SPEEDS, 8)
    drive(controller, lambda level: success, 3)
    level = controller.level
    assert (controller.update(Observation(level, 0, pace="slow")).level > level) == goes_up


@pytest.mark.parametrize("name", NAMES)
def test_only_a_controller_that_can_act_on_an_answer_asks(name):
    assert should_ask(make(name, SPEEDS, 4)) == (name in ADAPTIVE)
    assert not should_ask(make(name, SPEEDS, 4, limits=(4, 4)))
