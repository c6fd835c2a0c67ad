"""The shaking hand that bots share."""

import math
from random import Random

from game.rules.base import TICK_RATE


class Tremor:
    """A shake of 4 to 6 Hz, as in Parkinson's disease and the essential tremor of old age."""

    def __init__(self, amplitude: float, random: Random) -> None:
        self._amplitude = amplitude
        self._stride = math.tau * (4 + 2 * random.random()) / TICK_RATE
        self._phase = 0.0

    def step(self) -> tuple[float, float]:
        """How far the hand is off during the next tick, across and down."""
        self._phase += self._stride
        return self._amplitude * math.cos(self._phase), self._amplitude * math.sin(self._phase)
