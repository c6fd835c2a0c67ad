import math
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from game.camera.hand import CLOSES_BELOW, OPENS_ABOVE, HandPointer, openness, palm_position
from game.camera.landmarks import Hand
from tests.support.pictures import FIST, FLAT, RELAXED, hand

HALF = tuple(0.53 * angle for angle in FIST)


def follow(hands, rate=30, **options):
    """The controls of each tick."""
    pointer, controls = HandPointer(0, hands[0], **options), []
    for index, each in enumerate(hands[1:], 1):
        pointer.update(index / rate, each)
        controls += [pointer.controls() for _ in range(60 // rate)]
    return controls


def changes(*bends, **options):
    presses = [
        options.get("holding", False),
        *(each.press for each in follow([hand(bend=b) for b in bends], **options)),
    ]
    return [now for before, now in pairwise(presses) if now != before]


def test_open_and_closed_hands_lie_on_either_side_of_the_thresholds():
    assert openness(hand(bend=FLAT)) == pytest.approx(1, abs=0.02)
    assert openness(hand(bend=FIST)) < CLOSES_BELOW < openness(hand(bend=HALF)) < OPENS_ABOVE < openness(hand())


def test_one_stiff_finger_changes_nothing():
    assert openness(hand(bend=FIST, stiff=FLAT)) < CLOSES_BELOW
    assert openness(hand(bend=RELAXED, stiff=FIST)) > OPENS_ABOVE


@given(st.tuples(*[st.floats(-3, 3)] * 3), st.floats(0.001, 10))
def test_openness_is_the_same_at_any_angle_and_size(turn, scale):
    fist = hand(bend=FIST)
    moved = Hand(fist.image_points, (scale * Rotation.from_rotvec(turn).apply(fist.world_points)).tolist())
    assert openness(moved) == pytest.approx(openness(fist))


def test_the_pointer_is_mirrored_reaches_the_corners_and_ignores_the_fingers():
    def at(x, y):
        return palm_position(Hand([(x, y)] * 21, hand().world_points))

    assert (at(0.85, 0.25), at(0.15, 0.85)) == (0, 1920 + 1080j)
    assert palm_position(hand(300, 700, FIST)) == pytest.approx(palm_position(hand(300, 700, FLAT)))


def test_closing_grabs_and_opening_drops():
    assert changes(*[RELAXED] * 5, *[FIST] * 5, *[RELAXED] * 5) == [True, False]


def test_a_half_open_hand_keeps_the_grip_that_it_has():
    assert changes(*[RELAXED] * 5, *[HALF] * 20) == []
    assert changes(*[RELAXED] * 5, *[FIST] * 5, *[HALF] * 20) == [True]


def test_a_wrong_picture_or_two_drops_nothing():
    assert changes(*[RELAXED] * 5, *[FIST] * 5, FLAT, *[FIST] * 5, FLAT, FLAT, *[FIST] * 5) == [True]


def test_coming_into_sight_is_no_gesture():
    assert changes(*[FIST] * 20) == changes(*[RELAXED] * 20, holding=True) == []
    assert changes(*[RELAXED] * 20, *[FIST] * 5, *[RELAXED] * 5, holding=True) == [False]


@pytest.mark.parametrize("rate", [15, 30])
def test_a_tremor_is_steadied_and_a_reach_is_followed(rate):
    noise = Random(1)
    shaking = [hand(960 + 40 * math.sin(2 * math.pi * 5 * k / rate) + noise.gauss(0, 5)) for k in range(4 * rate)]
    assert np.std([each.x for each in follow(shaking, rate)[60:]]) < 40 / math.sqrt(2) / 4
    reach = follow([hand(400 + 1000 * min(1, 2 * k / rate)) for k in range(2 * rate)], rate)
    assert abs(reach[45].x - 1400) < 50  # a quarter of a second after the hand has stopped
    assert max(each.x for each in reach) <= 1400


@given(st.lists(st.tuples(st.floats(-5000, 5000), st.floats(-5000, 5000)), min_size=2, max_size=12))
def test_the_controls_are_whole_numbers_on_the_field(places):
    for controls in follow([hand(x, y) for x, y in places]):
        assert controls.x in range(1921) and controls.y in range(1081) and isinstance(controls.x, int)
