"""This module gives every bot a human tremor and human timing."""

import math
from collections.abc import Sequence
from random import Random
from statistics import NormalDist

from game.rules.base import TICK_RATE


class Tremor:
    """A tremor shakes the hand at 4 to 6 Hz, as Parkinson's disease and the essential tremor of old age do."""

    def __init__(self, amplitude: float, random: Random) -> None:
        self._amplitude = amplitude
        self._stride = math.tau * (4 + 2 * random.random()) / TICK_RATE
        self._phase = 0.0

    def step(self) -> tuple[float, float]:
        """Return how far the hand is off during the next tick, across and down."""
        self._phase += self._stride
        return self._amplitude * math.cos(self._phase), self._amplitude * math.sin(self._phase)


def at_skill(values: Sequence[float], skill: float) -> float:
    """Interpolate a quantity that each level has, at a level that may lie between two or beyond either end."""
    below = min(max(math.floor(skill), 1), len(values) - 1)
    beyond = min(max(skill - below, -30), 30)
    return float(values[below - 1] * (values[below] / values[below - 1]) ** beyond)


def effort(random: Random, spread: float, share: float) -> float:
    """Draw a time that is log-normal, as human response times are, and is under 1 in `share` of all draws."""
    return random.lognormvariate(-NormalDist().inv_cdf(share) * spread, spread)


def reach(start: float, end: float, progress: float) -> float:
    """Return where a hand is on the minimum-jerk path of Flash and Hogan (1985)."""
    t = min(max(progress, 0.0), 1.0)
    return start + (end - start) * t**3 * (10 - 15 * t + 6 * t * t)
