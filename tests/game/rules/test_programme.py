"""The programme of Today's flight, over many flights, lengths and kinds left out."""

import random
from collections import Counter

import pytest

from game.rules.programme import is_flown, kinds, programme


def flights(count, seconds, left_out=()):
    """Yield each flight's legs, and the kinds among them that are new."""
    last_played = {}
    for number in range(count):
        legs = programme(seconds, number, last_played, left_out)
        yield legs, {leg.game for leg in legs} - set(last_played)
        last_played |= {leg.game: number for leg in legs}


def test_kinds_arrive_one_at_a_time_over_the_first_ten_flights():
    arrivals = {number: new for number, (_, new) in enumerate(flights(40, 600), 1) if new}
    assert arrivals == {
        1: {"figures", "calls"}, 2: {"marked"}, 4: {"grab"}, 6: {"route"}, 8: {"switch"}, 10: {"blocks"},
    }  # fmt: skip


@pytest.mark.parametrize("minutes", [5, 10, 20])
def test_a_later_flight_has_a_warm_up_two_or_three_kinds_of_leg_and_sometimes_work_on_the_ground(minutes):
    later = [[leg.game for leg in legs] for legs, _ in flights(40, 60 * minutes)][10:]
    assert all(games[0] == "figures" and len(set(filter(is_flown, games[1:]))) in (2, 3) for games in later)
    assert all(is_flown(games[-1]) for games in later)
    assert sum(not all(map(is_flown, games)) for games in later) == 10
    assert min(Counter(game for games in later for game in set(games))[kind] for kind in kinds()) >= 4
    assert len(set(map(tuple, later))) >= 12


def test_any_length_and_any_kinds_left_out_give_a_whole_flight_of_the_rest():
    chance = random.Random(1)
    for _ in range(150):
        kept = chance.choice([kind for kind in kinds() if is_flown(kind)])
        left_out = {kind for kind in kinds() if kind != kept and chance.random() < 0.4}
        seconds, met = chance.choice([1, 30, 60, 61, 119, 120, 200, 300, 3600]), set()
        for number, (legs, new) in enumerate(flights(14, seconds, left_out)):
            assert sum(leg.seconds for leg in legs) == pytest.approx(seconds)
            assert all(leg.seconds > 0 for leg in legs)
            assert len(new) <= (1 if number else 2)
            met |= new
        assert met == set(kinds()) - left_out
