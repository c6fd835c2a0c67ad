from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.rules.base import TICK_RATE, Assists, BotTraits, Controls
from game.rules.games import make_bot, make_game
from game.rules.ladder import Ladder, load_ladder

STANDARD = load_ladder("plane")
EXTREME = Ladder.from_json(
    {
        "game": "plane",
        "name": "extreme",
        "defaults": {"ring_radius": 60, "balloons": 1},
        "level": [{"speed": 0.1}, {"speed": 4}, {"speed": 20}],
    }
)
seeds = st.integers(0, 2**32)


def by_pointer(flight):
    return Controls(0, round(flight.next_ring.y))


def by_keys(flight):
    """Full up, full down or neither, letting go early because the plane glides on."""
    plane = flight.plane
    gap = flight.next_ring.y - plane.y - 1.2 * (plane.y - plane.previous_y)
    return Controls(dy=100 * ((gap > 20) - (gap < -20)))


def fly(flight, pilot, seconds):
    return [outcome for _ in range(round(seconds * TICK_RATE)) for outcome in flight.step(pilot(flight))]


def success(level, traits, rings):
    flight, bot = make_game(STANDARD, level, 5), make_bot("plane", traits, 6)
    fly(flight, bot.act, rings * 4 / level)
    return 100 * flight.collected / (flight.collected + flight.missed)


@pytest.mark.parametrize("level", [1, 4, 14])
def test_rings_come_in_proportion_to_the_level(level):
    flight = make_game(STANDARD, level, 1)
    fly(flight, by_pointer, 4)
    assert len(fly(flight, by_pointer, 40)) == pytest.approx(10 * level, abs=1)


@pytest.mark.parametrize("pilot", [by_pointer, by_keys])
@given(seeds, st.sampled_from([STANDARD, load_ladder("plane", "gentle"), EXTREME]), st.data())
def test_every_course_can_be_flown_clean_whatever_the_level_does(pilot, seed, ladder, data):
    top = len(ladder.levels)
    levels = data.draw(st.lists(st.integers(1, top), min_size=3, max_size=3))
    flight = make_game(ladder, levels[0], seed)
    for level in (*levels, top):
        flight.set_level(level)
        fly(flight, pilot, 4)
    assert (flight.missed, flight.hits) == (0, 0)
    assert flight.collected > 0


@given(seeds, st.integers(1, 2))
def test_smoothing_leaves_the_published_levels_flyable(seed, smoothing):
    flight = make_game(STANDARD, 10, seed, Assists(smoothing))
    fly(flight, by_pointer, 8)
    assert flight.missed == 0


def test_outcomes_are_counted_once_and_an_idle_pilot_does_badly():
    flight = make_game(STANDARD, 10, 1)
    kinds = Counter(outcome.kind for outcome in fly(flight, lambda _: Controls(), 120))
    assert kinds == {"success": flight.collected, "failure": flight.missed, "penalty": flight.hits}
    assert flight.collected < 0.45 * (flight.collected + flight.missed), "worse than the published level 10"
    assert 0 < flight.hits < flight.missed
    assert not flight.done and len(flight.rings) < 10


def test_a_level_change_is_eased_in():
    flight, speeds = make_game(STANDARD, 4, 1), [4]
    flight.set_level(5)
    for _ in range(3 * TICK_RATE):
        flight.step(Controls())
        speeds.append(flight.speed)
    assert all(0 <= later - earlier < 0.011 for earlier, later in pairwise(speeds))
    assert (flight.level, speeds[-1]) == (5, 5)


wild = st.builds(Controls, st.none(), st.none() | st.integers(-9999, 9999), st.just(0), st.integers(-999, 999))


@given(seeds, st.lists(wild, min_size=1, max_size=12))
def test_seed_and_inputs_decide_everything_and_the_plane_stays_in_view(seed, inputs):
    def pilot(flight):
        assert 0 < flight.plane.y < 1080
        return inputs[flight.tick // 20 % len(inputs)]

    first, second = (fly(make_game(STANDARD, 12, seed), pilot, 4) for _ in range(2))
    assert first and first == second


def test_seeds_give_different_courses():
    assert len({make_game(STANDARD, 1, seed).next_ring.y for seed in range(20)}) == 20


@pytest.mark.parametrize("level", [1, 4, 14])
def test_winding_down_ends_soon_without_a_miss(level):
    flight = make_game(STANDARD, level, 1)
    fly(flight, by_pointer, 10)
    flight.wind_down()
    fly(flight, lambda flight: by_pointer(flight) if flight.next_ring else Controls(), 3.7)
    assert flight.done and flight.missed == 0


@given(seeds, st.integers(1, 14))
def test_practice_waits_for_the_player_and_cannot_be_failed(seed, level):
    practice = make_game(STANDARD, level, seed, options={"practice": True})
    assert fly(practice, lambda _: Controls(), 6) == []
    assert practice.waiting
    bot = make_bot("plane", BotTraits(1, tremor=30, slowness=2), seed)
    while not practice.done:
        practice.step(bot.act(practice))
        assert practice.tick < 60 * TICK_RATE
    assert (practice.collected, practice.missed) == (4, 0)


@pytest.mark.parametrize("skill", [1, 2, 4, 7, 10, 14])
def test_the_bot_succeeds_four_times_in_five_at_its_own_level(skill):
    # The standard error over 400 rings is 2 points.
    assert success(skill, BotTraits(skill), 400) == pytest.approx(80, abs=5)


def test_the_bot_of_skill_four_falls_off_as_the_published_player_does():
    published = [100, 90, 88, 77, 69, 67, 56, 48, 48, 45]
    ours = [success(level, BotTraits(4), 300) for level in range(1, 11)]
    assert ours == pytest.approx(published, abs=10)
    assert sum(ours) / 10 == pytest.approx(sum(published) / 10, abs=3)


def test_the_bot_takes_time_to_react():
    flight, bot = make_game(STANDARD, 14, 1), make_bot("plane", BotTraits(14), 1)
    fly(flight, bot.act, 0.2)
    assert flight.plane.y == pytest.approx(540, abs=10)


def test_a_tremor_shakes_the_plane_and_smoothing_steadies_it():
    def travel(tremor, smoothing):
        flight, bot = make_game(STANDARD, 1, 1, Assists(smoothing)), make_bot("plane", BotTraits(4, tremor), 1)
        total = 0
        for _ in range(600):
            flight.step(bot.act(flight))
            total += abs(flight.plane.y - flight.plane.previous_y)
        return total

    assert travel(40, 0) > 3 * travel(40, 2) > 3 * travel(0, 2)
