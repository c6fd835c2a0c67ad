import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.resources import resource
from game.rules.journey import Route, gifts, route, stop_at, stops_reached

STOPS = len(route().stops)


def test_the_route_has_at_least_forty_stops_and_every_part_that_they_name():
    assert STOPS >= 40
    files = [
        *(f"art/landmarks/{stop.name}.svg" for stop in route().stops),
        *(f"art/keepsakes/{stop.keepsake}.svg" for stop in route().stops if stop.keepsake),
        *(f"art/land/{prop}.svg" for region in route().regions for layer in region.layers for prop in layer.props),
        *(f"music/{region.name}.toml" for region in route().regions),
    ]
    assert [name for name in files if not resource("assets", name).is_file()] == []


@pytest.mark.parametrize("change", [{"region": "moon"}, {"livery": "tartan"}, {"light": "noon"}, {"name": "windmill"}])
def test_a_stop_that_names_something_unknown_or_repeats_a_name_is_refused(change):
    content = msgspec.to_builtins(route())
    content["stops"][0].update(change)
    with pytest.raises(msgspec.ValidationError):
        msgspec.convert(content, Route)


@given(st.lists(st.floats(1, 7200), max_size=80))
def test_five_minutes_reach_exactly_one_stop_and_no_session_loses_one(sessions):
    flights = []
    for seconds in sessions:
        before = stops_reached(flights)
        flights.append((before, seconds))
        assert stops_reached(flights) - before in ({1} if seconds >= 300 else {0, 1})


def test_short_sessions_add_up_to_a_stop():
    assert stops_reached([(0, 120), (0, 120)]) == 0
    assert stops_reached([(0, 120), (0, 120), (0, 60)]) == 1


def test_every_livery_and_keepsake_is_given_once_on_the_first_tour():
    assert gifts(0) == (["airmail"], [])
    assert gifts(STOPS) == gifts(3 * STOPS)
    assert sorted(gifts(STOPS).liveries) == sorted(route().liveries)
    assert len(set(gifts(STOPS).keepsakes)) == len(route().regions)


def test_each_stop_is_seen_in_every_light_over_four_tours():
    for index in range(STOPS):
        assert len({stop_at(index + tour * STOPS).light for tour in range(4)}) == 4
