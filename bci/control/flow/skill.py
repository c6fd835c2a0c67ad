"""A Bayesian filter on a grid tracks the player's skill as they warm up and tire.

Skill s is the log speed of 80 % success. At log speed x, a trial succeeds with the probability

    p = 0.01 + 0.98 / (1 + exp(k (x − s) − ln 4))

where the slope k is unknown too. Between stretches s follows a random walk, and now and then it jumps. In a lapse, a
whole stretch has 0.45 p. The slopes cover the player of Ahmed et al. (2025), whose k is 1.8, and far steeper ones. The
other constants are our own, chosen on the `tuning` family of simulated players; none was fitted to people.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

STEP = 0.03
"""Every grid in log speed has this spacing."""
SLOPES = np.geomspace(1.2, 20, 9)
"""The log-odds of success may fall by any of these per unit of log speed."""

_LOGIT_80 = math.log(4)
_CEILING = 0.99
_SURGE_RATE = 0.0005 / 10  # per second
_JUMP = (round(0.2 / STEP), round(0.9 / STEP))  # the least and the most
_LAPSE_SHARE, _LAPSE_SUCCESS = 0.03, 0.45  # share of stretches, and what is left of success in one
_MOST_TRIALS = 60  # in one stretch, more trials than this are not independent evidence


def margin(success: float) -> np.ndarray:
    """Return, for each slope, the log speed above the 80 % speed at which success falls to `success`."""
    return (_LOGIT_80 - math.log(success / (1 - success))) / SLOPES


class SkillAssumptions(NamedTuple):
    """These assumptions say how skill changes, and how much the start level and an earlier session tell of it."""

    drift_variance: float = 0.016**2 / 10
    """The variance of log skill grows by this much per second."""
    collapse_rate: float = 0.004 / 10
    """Skill suddenly falls this many times per second."""
    uncalibrated: float = 0.25
    """With this probability, the start level says nothing of skill."""
    daily_spread: float = 0.18
    """Log skill differs from the remembered one with this standard deviation."""
    memory_shares: tuple[float, float] = (0.7, 0.3)
    """A session's first belief mixes the remembered skill with a newcomer's in these shares."""


class SkillBelief:
    """A skill belief is a joint distribution over the log speed of 80 % success and the slope around it."""

    def __init__(self, log_speeds: np.ndarray, start: float, assumptions: SkillAssumptions) -> None:
        self.grid = np.arange(log_speeds[0] - 1.2, log_speeds[-1] + 1.2, STEP)
        self._log_speeds, self._assumed = log_speeds, assumptions
        self._curves: dict[int, np.ndarray] = {}
        slopes = np.exp(-0.5 * (np.log(SLOPES / 3.3) / 0.65) ** 2)
        # A calibrated level is often some way off. Now and then it is far off, or the player was never calibrated.
        anywhere = self._around((log_speeds[0] + log_speeds[-1]) / 2, max(np.ptp(log_speeds) / 3, 0.3))
        near, far = self._around(start, 0.3), self._around(start, 0.9)
        skills = (0.9 - assumptions.uncalibrated) * near + 0.1 * far + assumptions.uncalibrated * anywhere
        self.belief = np.outer(slopes / slopes.sum(), skills)
        """The probabilities have the shape (n_slopes, n_grid), and sum to 1."""

    def recall(self, skill: float, slopes: Sequence[float]) -> None:
        """Start from an earlier session's belief, loosened since form differs from day to day."""
        slope = 0.85 * np.array(slopes) / sum(slopes) + 0.15 * self.slopes
        remembered, afresh = self._assumed.memory_shares
        near = self._around(skill, self._assumed.daily_spread)
        self.belief = np.outer(slope, remembered * near + afresh * self.belief.sum(axis=0))

    @property
    def mean(self) -> float:
        """Return the expected skill, in log speed."""
        return float(self.belief.sum(axis=0) @ self.grid)

    @property
    def spread(self) -> float:
        """Return the standard deviation of skill, in log speed."""
        return math.sqrt(self.belief.sum(axis=0) @ (self.grid - self.mean) ** 2)

    @property
    def slopes(self) -> np.ndarray:
        """Return the probability of each of `SLOPES`."""
        return self.belief.sum(axis=1)

    def advance(self, seconds: float) -> None:
        """Let `seconds` of play pass, in which skill drifts and once in a while jumps."""
        seconds = min(seconds, 120)
        variance = self._assumed.drift_variance * seconds / STEP**2
        rounds = math.ceil(variance / 0.5)
        for _ in range(rounds):
            flux = np.diff(self.belief) * (variance / rounds / 2)
            self.belief[:, :-1] += flux
            self.belief[:, 1:] -= flux
        falls, rises = _jumped_down(self.belief), _jumped_down(self.belief[:, ::-1])[:, ::-1]
        self.belief += seconds * (self._assumed.collapse_rate * falls + _SURGE_RATE * rises) + 1e-12
        self.belief /= self.belief.sum()

    def observe(self, level: int, successes: int, failures: int) -> None:
        """Update the belief with one stretch's trials at `level`."""
        weight = min(1, _MOST_TRIALS / max(successes + failures, 1))

        def log_likelihood(success: np.ndarray) -> np.ndarray:
            return weight * (successes * np.log(success) + failures * np.log1p(-success))

        success = self._curve(level)
        attentive, lapsed = log_likelihood(success), log_likelihood(_LAPSE_SUCCESS * success)
        self.belief *= (1 - _LAPSE_SHARE) * np.exp(attentive) + _LAPSE_SHARE * np.exp(lapsed)
        self.belief /= self.belief.sum()

    def success(self, level: int) -> float:
        """Return the expected success at `level`, from 0 to 1."""
        return float(np.vdot(self.belief, self._curve(level)))

    def probability_under(self, success: float, log_speeds: np.ndarray) -> np.ndarray:
        """Return the probability that success at each of `log_speeds` is under `success`."""
        steps = np.rint((log_speeds - margin(success)[:, None] - self.grid[0]) / STEP).astype(int)
        below = np.cumsum(self.belief, axis=1)
        return below[np.arange(len(SLOPES))[:, None], steps.clip(0, len(self.grid) - 1)].sum(axis=0)

    def _curve(self, level: int) -> np.ndarray:
        if level not in self._curves:
            excess = np.outer(SLOPES, self._log_speeds[level - 1] - self.grid)
            self._curves[level] = 0.01 + (_CEILING - 0.01) / (1 + np.exp(np.minimum(excess - _LOGIT_80, 30)))
        return self._curves[level]

    def _around(self, centre: float, spread: float) -> np.ndarray:
        density = np.exp(-0.5 * ((self.grid - centre) / spread) ** 2) + 1e-12
        return density / density.sum()


def _jumped_down(belief: np.ndarray) -> np.ndarray:
    """Return the belief after a fall of any size within `_JUMP`."""
    least, most = _JUMP
    size = belief.shape[1]
    below = np.cumsum(np.concatenate([belief, np.zeros((len(belief), most))], axis=1), axis=1)
    return (below[:, most : most + size] - below[:, least : least + size]) / (most - least)
