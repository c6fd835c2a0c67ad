"""Paths are made from sines. Essential and parkinsonian tremors lie between 4 and 12 Hz."""

import math
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from game.rules.tremor import hand_shakes


def path(hertz, amplitude, seconds=10, drift=200):
    """The hand steers slowly up and down, with a quicker movement on top."""
    moments = ((tick, math.tau * tick / 60) for tick in range(round(60 * seconds)))
    return [
        (tick, 500, round(540 + drift * math.sin(0.1 * t) + amplitude * math.sin(hertz * t))) for tick, t in moments
    ]


@given(st.floats(4, 12), st.floats(12, 80))
def test_a_tremor_is_noticed_along_either_axis(hertz, amplitude):
    assert hand_shakes(path(hertz, amplitude))
    assert hand_shakes([(tick, y, x) for tick, x, y in path(hertz, amplitude)])


@given(st.floats(0.1, 2.5), st.floats(0, 300))
def test_steering_is_not_taken_for_one(hertz, amplitude):
    assert not hand_shakes(path(hertz, amplitude))


def test_nor_is_a_slight_or_brief_shake_or_a_jittery_sensor():
    jitter = Random(1)
    assert not hand_shakes([])
    assert not hand_shakes(path(6, 3))
    assert not hand_shakes(path(6, 30, seconds=2))
    assert not hand_shakes([(tick, 500, 540 + jitter.randint(-4, 4)) for tick in range(3600)])
