"""This module turns controls into a place on the field, steadied against tremor.

Only +, −, × and ÷ are used, which give the same bits on every computer.
"""

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE, Controls

# The share of the gap that each of two filters in a row closes in a tick.
# Of a 5 Hz tremor they leave all, a third and a tenth, and they lag by 0, 0.09 and 0.19 s.
_SHARES = (1.0, 0.28, 0.15)


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


class Smoother:
    """A smoother steadies one coordinate. `strength` is `Assists.smoothing`."""

    def __init__(self, strength: int, value: float) -> None:
        self.set_smoothing(strength)
        self.rest_at(value)

    def set_smoothing(self, strength: int) -> None:
        self._share = _SHARES[int(clamp(strength, 0, len(_SHARES) - 1))]

    def rest_at(self, value: float) -> None:
        self._between = self.value = value

    def follow(self, target: float) -> float:
        """Move one tick towards `target`, and return the new value."""
        self._between += (target - self._between) * self._share
        self.value += (self._between - self.value) * self._share
        return self.value


class Cursor:
    """A cursor follows the pointer, or is pushed by keys and sticks at up to `speed` units per second."""

    def __init__(self, speed: float) -> None:
        self.x, self.y = self.previous = FIELD_WIDTH / 2, FIELD_HEIGHT / 2
        """`previous` is where it was a tick ago, for drawing between ticks."""
        self._stride = speed / TICK_RATE / 100

    def step(self, controls: Controls) -> tuple[float, float]:
        x = self.x + controls.dx * self._stride if controls.x is None else controls.x
        y = self.y + controls.dy * self._stride if controls.y is None else controls.y
        self.previous = self.x, self.y
        self.x, self.y = clamp(x, 0, FIELD_WIDTH), clamp(y, 0, FIELD_HEIGHT)
        return self.x, self.y
