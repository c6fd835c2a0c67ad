"""The five kinds of leg reward the rule that they state, and nothing less."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from game.errors import GameError
from game.rules.base import TICK_RATE, BotTraits, Controls
from game.rules.games import make_bot, wind_down_seconds
from game.rules.ladder import Ladder, load_ladder
from game.rules.legs.course import LANES
from game.rules.legs.figures import FIGURES
from game.rules.registry import describe
from tests.support.trials import FIDGETING, hold, start, wait_for

THINKING = ("calls", "switch", "route", "marked")
LEGS = ("figures", *THINKING)


def follows_the_rule(leg):
    """Return the height to fly at, worked out from what a player is shown and never from the gate's answer."""
    gate = leg.next_gate
    if gate is None:
        return leg.plane.y
    if gate.route:
        return LANES[gate.route.choices][gate.route.lanes[gate.facts["step"] - 1]]
    if call := gate.call:
        (ring,) = [r for r in gate.rings if call.emblem in (None, r.emblem) and call.frame in (None, r.frame)]
        return ring.y
    (ring,) = gate.rings
    if gate.revealed is not None and ring.emblem == "cross":
        return ring.y + (190 if ring.y < 540 else -190)
    return ring.y


def by_pointer(leg):
    return Controls(400, round(follows_the_rule(leg)))


def by_keys(leg):
    below = follows_the_rule(leg) - leg.plane.y
    return Controls(dy=0 if abs(below) < 25 else 100 if below > 0 else -100)


def fly(leg, pilot, gates, each_gate=lambda: None):
    outcomes = []
    while gates and not leg.done:
        for outcome in leg.step(pilot(leg)):
            outcomes.append(outcome)
            if outcome.kind in ("success", "failure"):
                gates -= 1
                each_gate()
    return outcomes


def kinds(outcomes):
    return Counter(outcome.kind for outcome in outcomes if outcome.kind != "note")


def laid(name, level, gates, ladder="standard", seed=1):
    course, settings = start(name, level, ladder, seed).course, load_ladder(name, ladder).level(level)
    return [course.lay(settings, 0) for _ in range(gates)]


@pytest.mark.parametrize("pilot", [by_pointer, by_keys])
@pytest.mark.parametrize("name", LEGS)
def test_following_the_rule_flies_clean_through_stunts_and_any_changes_of_level(name, pilot):
    leg, random = start(name, 14, seed=3, take_off=True), Random(1)
    outcomes = fly(leg, pilot, 70, lambda: random.random() < 0.25 and leg.set_level(random.choice((2, 7, 14, 14))))
    assert kinds(outcomes) == {"success": 70}
    assert {"loop", "roll"} <= {outcome.name for outcome in outcomes}


@pytest.mark.parametrize(("ladder", "level"), [("gentle", 1), ("standard", 1), ("standard", 6), ("standard", 14)])
@pytest.mark.parametrize("name", THINKING)
def test_no_habit_scores_as_well_as_the_band_that_the_controller_aims_for(name, ladder, level):
    gates = laid(name, level, 1500, ladder)
    answers = [gate.wanted for gate in gates]
    options = set(answers)
    scores = [answers.count(option) for option in options]
    # The best reply to the last answer, or to the last two, covers repeating, alternating and cycling.
    for memory in (1, 2):
        runs = Counter(tuple(answers[at : at + memory + 1]) for at in range(len(answers) - memory))
        scores.append(sum(max(runs[(*past, option)] for option in options) for past in {run[:-1] for run in runs}))
    assert max(scores) / len(gates) < 0.65


def test_keeping_to_one_emblem_or_ring_shape_fails_once_the_call_switches():
    for level in (1, 7):
        right = [gate.rings[gate.wanted] for gate in laid("switch", level, 1500)]
        assert max(Counter(ring.emblem for ring in right).values()) < 0.45 * len(right)
    assert max(Counter(ring.frame for ring in right).values()) < 0.6 * len(right)


def test_holding_still_misses_most_of_a_figure():
    for y in (300, 570, 850):
        assert kinds(fly(start("figures", 12), lambda _, y=y: Controls(400, y), 100))["success"] < 50


def test_every_figure_comes_up_and_stays_in_the_sky():
    gates = laid("figures", 14, 400)
    assert {gate.facts["figure"] for gate in gates} == set(FIGURES)
    assert all(250 <= gate.rings[0].y <= 890.001 for gate in gates)


@pytest.mark.parametrize(
    ("name", "thought"),
    [
        ("calls", ("choices", "square_lures", "one_colour")),
        ("switch", ("choices", "frames", "hide_call")),
        ("route", ("choices", "span")),
        ("marked", ("late", "decoys")),
    ],
)
def test_the_top_level_asks_for_more_thought_and_is_faster_and_the_gentle_ladder_starts_slower(name, thought):
    first, *_, last = load_ladder(name).levels
    assert all(getattr(last, setting) > getattr(first, setting) for setting in thought)
    assert last.seconds < first.seconds < load_ladder(name, "gentle").level(1).seconds


@pytest.mark.parametrize("name", LEGS)
def test_a_bot_succeeds_four_times_in_five_at_the_level_of_its_skill(name):
    def success(skill):
        return kinds(fly(start(name, 11), make_bot(name, BotTraits(skill), 1).act, 200))["success"] / 200

    assert success(11) == pytest.approx(0.8, abs=0.09)  # This is three standard errors.
    assert success(6) < 0.65


