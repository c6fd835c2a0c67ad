import math

import pytest

from game.rules.base import TICK_RATE, Controls
from game.rules.steering import Cursor, Smoother


@pytest.mark.parametrize(("strength", "left"), [(0, 1), (1, 0.3), (2, 0.1)])
def test_smoothing_quiets_a_tremor_of_five_hertz(strength, left):
    smoother = Smoother(strength, 0)
    output = [smoother.follow(math.sin(math.tau * 5 * tick / TICK_RATE)) for tick in range(120)]
    assert max(output[60:]) == pytest.approx(left, abs=0.02)


def test_keys_carry_on_from_where_the_pointer_was_and_stop_at_the_edge():
    cursor = Cursor(speed=600)
    cursor.step(Controls(100, 200))
    for _ in range(TICK_RATE):
        place = cursor.step(Controls(dx=100, dy=-100))
    assert place == pytest.approx((700, 0))
