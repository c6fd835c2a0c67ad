"""This module gives each level's expected utility, and the cost of changing level.

The unit of both is the probability of flow.

With q the preferred log speed (skill plus preference), a level of log speed x has the expected utility

    P(|x − q| ≤ ln 1.2, or x is the nearest level) − 0.5 (x − E q − 0.07)² − 0.35 P(success at x < 50 %)

The band of 20 % is the project's definition of flow. The weights and the costs of change were chosen on the `tuning`
family of simulated players, to stay under one change per minute and 2 % of the time under 50 % success.
"""

import math

import numpy as np

from bci.control.flow.skill import STEP, SkillBelief
from bci.control.messages import Observation

_BAND = math.log(1.2)
_OVERLOAD_COST = 0.35
_DISTANCE_COST = 0.5  # per squared log speed from the expected preference; it settles near ties
_LEAN = 0.07  # preferences are cut off at 60 % success, so their mean lies a little under the best guess

_COST, _RECENT_COST, _OVERSPENT_COST = 0.02, 0.02, 0.04  # the last two for each recent and each overspent change
_ALLOWANCE_PER_SECOND = 0.5 / 60
_RECENT_SECONDS = 120


def expected_utility(
    log_speeds: np.ndarray, skill: SkillBelief, preferences: np.ndarray, given_slope: np.ndarray
) -> np.ndarray:
    """Return each allowed level's expected utility: the probability of flow, less a cost for overload.

    `given_slope` holds the probability of each of `preferences` under each slope: (n_slopes, n_preferences).
    """
    steps = np.add.outer(np.arange(len(preferences)), np.arange(len(skill.grid)))
    probabilities = np.bincount(steps.ravel(), (given_slope.T @ skill.belief).ravel())
    preferred = skill.grid[0] + preferences[0] + STEP * np.arange(len(probabilities))
    borders = np.concatenate([[-np.inf], (log_speeds[:-1] + log_speeds[1:]) / 2, [np.inf]])
    bands = np.minimum(borders[:-1], log_speeds - _BAND), np.maximum(borders[1:], log_speeds + _BAND)
    too_fast, not_too_slow = np.interp(bands, preferred + STEP / 2, np.cumsum(probabilities))
    distance = log_speeds - probabilities @ preferred - _LEAN
    overload = skill.probability_under(0.5, log_speeds)
    return not_too_slow - too_fast - _DISTANCE_COST * distance**2 - _OVERLOAD_COST * overload


class ChangeBudget:
    """A change budget follows a session's level changes, and says what one more would cost."""

    def __init__(self, level: int, allowance: float = 7.0, cost_share: float = 1.0) -> None:
        self.seconds = self.seconds_at_level = 0.0
        self.retreated = False
        """This is true once the level has gone down."""
        self.reserve = 0.0
        """This much of the allowance is kept back for steps down that cannot wait."""
        self._level, self._recent, self._allowance = level, 0.0, allowance
        self._most, self._cost_share = allowance, cost_share

    def observe(self, observation: Observation) -> None:
        """Take in one stretch, which spends one change if its level is new."""
        if observation.level != self._level:
            self.retreated |= observation.level < self._level
            self._level, self.seconds_at_level = observation.level, 0.0
            self._recent += 1
            self._allowance -= 1
        self.seconds += observation.seconds
        self.seconds_at_level += observation.seconds
        self._recent *= math.exp(-observation.seconds / _RECENT_SECONDS)
        self._allowance = min(self._allowance + _ALLOWANCE_PER_SECOND * observation.seconds, self._most)

    @property
    def overspent(self) -> float:
        """Return the number of changes that were made beyond the allowance."""
        return max(0.0, self.reserve - self._allowance)

    @property
    def cost(self) -> float:
        """Return the gain in utility that the next change must exceed."""
        return self._cost_share * (_COST + _RECENT_COST * self._recent + _OVERSPENT_COST * self.overspent)