def test_keeping_to_the_old_call_is_logged_as_that():
    leg = start("switch", 1)
    while not leg.next_gate.facts["switched"]:
        fly(leg, by_pointer, 1)
        old = [gate for gate in leg.gates if gate.state == "right"][-1].call
    stale = next(ring for ring in leg.next_gate.rings if ring.emblem == old.emblem)
    failure, penalty = fly(leg, lambda _: Controls(400, stale.y), 1)
    assert (failure.kind, failure.name, penalty.kind) == ("failure", "wrong_ring", "penalty")
    assert (failure.detail["error"], failure.detail["switched"]) == ("old_call", True)
    assert {failure.detail["position"], failure.detail["took"]} == {"upper", "lower"}


def test_passing_between_the_rings_is_a_failure_but_no_penalty():
    for beside_the_right_ring, error in ((True, "steering"), (False, "no_choice")):
        leg = start("calls", 1)
        y = 530 if (leg.next_gate.wanted == 0) == beside_the_right_ring else 610
        outcomes = fly(leg, lambda _, y=y: Controls(400, y), 1)
        assert kinds(outcomes) == {"failure": 1} and outcomes[-1].detail["error"] == error


def test_the_reaction_time_runs_from_the_last_gate_to_reaching_the_ring():
    leg = start("calls", 1, seed=2)
    fly(leg, by_pointer, 1)
    while leg.next_gate.ring_at(leg.plane.y) == leg.next_gate.wanted:
        assert fly(leg, by_pointer, 1)[0].detail["reaction_time"] is None
    hold(leg, Controls(400, round(leg.plane.y)), TICK_RATE)
    # After a second's delay it has 360 − 125 units to go at 24 per tick, which takes 10 ticks.
    assert fly(leg, by_pointer, 1)[0].detail["reaction_time"] == pytest.approx(70 / TICK_RATE, abs=0.02)


def test_a_late_mark_is_hidden_until_its_warning_and_taking_it_is_a_penalty():
    leg, warning = start("marked", 14), load_ladder("marked").level(14).warning_seconds
    while leg.next_gate.wanted is not None:
        fly(leg, by_pointer, 1)
    gate = leg.next_gate
    assert gate.revealed is None
    outcomes = fly(leg, lambda _: Controls(400, gate.rings[0].y), 1)
    assert gate.settled - gate.revealed == pytest.approx(warning * TICK_RATE, abs=1)
    assert kinds(outcomes) == {"failure": 1, "penalty": 1} and outcomes[0].detail["error"] == "took_marked"


def test_a_route_is_put_away_before_its_first_gate_and_no_stunt_interrupts_it():
    leg = start("route", 8)
    outcomes = fly(leg, by_pointer, 30)
    stunts = [at for at, outcome in enumerate(outcomes) if outcome.name in ("loop", "roll")]
    assert stunts and all(outcomes[at - 1].detail["step"] == 5 for at in stunts)
    assert all(gate.route.shown_until < gate.at for gate in leg.gates)


def test_a_balloon_ends_a_run():
    leg = start("figures", 6, seed=2)
    while not (leg.run >= 2 and leg.next_gate.balloon):
        fly(leg, by_pointer, 1)
    bump = wait_for(leg, "balloon", Controls(400, round(leg.next_gate.balloon.y)), ticks=60)
    assert (bump.kind, leg.run) == ("penalty", 0)


def test_a_loop_costs_no_ring_even_if_the_player_lets_go():
    leg = start("calls", 14)
    fly(leg, by_pointer, 5)
    assert leg.manoeuvre.name == "loop"
    outcomes = []
    while leg.manoeuvre:
        outcomes += hold(leg, Controls(400, 0))
    assert not kinds(outcomes) and kinds(fly(leg, by_pointer, 1)) == {"success": 1}


@pytest.mark.parametrize("closing", [{}, {"landing": True}, {"finale": True, "landing": True}])
@pytest.mark.parametrize(("name", "level"), [("figures", 14), ("calls", 1), ("route", 5)])
def test_a_leg_has_closed_exactly_when_its_time_is_up(name, level, closing):
    leg = start(name, level, **closing)
    fly(leg, by_pointer, 5)
    leg.wind_down()
    began, outcomes = leg.tick, fly(leg, by_pointer, 100)
    assert leg.tick - began == pytest.approx(wind_down_seconds(name, closing) * TICK_RATE, abs=1)
    assert [outcome.name for outcome in outcomes if outcome.name in closing] == list(closing)
    assert "failure" not in kinds(outcomes)


@pytest.mark.parametrize("name", LEGS)
def test_a_practice_waits_for_the_right_choice_and_then_ends(name):
    leg = start(name, ladder="gentle", practice=True)
    assert not kinds(hold(leg, Controls(400, 70), 15 * TICK_RATE)) and leg.waiting
    assert kinds(fly(leg, by_pointer, 100)) == {"success": len(leg.course.PRACTICE)}
    assert leg.done


@settings(max_examples=15)
@given(st.sampled_from(LEGS), FIDGETING, st.integers(1, 14), st.integers(0, 999), st.booleans())
def test_any_controls_replay_exactly(name, script, level, seed, practice):
    def run():
        leg = start(name, level, seed=seed, practice=practice)
        return [outcome for controls, ticks in script for outcome in hold(leg, controls, ticks)], leg.collected

    outcomes, collected = run()
    assert run() == (outcomes, collected) and kinds(outcomes)["success"] == collected


def test_a_call_that_would_end_before_it_began_is_refused():
    level = {"speed": 1, "seconds": 2, "shortest_call": 9}
    with pytest.raises(GameError, match="Level 1: longest_call is less"):
        Ladder.from_json({"game": "switch", "name": "mine", "level": [level]})


def test_the_classic_leg_has_no_take_off_and_is_no_kind_of_the_new_legs():
    assert describe("plane").practises is None
    with pytest.raises(GameError, match="no option 'take_off'"):
        start("plane", take_off=True)
