from collections import Counter
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.rules.base import Assists, BotTraits, Controls
from game.rules.grab.trial import BOX_X, BOX_Y, COLOURS, PATTERNS, SHELF_Y, SLOTS, GrabLevel, Item, Trial, deal
from game.rules.ladder import load_ladder
from tests.support.trials import counted, hold, play, start, success_rate, tap, wait_for


def asked(seed=0, **settings):
    """A game whose request has been on show for one second less a tick, and where the right object is."""
    game = start("grab", seed=seed, **settings)
    wait_for(game, "request")
    hold(game, ticks=59)
    return game, SLOTS[game.trial.answer]


@given(st.integers(0, 10_000), st.booleans(), st.sampled_from([0.0, 1.0]))
def test_a_trial_has_one_answer_and_lures_that_make_both_words_matter(seed, shapes, conflict):
    level, random = GrabLevel(speed=1, seconds=6, shapes=shapes, conflict=conflict), Random(seed)
    last = deal(random, 1, level, COLOURS, None)
    trial = deal(random, 1, level, COLOURS, last)
    looks, kinds = Counter(item.look for item in trial.items), Counter(item.shape for item in trial.items)
    assert len(set(trial.items)) == 4
    assert trial.wanted != last.wanted
    assert trial.conflicting == bool(conflict)
    assert Item(trial.ink, trial.wanted.shape) in trial.items
    if shapes:
        assert min(looks[trial.wanted.look], kinds[trial.wanted.shape]) >= 2
    else:
        assert (len(looks), kinds) == (4, {"cube": 4})


def test_the_published_run_is_the_papers_table():
    levels = load_ladder("grab", "published").levels
    assert [level.tempo for level in levels] == [1, 1.2, 1.5, 2]
    assert [(level.shapes, level.conflict > 0, level.box_speed > 0) for level in levels] == [
        (False, False, False), (True, False, False), (True, True, False), (True, True, True),
    ]  # fmt: skip
    game = start("grab", ladder="published", trials=True)
    game.set_level(3)
    trials = [(each.detail["level"], each.detail["limit"]) for each in counted(play("grab", game, 8))]
    assert trials == [(1, 10)] * 6 + [(2, 10)] * 10 + [(3, 6)] * 10 + [(4, 6)] * 10
    assert game.done


def test_a_drag_is_timed_from_request_to_grab_to_drop():
    game, x = asked()
    hold(game, Controls(x, SHELF_Y, press=True), 30)
    hold(game, Controls(BOX_X, BOX_Y, press=True), 60)
    (outcome,) = hold(game, Controls(BOX_X, BOX_Y))
    facts = [outcome.detail[key] for key in ("reaction_time", "movement_time", "method", "error")]
    assert (outcome.kind, facts) == ("success", [1.0, 1.5, "drag", None])


@pytest.mark.parametrize("smoothing", [0, 1, 2])
def test_taps_pick_and_place_however_often_they_are_repeated(smoothing):
    game, x = asked(assists=Assists(smoothing))
    outcomes = [each for _ in range(3) for each in tap(game, x + 40, SHELF_Y)]
    outcomes += [each for _ in range(3) for each in tap(game, BOX_X, BOX_Y)]
    assert [(each.name, each.detail["method"]) for each in counted(outcomes)] == [("delivered", "click")]


@pytest.mark.parametrize("seed", range(6))
def test_keys_alone_choose_carry_and_drop(seed):
    game, x = asked(seed)
    side, far = (100 if x > BOX_X else -100), x in (SLOTS[0], SLOTS[-1])
    assert not tap(game), "nothing is chosen at first"
    for _ in range(1 + far):
        tap(game, dx=side)
    tap(game)
    for _ in range(3 if far else 1):
        tap(game, dx=-side)
    hold(game, ticks=10)
    assert [(each.name, each.detail["method"]) for each in counted(tap(game))] == [("delivered", "keys")]


def test_a_grip_that_slips_for_a_moment_keeps_the_object():
    game, x = asked()
    hold(game, Controls(x, SHELF_Y, press=True), 30)
    outcomes = [each for press in (True, False, True) for each in hold(game, Controls(100, 700, press=press), 10)]
    assert not counted(outcomes)
    assert wait_for(game, "dropped_outside", Controls(100, 700), ticks=20).detail["movement_time"] == 1.0


def test_a_hand_that_was_closed_already_takes_nothing():
    game, x = asked()
    hold(game, Controls(BOX_X, BOX_Y, press=True), 20)
    assert not hold(game, Controls(x, SHELF_Y, press=True), 20)


def test_a_wrong_object_ends_the_trial_and_names_the_error():
    game, x = asked()
    (outcome,) = counted(tap(game, next(other for other in SLOTS if other != x), SHELF_Y))
    assert (outcome.kind, outcome.name, outcome.detail["error"]) == ("failure", "wrong_object", "wrong_colour")


@pytest.mark.parametrize(
    ("taken", "error"),
    [
        (Item("red", "cone"), "wrong_shape"),
        (Item("blue", "cube"), "wrong_colour"),
        (Item("blue", "cone"), "wrong_both"),
        (Item("green", "cube"), "followed_ink"),
    ],
)
def test_a_wrong_object_is_logged_with_how_it_differs(taken, error):
    assert Trial((Item("red", "cube"), taken), 0, "green", 1, 6).mistake(1) == error


def test_a_level_change_waits_for_the_next_trial_and_time_runs_out_on_the_tick():
    game, _ = asked(ladder="published")
    game.set_level(4)
    assert not hold(game, ticks=600 - 60)
    assert game.box.x == BOX_X
    assert [each.name for each in hold(game)] == ["timeout"]
    assert wait_for(game, "request").detail["limit"] == 6


def test_the_box_glides_both_ways_and_returns_when_the_level_drops():
    game, places = start("grab", 14), []
    for _ in range(900):
        hold(game)
        places.append(game.box.x)
        assert abs(game.box.x - game.box.previous) <= 260 / 60
    assert SLOTS[0] < min(places) < BOX_X - 300 < BOX_X + 300 < max(places) < SLOTS[-1]
    game.set_level(1)
    hold(game, ticks=1200)
    assert game.box.x == pytest.approx(BOX_X, abs=2)


def test_the_colour_safe_form_is_the_same_task_with_patterns():
    plain, safe = (asked(level=9, assists=Assists(colour_safe=choice))[0].trial for choice in (False, True))
    assert [Item(PATTERNS[COLOURS.index(look)], shape) for look, shape in plain.items] == list(safe.items)


def test_a_tremor_costs_little():
    assert success_rate("grab", 8, BotTraits(10, tremor=50), 80) > 0.85
