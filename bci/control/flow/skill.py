"""What performance reveals: a belief about the player's skill, kept on a grid as they warm up and tire."""

import math
from collections.abc import Sequence

import numpy as np

STEP = 0.03
"""Of every grid in log speed."""
SLOPES = np.geomspace(1.2, 20, 9)
"""How fast the log-odds of success may fall, per unit of log speed."""

_LOGIT_80 = math.log(4)
_CEILING = 0.99
_WANDER = 0.016**2 / 10  # variance of log skill a second
_COLLAPSES, _SURGES = 0.004 / 10, 0.0005 / 10  # a second
_JUMP = (round(0.2 / STEP), round(0.9 / STEP))  # the least and the most
_LAPSES, _LAPSE_SUCCESS = 0.03, 0.45  # share of stretches, and what is left of success in one
_MOST_TRIALS = 60  # in one stretch, more trials than this are not independent evidence


def margin(success: float) -> np.ndarray:
    """For each slope, how far above the 80 % speed (in log speed) success falls to `success`."""
    return (_LOGIT_80 - math.log(success / (1 - success))) / SLOPES


class Skill:
    """A joint belief about the log speed of 80 % success and the slope of the curve around it."""

    def __init__(self, log_speeds: np.ndarray, start: float) -> None:
        self.grid = np.arange(log_speeds[0] - 1.2, log_speeds[-1] + 1.2, STEP)
        self._log_speeds = log_speeds
        slopes = np.exp(-0.5 * (np.log(SLOPES / 3.3) / 0.65) ** 2)
        # A calibrated level is often some way off. Now and then it is far off, or the player was never calibrated.
        anywhere = self._around((log_speeds[0] + log_speeds[-1]) / 2, max(np.ptp(log_speeds) / 3, 0.3))
        skills = 0.65 * self._around(start, 0.3) + 0.1 * self._around(start, 0.9) + 0.25 * anywhere
        self.belief = np.outer(slopes / slopes.sum(), skills)
        """(n_slopes, n_grid), summing to 1."""

    def recall(self, skill: float, slopes: Sequence[float]) -> None:
        """Start from an earlier session's belief, loosened since form differs from day to day."""
        slope = 0.85 * np.array(slopes) / sum(slopes) + 0.15 * self.slopes
        self.belief = np.outer(slope, 0.7 * self._around(skill, 0.18) + 0.3 * self.belief.sum(axis=0))

    @property
    def mean(self) -> float:
        return float(self.belief.sum(axis=0) @ self.grid)

    @property
    def spread(self) -> float:
        return math.sqrt(self.belief.sum(axis=0) @ (self.grid - self.mean) ** 2)

    @property
    def slopes(self) -> np.ndarray:
        return self.belief.sum(axis=1)

    def wait(self, seconds: float) -> None:
        """Time passes: skill wanders, and once in a while it jumps."""
        seconds = min(seconds, 120)
        variance = _WANDER * seconds / STEP**2
        rounds = math.ceil(variance / 0.5)
        for _ in range(rounds):
            flux = np.diff(self.belief) * (variance / rounds / 2)
            self.belief[:, :-1] += flux
            self.belief[:, 1:] -= flux
        falls, rises = _jumped_down(self.belief), _jumped_down(self.belief[:, ::-1])[:, ::-1]
        self.belief += seconds * (_COLLAPSES * falls + _SURGES * rises) + 1e-12
        self.belief /= self.belief.sum()

    def observe(self, level: int, successes: int, failures: int) -> None:
        weight = min(1, _MOST_TRIALS / max(successes + failures, 1))

        def log_likelihood(success: np.ndarray) -> np.ndarray:
            return weight * (successes * np.log(success) + failures * np.log1p(-success))

        success = self._curve(level)
        attentive, lapsed = log_likelihood(success), log_likelihood(_LAPSE_SUCCESS * success)
        self.belief *= (1 - _LAPSES) * np.exp(attentive) + _LAPSES * np.exp(lapsed)
        self.belief /= self.belief.sum()

    def success(self, level: int) -> float:
        """Expected at `level`."""
        return float(np.vdot(self.belief, self._curve(level)))

    def overload(self, log_speeds: np.ndarray) -> np.ndarray:
        """The chance that success at each speed is under half."""
        steps = np.rint((log_speeds - margin(0.5)[:, None] - self.grid[0]) / STEP).astype(int)
        below = np.cumsum(self.belief, axis=1)
        return below[np.arange(len(SLOPES))[:, None], steps.clip(0, len(self.grid) - 1)].sum(axis=0)

    def _curve(self, level: int) -> np.ndarray:
        excess = np.outer(SLOPES, self._log_speeds[level - 1] - self.grid)
        return 0.01 + (_CEILING - 0.01) / (1 + np.exp(np.minimum(excess - _LOGIT_80, 30)))

    def _around(self, centre: float, spread: float) -> np.ndarray:
        density = np.exp(-0.5 * ((self.grid - centre) / spread) ** 2) + 1e-12
        return density / density.sum()


def _jumped_down(belief: np.ndarray) -> np.ndarray:
    """The belief after a fall of any size within `_JUMP`."""
    least, most = _JUMP
    size = belief.shape[1]
    below = np.cumsum(np.concatenate([belief, np.zeros((len(belief), most))], axis=1), axis=1)
    return (below[:, most : most + size] - below[:, least : least + size]) / (most - least)
