"""IDOL increments or decrements one level by a table of rules on engagement and success.

Its authors' thresholds were not available, so these are our own, chosen on the `tuning` family of simulated players.
"""

from collections import deque
from statistics import fmean
from typing import Literal

from bci.control.base import AdaptiveController, Setting, Step
from bci.control.messages import Observation
from bci.control.reasons import percent
from bci.control.staircase import NO_TRIALS, Tally, Thresholds

THRESHOLDS = Thresholds(too_easy=0.85, too_hard=0.65, seconds=30, trials=12)
_SUCCEEDING, _FAILING, _FAILING_BADLY = 0.8, 0.7, 0.6
_LOW, _HIGH = 0.4, 0.6
_CLEAR_DIFFERENCE = 0.12  # from the player's own scores at other levels
_FEWEST_WINDOWS = 8
_SHORTER_WAIT = 2 / 3  # of the usual wait, when EEG and success agree
_MOST_PATIENCE = 8.0

Reading = Literal["engaged", "disengaged"] | None


class _EngagementReader:
    """This reader compares the scores at the current level with the player's own earlier scores in play."""

    def __init__(self, kind: str) -> None:
        self._kind, self._level = kind, 0
        self._here: deque[float] = deque(maxlen=60)
        self._before: deque[float] = deque(maxlen=600)

    def read(self, observation: Observation) -> Reading:
        """Take in a stretch's estimates, and return what they show, or None if they show nothing clear."""
        if observation.level != self._level:
            self._level = observation.level
            self._before.extend(self._here)
            self._here.clear()
        usable = observation.usable
        self._here.extend(usable)
        if len(self._here) < _FEWEST_WINDOWS or 2 * len(usable) < max(len(observation.engagement), 1):
            return None
        score = fmean(self._here)
        if score < _LOW:
            return "disengaged"
        if self._kind == "flow":
            return "engaged" if score > _HIGH else None
        # A rest-against-task model reads high at almost any speed, so only a difference means anything.
        rise = score - fmean(self._before) if len(self._before) >= 2 * _FEWEST_WINDOWS else 0.0
        if rise > _CLEAR_DIFFERENCE and score > _HIGH:
            return "engaged"
        return "disengaged" if rise < -2 * _CLEAR_DIFFERENCE else None


class Idol(AdaptiveController):
    """The IDOL controller moves when the player is disengaged. Success tells boredom from overload."""

    name = "idol"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._tally = Tally(THRESHOLDS)
        self._engagement = _EngagementReader(setting.eeg.kind) if setting.eeg else None
        self._patience: dict[int, float] = {}  # before going back up to a level that proved too hard

    def _decide(self, observation: Observation) -> Step:
        self._tally.add(observation)
        reading = self._engagement.read(observation) if self._engagement else None
        if not observation.trials:
            return NO_TRIALS
        return self._without_oscillation(self._by_the_table(reading), observation.level)

    def _by_the_table(self, reading: Reading) -> Step:
        tally = self._tally
        if reading is None or tally.overloaded or not tally.enough(_SHORTER_WAIT):
            return tally.verdict()
        values = {"success": percent(tally.success)}
        if reading == "engaged":
            if tally.success < _FAILING_BADLY:
                return Step(-1, "engaged_failing", values, True)
            return Step(0, "engaged_coping", values, True)
        if tally.success >= _SUCCEEDING:
            return Step(1, "disengaged_succeeding", values, True)
        if tally.success < _FAILING:
            return Step(-1, "disengaged_failing", values, True)
        return Step(0, "disengaged_undecided", values, True)

    def _without_oscillation(self, step: Step, level: int) -> Step:
        """Hold back a step up to a level that proved too hard. Each retreat from a level doubles the wait."""
        if step.direction < 0:
            self._patience[level] = min(2 * self._patience.get(level, 1.0), _MOST_PATIENCE)
        elif step.direction > 0:
            if level + 1 in self._patience and not self._tally.enough(self._patience[level + 1]):
                values = {**step.values, "grounds": step.code, "harder": level + 1}
                return Step(0, "recently_too_hard", values, step.used_eeg)
            self._patience.pop(level, None)
        return step
