import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.rules.base import Assists, Controls
from game.rules.presses import Axis, Button, Pointer


@given(st.lists(st.booleans(), max_size=200), st.integers(0, 2))
def test_presses_are_a_bounce_apart_and_the_first_is_never_lost(signal, smoothing):
    button = Button(Assists(smoothing))
    times = [tick for tick, down in enumerate(signal) if button.pressed(down)]
    assert times[:1] == [tick for tick, down in enumerate(signal) if down][:1]
    assert all(later - earlier >= 8 for earlier, later in pairwise(times))


def test_a_held_key_steps_once_then_repeats():
    axis = Axis(Assists())
    assert [tick for tick in range(50) if axis.step(100)] == [0, 27, 38, 49]


def test_a_stick_that_wavers_about_its_threshold_steps_once():
    axis = Axis(Assists(), repeats=False)
    assert sum(axis.step(-55 if tick // 10 % 2 else -40) for tick in range(200)) == -1


@pytest.mark.parametrize(("smoothing", "most"), [(1, 0.35), (2, 0.2)])
def test_smoothing_damps_a_tremor_but_not_a_tap(smoothing, most):
    pointer, seen = Pointer(Assists(smoothing), 0, 0), []
    for tick in range(180):
        pointer.step(Controls(round(900 + 50 * math.sin(math.tau * 5 * tick / 60)), 500))
        seen.append(abs(pointer.x - 900))
    assert max(seen[60:]) < 50 * most
    pointer.step(Controls(400, 200, press=True))
    assert (pointer.x, pointer.y) == pytest.approx((400, 200))
