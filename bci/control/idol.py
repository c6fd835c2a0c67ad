"""IDOL: increment or decrement one level, by a table of rules on engagement and success."""

from collections import deque
from statistics import fmean
from typing import Literal

from bci.control.base import Controller, Setting, Step
from bci.control.messages import Observation
from bci.control.verdicts import NO_TRIALS, Tally, Thresholds, percent

THRESHOLDS = Thresholds(too_easy=0.85, too_hard=0.65, seconds=30, trials=12)
_SUCCEEDING, _FAILING, _FAILING_BADLY = 0.8, 0.7, 0.6
_LOW, _HIGH = 0.4, 0.6
_APART = 0.12  # from the player's own scores at other levels
_FEWEST_WINDOWS = 8
_HASTE = 2 / 3  # of the usual wait, when EEG and success agree
_MOST_PATIENCE = 8.0

Reading = Literal["engaged", "disengaged"] | None


class _Engagement:
    """The scores at this level, beside the player's own earlier scores in play."""

    def __init__(self, kind: str) -> None:
        self._kind, self._level = kind, 0
        self._here: deque[float] = deque(maxlen=60)
        self._before: deque[float] = deque(maxlen=600)

    def read(self, observation: Observation) -> Reading:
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
        if rise > _APART and score > _HIGH:
            return "engaged"
        return "disengaged" if rise < -2 * _APART else None


class Idol(Controller):
    """Low engagement can mean boredom or overload, so success decides the direction."""

    name = "idol"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._tally = Tally(THRESHOLDS)
        self._engagement = _Engagement(setting.eeg.kind) if setting.eeg else None
        self._patience: dict[int, float] = {}  # before going back up to a level that proved too hard

    def _decide(self, observation: Observation) -> Step:
        self._tally.add(observation)
        reading = self._engagement.read(observation) if self._engagement else None
        if not observation.trials:
            return NO_TRIALS
        return self._without_oscillation(self._by_the_table(reading), observation.level)

    def _by_the_table(self, reading: Reading) -> Step:
        tally = self._tally
        if reading is None or tally.overloaded or not tally.enough(_HASTE):
            return tally.verdict()
        success = percent(tally.success)
        if reading == "engaged":
            if tally.success < _FAILING_BADLY:
                return Step(-1, f"Engaged, but failing badly ({success} success)", True)
            return Step(0, f"Engaged and coping ({success} success)", True)
        if tally.success >= _SUCCEEDING:
            return Step(1, f"Disengaged while succeeding ({success}), which suggests boredom", True)
        if tally.success < _FAILING:
            return Step(-1, f"Disengaged while failing ({success} success), which suggests overload", True)
        return Step(0, f"Disengaged, but success ({success}) points neither way", True)

    def _without_oscillation(self, step: Step, level: int) -> Step:
        """Each retreat from a level doubles the wait before it is tried again."""
        if step.direction < 0:
            self._patience[level] = min(2 * self._patience.get(level, 1.0), _MOST_PATIENCE)
        elif step.direction > 0:
            if level + 1 in self._patience and not self._tally.enough(self._patience[level + 1]):
                return Step(0, f"{step.grounds}, but level {level + 1} was too hard a short while ago", step.used_eeg)
            self._patience.pop(level, None)
        return step
