"""The staircase controller judges a level by its trials alone. IDOL and POSM build on the same tally."""

import math
from dataclasses import dataclass

from bci.control.base import AdaptiveController, Setting, Step
from bci.control.messages import Observation
from bci.control.reasons import percent

NO_TRIALS = Step(0, "no_trials")

_OVERLOAD = 0.6  # success that is surely under this needs no more waiting
_MEMORY = 3  # old trials fade once there are this many times the needed evidence


@dataclass(frozen=True)
class Thresholds:
    """Thresholds give the success at which a level is too easy or too hard, and how much play a verdict needs."""

    too_easy: float
    too_hard: float
    seconds: float
    trials: int


class Tally:
    """A tally counts the recent trials at the level being played, and judges the level by them."""

    def __init__(self, thresholds: Thresholds) -> None:
        self._thresholds = thresholds
        self._level = 0
        self._collapsed = False
        self.clear()

    def clear(self) -> None:
        """Forget the trials so far."""
        self.seconds = self.trials = self._successes = 0.0

    def add(self, observation: Observation) -> None:
        """Count a stretch's trials, starting afresh if the level has changed."""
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
        """Return the share of the counted trials that succeeded."""
        return self._successes / self.trials if self.trials else 0.0

    @property
    def overloaded(self) -> bool:
        """Return whether the last stretch, or the whole tally, is surely under 60 % success."""
        return self._collapsed or surely_overloaded(self._successes, self.trials)

    def enough(self, patience: float = 1.0) -> bool:
        """Return whether the level can be judged. `patience` stretches or shortens the time that this takes."""
        needed = self._thresholds
        # Stretches are counted in ticks, and may fall a hair short of their nominal length.
        return self.seconds + 0.5 >= patience * needed.seconds and self.trials >= min(patience, 1) * needed.trials

    def verdict(self) -> Step:
        """Return the step that success alone calls for."""
        if self.overloaded:
            return Step(-1, "overloaded")
        if not self.enough():
            return Step(0, "too_little_play")
        values = {"success": percent(self.success)}
        if self.success >= self._thresholds.too_easy:
            return Step(1, "success_high", values)
        if self.success < self._thresholds.too_hard:
            return Step(-1, "success_low", values)
        return Step(0, "success_right", values)


class Staircase(AdaptiveController):
    """The staircase is the baseline controller: it goes up when success is high and down when it is low."""

    name = "staircase"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._tally = Tally(Thresholds(too_easy=0.88, too_hard=0.62, seconds=20, trials=10))

    def _decide(self, observation: Observation) -> Step:
        self._tally.add(observation)
        return self._tally.verdict() if observation.trials else NO_TRIALS


def surely_overloaded(successes: float, trials: float) -> bool:
    """Return whether success is more than one and a half standard errors under 60 %."""
    return successes < _OVERLOAD * trials - 1.5 * math.sqrt(trials * _OVERLOAD * (1 - _OVERLOAD))
