"""This module tells from the EEG whether the player is off task now, and whether that has lasted long enough to call
for a rest.
"""

from collections import deque
from statistics import fmean

from bci.control.messages import Observation

DISENGAGED = 0.4
"""A mean estimate under this counts as disengaged."""
LAPSE_SECONDS = 60
"""Being disengaged for this long calls for the offer of a rest."""

_RECENT_STRETCHES = 2
_FEWEST_WINDOWS = 3
_SECONDS_BETWEEN_OFFERS = 300
_FORGOTTEN_SECONDS = 30  # without usable estimates, after which a lapse starts afresh


class LapseDetector:
    """A lapse detector follows the mean of the latest estimates. Unusable ones never count as a lapse."""

    def __init__(self) -> None:
        self.disengaged = False
        """This is true if the last stretch was low, both alone and together with the one before."""
        self._recent: deque[float] = deque(maxlen=_RECENT_STRETCHES)
        self._seconds_low = self._seconds_unusable = self._seconds_until_offer = 0.0
        self._offered = False

    def observe(self, observation: Observation) -> bool:
        """Take in one stretch, and return whether to offer a rest now. One lapse brings one offer."""
        self._seconds_until_offer -= observation.seconds
        usable, self.disengaged = observation.usable, False
        if not usable or len(usable) < min(_FEWEST_WINDOWS, len(observation.engagement)):
            self._seconds_unusable += observation.seconds
            if self._seconds_unusable >= _FORGOTTEN_SECONDS:
                self._recent.clear()
                self._seconds_low = 0.0
            return False
        self._seconds_unusable = 0.0
        self._recent.append(fmean(usable))
        if fmean(self._recent) >= DISENGAGED:
            self._seconds_low, self._offered = 0.0, False
            return False
        self.disengaged = self._recent[-1] < DISENGAGED
        self._seconds_low += observation.seconds
        if self._offered or self._seconds_low + 0.5 < LAPSE_SECONDS or self._seconds_until_offer > 0:
            return False
        self._offered, self._seconds_until_offer = True, _SECONDS_BETWEEN_OFFERS
        return True
