"""Human timing for the bots of the games that go trial by trial."""

import math
from collections.abc import Sequence
from random import Random
from statistics import NormalDist


def at_skill(values: Sequence[float], skill: float) -> float:
    """A quantity that each level has, at a level that may lie between two or beyond either end."""
    below = min(max(math.floor(skill), 1), len(values) - 1)
    beyond = min(max(skill - below, -30), 30)
    return float(values[below - 1] * (values[below] / values[below - 1]) ** beyond)


def effort(random: Random, spread: float, share: float) -> float:
    """A log-normal time, as human response times are, which is under 1 in `share` of all draws."""
    return random.lognormvariate(-NormalDist().inv_cdf(share) * spread, spread)


def reach(start: float, end: float, progress: float) -> float:
    """Where a hand is on its way: the minimum-jerk path of Flash and Hogan (1985)."""
    t = min(max(progress, 0.0), 1.0)
    return start + (end - start) * t**3 * (10 - 15 * t + 6 * t * t)
