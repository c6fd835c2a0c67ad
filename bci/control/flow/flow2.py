"""`flow2` learns the preferred challenge from the player's answers first, and from the EEG second.

It builds on `flow` (controller.py). With A(θ) the likelihood of the answers (answers.py), and E(θ) that of the EEG
(preference.py) scaled to a prior mean of 1, its belief about the preference θ is

    prior(θ) × A(θ) × (0.83 E(θ) + 0.12 E(briskest θ) + 0.05)

The three terms say that the EEG shows the preference, that it only rises with speed, and that it shows nothing. A
signal that only rises with speed looks like the briskest preference, so such evidence weakens itself. The mixture also
bounds what any amount of EEG can prove, while answers go on adding up. Each level's expected utility then loses

    2 × max(0, P(success < 70 %) − 0.5)

unless the player has said "too slow" and their answers alone favour a brisk pace. The 70 % is a design choice. The
other constants were chosen on the `tuning` family of simulated players, with many and with few trials per minute; none
was fitted to people. Stored sessions replay through this code, so a change of behaviour needs a new controller name.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from bci.control.base import Setting, Step
from bci.control.flow.answers import ANSWERED_PREFERENCES, ANSWERED_PRIOR, AnswerEvidence, AnswerLog, widened
from bci.control.flow.controller import SETTLE_SECONDS, Flow, many_misses
from bci.control.flow.skill import SkillAssumptions, SkillBelief
from bci.control.flow.utility import ChangeBudget, expected_utility
from bci.control.lapses import LapseDetector
from bci.control.messages import Observation
from bci.control.reasons import percent
from bci.control.staircase import NO_TRIALS

_SKILL = SkillAssumptions(0.011**2 / 10, 0.0005 / 10, daily_spread=0.13, memory_shares=(0.9, 0.1))
_TODAYS_SHARE = 0.6  # of the remembered skill, since one day's form says only so much of the next day's
_UNCALIBRATED = 0.6  # Play that starts at the lowest level has probably had no calibration.
_ALLOWANCE, _CLIMBING_ALLOWANCE = 5.5, 4.0  # Play that starts there may make this many more changes.
_OVERSPENT_SECONDS = 40  # Each change beyond the allowance makes a step up wait this much longer.
_COST_SHARE = 0.7  # of flow's cost of a change

_EEG_SHOWS_PREFERENCE, _EEG_FOLLOWS_SPEED, _EEG_SHOWS_NOTHING = 0.83, 0.12, 0.05
_FLOOR, _FLOOR_RISK, _FLOOR_COST = 0.7, 0.5, 2.0
_SUCCEEDING, _FAILING = 0.8, 0.72
_DISENGAGED_BONUS = 0.15  # of utility, for the step that IDOL would take
_EXPLORATION_WITH_ANSWERS, _EXPLORATION_WITH_FEW_TRIALS = 0.45, 0.5
_HOLD_AFTER_SLOW_SECONDS, _HOLD_IF_INSISTED_SECONDS, _BEARABLE = 30, 150, 0.6
_LEAST_ASKED_SUCCESS = 0.5  # "Too slow" is not followed to a level with less expected success than this.

# A second skill belief expects collapses 60 times as often. It serves only to raise the alarm and step down.
_ALARM_COLLAPSE_RATE = 0.03 / 10
_FEW_TRIALS_PER_SECOND, _RATE_SECONDS = 0.3, 30
_ALARM_RISK, _ALARM_RISK_FEW, _ALARM_RISK_FEW_ANSWERED = 0.6, 0.15, 0.28
_CLIMBING_RISK, _RETURN_SHARE, _RETURN_SECONDS = 0.4, 0.8, 30
_RESERVE_FOR_ALARMS = 1.5  # changes
_GENTLE_TILT = 0.1  # of utility per log speed: with few trials, a collapse is left sooner from a gentler level


class Flow2(Flow):
    """The second flow controller listens to the player, and lets the EEG shape the pace only with caution."""

    name = "flow2"
    _validity_divisor = 2

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        from_lowest, start = setting.start == setting.lowest, self._log_speeds[setting.start - 1]
        assumed = _SKILL._replace(uncalibrated=_UNCALIBRATED) if from_lowest else _SKILL
        self._skill = SkillBelief(self._log_speeds, start, assumed)
        self._alarm = SkillBelief(self._log_speeds, start, assumed._replace(collapse_rate=_ALARM_COLLAPSE_RATE))
        self._changes = ChangeBudget(setting.start, _ALLOWANCE + from_lowest * _CLIMBING_ALLOWANCE, _COST_SHARE)
        self._answers, self._lapses = AnswerLog(), LapseDetector()
        self._trials = self._seconds = 0.0  # Both fade, so that their ratio is the recent rate of trials.
        self._alarmed_at = self._said_slow_at = -math.inf

    def should_ask(self) -> bool:
        """Return whether an answer is worth asking for now. Once they have little more to tell, that is seldom."""
        return super().should_ask() and self._answers.question_due

    def _decide(self, observation: Observation) -> Step:
        self._observe(observation)
        offer_rest = self.setting.eeg is not None and self._lapses.observe(observation)
        return self._choose(observation)._replace(offer_rest=offer_rest)

    def _observe(self, observation: Observation) -> None:
        super()._observe(observation)
        self._alarm.advance(observation.seconds)
        self._alarm.observe(observation.level, observation.successes, observation.failures)
        self._answers.observe(observation, self._log_speeds[observation.level - 1], self._skill)
        keep = math.exp(-observation.seconds / _RATE_SECONDS)
        self._trials = keep * self._trials + observation.trials
        self._seconds = keep * self._seconds + observation.seconds
        self._changes.reserve = _RESERVE_FOR_ALARMS * (self._few_trials and not self._evidence.answers)
        if observation.pace == "slow":
            self._said_slow_at = self._changes.seconds

    def _choose(self, observation: Observation) -> Step:
        level = self.setting.within(observation.level)
        here = level - self.setting.lowest
        if step := many_misses(observation):
            return step
        # The list runs one level past the highest allowed, so that every level has one above it.
        risks = [*self._alarm.probability_under(0.5, self._allowed), 0.0]
        missing = observation.failures or (self._changes.retreated and self._any_trials)
        if missing and risks[here] > self._alarm_risk:
            self._alarmed_at = self._changes.seconds
            return Step(-1, "overload_likely")
        if not observation.trials:
            return NO_TRIALS
        success, utility = self._skill.success(level), self._utility(self._allowed)
        step = self._step_if_disengaged(observation, here, success, utility)
        step = step or self._step_by_utility(here, success, utility)
        if step.direction > 0 and not self._safe_to_go_up(risks[here + 1]):
            return Step(0, "faster_is_risky", {"success": percent(success)}, step.used_eeg)
        insisted = self._evidence.insists_on_faster and success >= _BEARABLE
        hold = _HOLD_IF_INSISTED_SECONDS if insisted else _HOLD_AFTER_SLOW_SECONDS
        if step.direction < 0 and self._changes.seconds - self._said_slow_at - 0.5 < hold:
            return Step(0, "recently_said_too_slow")
        return step

    def _step_if_disengaged(self, played: Observation, here: int, success: float, utility: np.ndarray) -> Step | None:
        """Return IDOL's step, unless what is known of the player speaks clearly against it."""
        if not self._lapses.disengaged or self.setting.eeg is None:
            return None
        just_now = played.successes / played.trials
        # A flow model reads low above the preferred speed too, so it shows boredom only until the first step down.
        if min(success, just_now) >= _SUCCEEDING and (self.setting.eeg.kind == "task" or not self._changes.retreated):
            step = Step(1, "bored", {"success": percent(success)}, True)
        elif max(success, just_now) < _FAILING:
            step = Step(-1, "disengaged_failing", {"success": percent(success)}, True)
        else:
            return None
        if step.direction > 0 and self._changes.seconds_at_level < self._overspent_seconds:
            return None
        there = here + step.direction
        if there in range(len(utility)) and utility[there] + _DISENGAGED_BONUS - utility[here] > self._changes.cost:
            return step
        return None

    @property
    def _evidence(self) -> AnswerEvidence:
        return self._answers.evidence

    @property
    def _few_trials(self) -> bool:
        return self._trials <= _FEW_TRIALS_PER_SECOND * self._seconds + 1e-9

    @property
    def _alarm_risk(self) -> float:
        """Return the probability of overload at which to step down.

        With few trials, proof takes too long, so false alarms are accepted. They cost more once the answers have shown
        where the player wants to be, and such a player also knows how to ask for a slower pace.
        """
        if not self._few_trials:
            return _ALARM_RISK
        return _ALARM_RISK_FEW + self._evidence.informed * (_ALARM_RISK_FEW_ANSWERED - _ALARM_RISK_FEW)

    def _safe_to_go_up(self, risk: float) -> bool:
        if self._alarmed_at < 0:
            return risk < _CLIMBING_RISK
        wait = _RETURN_SECONDS * self._few_trials * (1 - self._evidence.informed)
        return risk < _RETURN_SHARE * self._alarm_risk and self._changes.seconds - self._alarmed_at >= wait

    def _too_hard_to_go_up(self, observation: Observation) -> bool:
        next_level = self.setting.within(observation.level + 1)
        # Before any trials, the start level is only a guess, and the player knows better.
        return self._any_trials and self._skill.success(next_level) < _LEAST_ASKED_SUCCESS

    @property
    def _overspent_seconds(self) -> float:
        """Return the extra wait before a step up. It does not keep players from the level that they asked for."""
        return _OVERSPENT_SECONDS * self._changes.overspent * (1 - self._evidence.informed)

    def _settle_seconds(self, levels_to_climb: int) -> float:
        if levels_to_climb >= 2 and self._changes.seconds + 0.5 >= SETTLE_SECONDS and not self._changes.overspent:
            return 0.0
        return SETTLE_SECONDS + self._overspent_seconds

    @property
    def _information_value(self) -> float:
        share = _EXPLORATION_WITH_FEW_TRIALS if self._few_trials else 1.0
        if self._evidence.answers:
            share *= _EXPLORATION_WITH_ANSWERS * min(1.0, 2 * (1 - self._evidence.concentration))
        return share * super()._information_value

    def _utility(self, log_speeds: np.ndarray) -> np.ndarray:
        eeg = widened(self._preference.likelihood)
        eeg /= self._skill.slopes @ ANSWERED_PRIOR @ eeg
        doubted = _EEG_SHOWS_PREFERENCE * eeg + _EEG_FOLLOWS_SPEED * eeg[-1] + _EEG_SHOWS_NOTHING
        belief = ANSWERED_PRIOR * self._evidence.likelihood * doubted
        belief /= belief.sum(axis=1, keepdims=True)
        utility = expected_utility(log_speeds, self._skill, ANSWERED_PREFERENCES, belief)
        excess_risk = np.maximum(self._skill.probability_under(_FLOOR, log_speeds) - _FLOOR_RISK, 0)
        utility -= _FLOOR_COST * (1 - self._evidence.asks_for_brisk) * excess_risk
        return utility - _GENTLE_TILT * log_speeds if self._few_trials and not self._evidence.answers else utility

    @property
    def _evidence_code(self) -> str:
        code = super()._evidence_code
        return self._evidence.code or (f"{code}_unconfirmed" if code.endswith("brisk") else code)

    def _learned(self) -> dict[str, Any]:
        if answers := self._evidence.answers:
            seconds = round(self._answers.seconds_since_answer)
            self._memory = replace(self._memory, answers=answers, seconds_since_answer=seconds)
        learned, earlier = super()._learned(), self._memory
        if self._any_trials and earlier.skill is not None and earlier.ladder == learned["ladder"]:
            learned["skill"] = round(earlier.skill + _TODAYS_SHARE * (learned["skill"] - earlier.skill), 4)
        return learned

    def _recall(self, learned: Mapping[str, Any], source: str) -> bool:
        if source != self.name:
            # The preference that `flow` stored came from EEG alone, which may have followed the eyes or the speed.
            learned = {key: learned.get(key) for key in ("ladder", "skill", "slopes")}
        restored = super()._recall(learned, source)
        self._alarm.belief = self._skill.belief.copy()
        self._answers = AnswerLog(self._memory.answers or (), self._memory.seconds_since_answer or 0)
        return restored or bool(self._memory.answers)
