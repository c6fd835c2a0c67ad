"""Steps towards the level that is most likely to be in flow, or that would teach the most about where that is."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from bci.control.base import Controller, Setting, Step, towards
from bci.control.flow.changes import Changes
from bci.control.flow.memory import Memory, fingerprint
from bci.control.flow.skill import Skill
from bci.control.flow.taste import Taste
from bci.control.flow.worth import worth
from bci.control.messages import Observation
from bci.control.verdicts import NO_TRIALS, percent, surely_overloaded

_CURIOSITY = 320.0  # what it is worth to remove a unit of variance in the taste
_CURIOUS_SECONDS = 220  # of EEG: the early lessons pay for longest
_BRACKETED = 0.2  # doubt in log skill
_SETTLE_SECONDS = 20  # at a level, before going up from it
_REACH = 5  # levels either way that are considered for what they would teach
_FEWEST_MISSES = 3  # that can call for a step down by themselves
_STRUGGLING, _AIM, _SUCCEEDING, _CRUISING = 0.6, 0.8, 0.85, 0.93
_OUTLOOKS = {
    -1: "a slower pace should suit better",
    0: "a change would gain little",
    1: "a faster pace should suit better",
}


class Flow(Controller):
    name = "flow"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._log_speeds = np.log(setting.speeds)
        self._allowed = self._log_speeds[setting.lowest - 1 : setting.highest]
        self._skill = Skill(self._log_speeds, self._log_speeds[setting.start - 1])
        self._taste = Taste(setting.eeg)
        self._memory = Memory()
        self._changes = Changes(setting.start)
        self._curiosity, self._any_trials = 1.0, False

    def _decide(self, observation: Observation) -> Step:
        self._observe(observation)
        level = self.setting.within(observation.level)
        if not observation.trials:
            # With few trials a minute, a retreat cannot wait for the next one at every level.
            retreating = self._changes.retreated and self._skill.overload(self._log_speeds[level - 1 : level])[0] > 0.5
            return Step(-1, "The last trials were mostly missed") if retreating else NO_TRIALS
        if observation.failures >= _FEWEST_MISSES and surely_overloaded(observation.successes, observation.trials):
            return Step(-1, f"Too many misses just now ({observation.failures} of {observation.trials})")
        success = self._skill.success(level)
        # Plain boredom needs no more thought, until a step down has shown where the player's limit is.
        succeeding = success > _AIM and observation.successes >= _SUCCEEDING * observation.trials
        if self._taste.low and succeeding and not self._changes.retreated:
            return Step(1, f"Disengaged while succeeding (about {percent(success)}), which suggests boredom", True)
        return self._weigh(level - self.setting.lowest, success)

    def _observe(self, observation: Observation) -> None:
        self._any_trials |= observation.trials > 0
        self._changes.observe(observation)
        self._skill.wait(observation.seconds)
        self._skill.observe(observation.level, observation.successes, observation.failures)
        self._taste.observe(observation, self._log_speeds[observation.level - 1], self._skill)
        self._curiosity *= math.exp(-self._readiness * observation.seconds / _CURIOUS_SECONDS)

    @property
    def _readiness(self) -> float:
        """To learn from the EEG, from 0 to 1. While skill is in doubt, so is the challenge that the EEG responds to."""
        listening = self._taste.in_use and self._changes.seconds > _SETTLE_SECONDS
        return listening / (1 + (self._skill.spread / _BRACKETED) ** 4)

    def _weigh(self, here: int, success: float) -> Step:
        """`here` counts from the lowest allowed level."""
        now = worth(self._allowed, self._skill, self._taste)
        total, near = now.copy(), slice(max(0, here - _REACH), here + _REACH + 1)
        curiosity = _CURIOSITY * self._curiosity * self._readiness * math.exp(-self._changes.overspent / 2)
        total[near] += curiosity * self._taste.insight(self._allowed[near] - self._skill.mean)
        best, used_eeg = int(total.argmax()), self._taste.in_use
        worthwhile = total[best] - total[here] > self._changes.cost
        direction = towards(best, here) if worthwhile else self._beyond_limits(here, success)
        grounds = f"Success is about {percent(success)} ({self._taste.remark})"
        if direction > 0 and self._changes.seconds_here + 0.5 < _SETTLE_SECONDS:
            return Step(0, f"{grounds} and this level has only just begun", used_eeg)
        if worthwhile and used_eeg and direction != towards(int(now.argmax()), here):
            pace = "faster" if direction > 0 else "slower"
            return Step(direction, f"Trying a {pace} pace to see how engagement responds", True)
        return Step(direction, f"{grounds} and {_OUTLOOKS[direction]}", used_eeg)

    def _beyond_limits(self, here: int, success: float) -> int:
        """The step that only a limit prevents, so that the reason can say so."""
        level = here + self.setting.lowest
        if self.setting.lowest < level < self.setting.highest:
            return 0
        direction = towards(int(worth(self._log_speeds, self._skill, self._taste).argmax()) + 1, level)
        direction = direction or (success > _CRUISING) - (success < _STRUGGLING)  # at an end of the ladder
        return direction if self.setting.within(level + direction) == level else 0

    def _learned(self) -> dict[str, Any]:
        if not self._any_trials:
            return self._memory.to_json()
        taste = self._taste.likelihood
        memory = replace(
            self._memory,
            ladder=fingerprint(self.setting.speeds),
            skill=round(self._skill.mean, 4),
            slopes=self._skill.slopes.round(4).tolist(),
            taste=(taste / taste.max()).round(4).tolist(),
        )
        if self._taste.heard:
            memory = replace(memory, model=fingerprint(self.setting.eeg), sense=round(self._taste.sense, 2))
        return memory.to_json()

    def _recall(self, learned: Mapping[str, Any]) -> bool:
        self._memory = memory = Memory.from_json(learned)
        restored = False
        if memory.ladder == fingerprint(self.setting.speeds) and memory.skill is not None and memory.slopes:
            self._skill.recall(memory.skill, memory.slopes)
            restored = True
        if memory.taste:
            self._taste.recall(memory.taste, memory.sense if memory.model == fingerprint(self.setting.eeg) else None)
            restored = True
        return restored
