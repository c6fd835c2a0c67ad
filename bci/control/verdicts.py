"""Too easy, right or too hard, from the trials at one level. The rule-based controllers share this."""

import math
from dataclasses import dataclass

from bci.control.base import Step
from bci.control.messages import Observation

_OVERLOAD = 0.6  # success that is surely under this needs no more waiting
_MEMORY = 3  # old trials fade once there are this many times the needed evidence


@dataclass(frozen=True)
class Thresholds:
    too_easy: float
    too_hard: float
    seconds: float
    """The least play at a level before it is judged."""
    trials: int
    """The fewest trials likewise."""


class Tally:
    """The recent trials at the level being played."""

    def __init__(self, thresholds: Thresholds) -> None:
        self._thresholds = thresholds
        self._level = 0
        self._collapsed = False
        self.clear()

    def clear(self) -> None:
        self.seconds = self.trials = self._successes = 0.0

    def add(self, observation: Observation) -> None:
        if observation.level != self._level:
            self._level = observation.level
            self.clear()
        plenty = min(self.seconds / self._thresholds.seconds, self.trials / self._thresholds.trials)
        keep = _MEMORY / max(plenty, _MEMORY)
        self.seconds += observation.seconds
        self.trials = keep * self.trials + observation.trials
        self._successes = keep * self._successes + observation.successes
        # The last stretch counts alone too, or a long good run would hide a sudden collapse.
        self._collapsed = surely_overloaded(observation.successes, observation.trials)

    @property
    def success(self) -> float:
        return self._successes / self.trials if self.trials else 0.0

    @property
    def overloaded(self) -> bool:
        return self._collapsed or surely_overloaded(self._successes, self.trials)

    def enough(self, patience: float = 1.0) -> bool:
        """Whether the level can be judged. `patience` stretches or shortens the time that this takes."""
        needed = self._thresholds
        # Stretches are counted in ticks, and may fall a hair short of their nominal length.
        return self.seconds + 0.5 >= patience * needed.seconds and self.trials >= min(patience, 1) * needed.trials

    def verdict(self) -> Step:
        if self.overloaded:
            return Step(-1, "Too many misses just now")
        if not self.enough():
            return Step(0, "Too little play at this level to judge it yet")
        if self.success >= self._thresholds.too_easy:
            return Step(1, f"Success is high ({percent(self.success)})")
        if self.success < self._thresholds.too_hard:
            return Step(-1, f"Success is low ({percent(self.success)})")
        return Step(0, f"Success is about right ({percent(self.success)})")


NO_TRIALS = Step(0, "There were no trials in this stretch")


def percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def surely_overloaded(successes: float, trials: float) -> bool:
    """More than one and a half standard errors under `_OVERLOAD`."""
    return successes < _OVERLOAD * trials - 1.5 * math.sqrt(trials * _OVERLOAD * (1 - _OVERLOAD))
