"""`flow` steps towards the level that is most likely to be in flow, or that would teach the most about where that is.

After each stretch it updates its beliefs about skill (skill.py) and preferred challenge (preference.py), and finds the
level with the greatest

    expected utility (utility.py) + 320 × exp(−seconds of EEG / 220) × information gain (response.py)

It steps towards that level if the gain exceeds the cost of a change. The constants were chosen on the `tuning` family
of simulated players. Stored sessions replay through this code, so neither they nor its arithmetic may change.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from bci.control.base import AdaptiveController, Setting, Step, towards
from bci.control.flow.memory import Memory, fingerprint
from bci.control.flow.preference import PREFERENCES, ChallengePreference
from bci.control.flow.skill import SkillAssumptions, SkillBelief
from bci.control.flow.utility import ChangeBudget, expected_utility
from bci.control.messages import Observation
from bci.control.reasons import percent
from bci.control.staircase import NO_TRIALS, surely_overloaded

SETTLE_SECONDS = 20
"""A level is played for this long before the controller goes up from it."""

_INFORMATION_VALUE = 320.0  # the utility of removing a unit of variance in the preference
_EXPLORATION_SECONDS = 220  # of EEG: the early lessons pay for longest
_KNOWN_SKILL_SPREAD = 0.2  # in log speed
_REACH = 5  # levels either way that are considered for what they would teach
_FEWEST_MISSES = 3  # that can call for a step down by themselves
_STRUGGLING, _AIM, _SUCCEEDING, _CRUISING = 0.6, 0.8, 0.85, 0.93
_OUTLOOKS = {-1: "slower_suits", 0: "little_to_gain", 1: "faster_suits"}


def many_misses(observation: Observation) -> Step | None:
    """Return a step down if the stretch by itself shows overload."""
    if observation.failures >= _FEWEST_MISSES and surely_overloaded(observation.successes, observation.trials):
        return Step(-1, "many_misses", {"failures": observation.failures, "trials": observation.trials})
    return None


class Flow(AdaptiveController):
    """The first flow controller learns skill from the trials, and the preferred challenge from the EEG alone."""

    name = "flow"
    _validity_divisor = 3  # What an earlier session showed of the EEG's validity is divided by this.

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._log_speeds = np.log(setting.speeds)
        self._allowed = self._log_speeds[setting.lowest - 1 : setting.highest]
        self._skill = SkillBelief(self._log_speeds, self._log_speeds[setting.start - 1], SkillAssumptions())
        self._preference = ChallengePreference(setting.eeg)
        self._memory = Memory()
        self._changes = ChangeBudget(setting.start)
        self._exploration, self._any_trials = 1.0, False

    def _decide(self, observation: Observation) -> Step:
        self._observe(observation)
        level = self.setting.within(observation.level)
        if not observation.trials:
            # With few trials per minute, a retreat cannot wait for the next one at every level.
            overload = self._skill.probability_under(0.5, self._log_speeds[level - 1 : level])[0]
            return Step(-1, "last_trials_missed") if self._changes.retreated and overload > 0.5 else NO_TRIALS
        if step := many_misses(observation):
            return step
        success = self._skill.success(level)
        # Plain boredom needs no more thought, until a step down has shown where the player's limit is.
        succeeding = success > _AIM and observation.successes >= _SUCCEEDING * observation.trials
        if self._preference.disengaged and succeeding and not self._changes.retreated:
            return Step(1, "bored", {"success": percent(success)}, True)
        return self._step_by_utility(level - self.setting.lowest, success, self._utility(self._allowed))

    def _observe(self, observation: Observation) -> None:
        self._any_trials |= observation.trials > 0
        self._changes.observe(observation)
        self._skill.advance(observation.seconds)
        self._skill.observe(observation.level, observation.successes, observation.failures)
        self._preference.observe(observation, self._log_speeds[observation.level - 1], self._skill)
        self._exploration *= math.exp(-self._readiness * observation.seconds / _EXPLORATION_SECONDS)

    @property
    def _readiness(self) -> float:
        """Return how far the EEG can be learned from, from 0 to 1. While skill is in doubt, so is the challenge."""
        listening = self._preference.in_use and self._changes.seconds > SETTLE_SECONDS
        return listening / (1 + (self._skill.spread / _KNOWN_SKILL_SPREAD) ** 4)

    @property
    def _information_value(self) -> float:
        return _INFORMATION_VALUE

    @property
    def _evidence_code(self) -> str:
        return self._preference.evidence_code

    def _settle_seconds(self, levels_to_climb: int) -> float:
        return SETTLE_SECONDS

    def _utility(self, log_speeds: np.ndarray) -> np.ndarray:
        return expected_utility(log_speeds, self._skill, PREFERENCES, self._preference.given_slope())

    def _step_by_utility(self, here: int, success: float, now: np.ndarray) -> Step:
        """Return the step towards the best level. `now` holds the allowed levels' utilities, and `here` indexes it."""
        total, near = now.copy(), slice(max(0, here - _REACH), here + _REACH + 1)
        value = self._information_value * self._exploration * self._readiness * math.exp(-self._changes.overspent / 2)
        total[near] += value * self._preference.information_gain(self._allowed[near] - self._skill.mean)
        best, used_eeg = int(total.argmax()), self._preference.in_use
        worthwhile = total[best] - total[here] > self._changes.cost
        direction = towards(best, here) if worthwhile else self._beyond_limits(here, success)
        values: dict[str, int | str] = {"success": percent(success), "evidence": self._evidence_code}
        if direction > 0 and self._changes.seconds_at_level + 0.5 < self._settle_seconds(int(now.argmax()) - here):
            return Step(0, "level_just_begun", values, used_eeg)
        if worthwhile and used_eeg and direction != towards(int(now.argmax()), here):
            return Step(direction, "trying_faster" if direction > 0 else "trying_slower", used_eeg=True)
        return Step(direction, _OUTLOOKS[direction], values, used_eeg)

    def _beyond_limits(self, here: int, success: float) -> int:
        """Return the step that only a limit prevents, so that the reason can say so."""
        level = here + self.setting.lowest
        if self.setting.lowest < level < self.setting.highest:
            return 0
        direction = towards(int(self._utility(self._log_speeds).argmax()) + 1, level)
        direction = direction or (success > _CRUISING) - (success < _STRUGGLING)  # at an end of the ladder
        return direction if self.setting.within(level + direction) == level else 0

    def _learned(self) -> dict[str, Any]:
        if not self._any_trials:
            return self._memory.to_json()
        likelihood = self._preference.likelihood
        memory = replace(
            self._memory,
            ladder=fingerprint(self.setting.speeds),
            skill=round(self._skill.mean, 4),
            slopes=self._skill.slopes.round(4).tolist(),
            preference=(likelihood / likelihood.max()).round(4).tolist(),
        )
        if self._preference.any_usable:
            validity = round(self._preference.validity_log_odds, 2)
            memory = replace(memory, model=fingerprint(self.setting.eeg), validity_log_odds=validity)
        return memory.to_json()

    def _recall(self, learned: Mapping[str, Any], source: str) -> bool:
        self._memory = memory = Memory.from_json(learned)
        restored = False
        if memory.ladder == fingerprint(self.setting.speeds) and memory.skill is not None and memory.slopes:
            self._skill.recall(memory.skill, memory.slopes)
            restored = True
        if memory.preference:
            same_model = memory.model == fingerprint(self.setting.eeg)
            validity = memory.validity_log_odds if same_model else None
            self._preference.recall(memory.preference, validity, self._validity_divisor)
            restored = True
        return restored
