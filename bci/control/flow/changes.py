"""The level changes of a session so far, and what one more would cost."""

import math

from bci.control.messages import Observation

# Costs are in the unit of `worth`.
_COST, _RESTLESS_COST, _OVERSPEND_COST = 0.02, 0.02, 0.04  # the last two for each recent and each overspent change
_FIRST_ALLOWANCE, _ALLOWANCE_A_SECOND = 7.0, 0.5 / 60
_RECENT_SECONDS = 120


class Changes:
    def __init__(self, level: int) -> None:
        self.seconds = self.seconds_here = 0.0
        """Played in all, and since the last change."""
        self.retreated = False
        """Whether the level has ever gone down."""
        self._level, self._recent, self._allowance = level, 0.0, _FIRST_ALLOWANCE

    def observe(self, observation: Observation) -> None:
        if observation.level != self._level:
            self.retreated |= observation.level < self._level
            self._level, self.seconds_here = observation.level, 0.0
            self._recent += 1
            self._allowance -= 1
        self.seconds += observation.seconds
        self.seconds_here += observation.seconds
        self._recent *= math.exp(-observation.seconds / _RECENT_SECONDS)
        self._allowance = min(self._allowance + _ALLOWANCE_A_SECOND * observation.seconds, _FIRST_ALLOWANCE)

    @property
    def overspent(self) -> float:
        return max(0.0, -self._allowance)

    @property
    def cost(self) -> float:
        return _COST + _RESTLESS_COST * self._recent + _OVERSPEND_COST * self.overspent
