import math
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.camera.eyes import BlinkFinder, aspect_ratio
from tests.support.pictures import blinking, eyes


def blinks_in(ratio_at, seconds=30, rate=30):
    """`ratio_at` gives None while there is no face."""
    finder, times = BlinkFinder(), [index / rate for index in range(seconds * rate)]
    return [blink for time in times if ratio_at(time) is not None and (blink := finder.update(time, ratio_at(time)))]


def test_the_ratio_is_height_over_width_however_the_head_leans():
    assert aspect_ratio([[(0, 0), (1, 1), (3, 2), (4, 0), (3, -1), (1, -1)]]) == (2 + 3) / (2 * 4)
    leaning = [[(0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y) for x, y in eye] for eye in eyes(0.3)]
    assert aspect_ratio(leaning) == pytest.approx(0.3)
    assert aspect_ratio(eyes(math.nan)) is None


@pytest.mark.parametrize("usual", [0.16, 0.3, 0.42])
def test_blinks_are_timed_in_narrow_eyes_as_in_wide_ones(usual):
    found = blinks_in(lambda time: blinking(time, usual=usual))
    # Each slope takes 0.15 s. The blink runs from 70 % of the way up the first to 80 % of the way up the second.
    assert [blink.onset for blink in found] == pytest.approx([1.5 + 3 * k - 0.7 * 0.15 for k in range(10)])
    assert [blink.seconds for blink in found] == pytest.approx([1.5 * 0.15] * 10)


@pytest.mark.parametrize("rate", [15, 30, 60])
def test_noise_neither_adds_nor_splits_blinks(rate):
    noise = Random(rate)
    assert len(blinks_in(lambda time: blinking(time) + noise.gauss(0, 0.015), rate=rate)) == 10


def test_closed_eyes_a_squint_and_a_lost_face_are_no_blinks():
    noise = Random(1)
    assert blinks_in(lambda time: 0.05 if 10 < time < 12 else 0.3) == []
    assert blinks_in(lambda time: noise.uniform(0.02, 0.09)) == []
    assert blinks_in(lambda time: 0.3 - time / 200) == []
    assert blinks_in(lambda time: 0.05 if 10 < time < 10.1 else None if 10.1 <= time < 10.6 else 0.3) == []


def test_blinks_are_found_again_after_the_head_has_tilted():
    found = blinks_in(lambda time: blinking(time, usual=0.32 if time < 9 else 0.18))
    assert len([blink for blink in found if blink.onset > 12]) == 6


@given(st.lists(st.floats(0, 1), max_size=60))
def test_blinks_are_brief_and_never_overlap(ratios):
    ratios = [0.3] * 30 + ratios
    found = blinks_in(lambda time: ratios[round(30 * time) % len(ratios)], seconds=3)
    assert all(0 < blink.seconds <= 1 for blink in found)
    assert all(first.onset + first.seconds <= second.onset for first, second in pairwise(found))
