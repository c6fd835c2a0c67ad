"""POSM is the partially ordered set master of Missura and Gärtner (2011), here on a ladder of levels."""

import numpy as np
from numpy.typing import ArrayLike

from bci.control.base import AdaptiveController, Setting, Step, towards
from bci.control.messages import PACES, Observation
from bci.control.staircase import NO_TRIALS, Tally, Thresholds

THRESHOLDS = Thresholds(too_easy=0.88, too_hard=0.62, seconds=30, trials=12)
BETA = 0.3
_LEAST_WEIGHT = 1e-9  # so that no level is ruled out for ever


class PosmRule:
    """The pure rule keeps a weight for each level, and multiplies it by `beta` when a verdict speaks against it."""

    def __init__(self, weights: ArrayLike, beta: float = 0.5) -> None:
        self._weights, self._beta = np.array(weights, dtype=float), beta

    def choice(self) -> int:
        """Return the level that maximises the smaller of the weights at and below it, and at and above it."""
        smaller = np.minimum(np.cumsum(self._weights), np.cumsum(self._weights[::-1])[::-1])
        return int(np.argmax(smaller >= smaller.max() * (1 - 1e-12))) + 1  # a tie goes to the easier

    def judge(self, level: int, verdict: int) -> None:
        """Apply a verdict on `level`: +1 if it was too easy, −1 if it was too hard and 0 if it was right."""
        if verdict:
            self._weights[slice(level) if verdict > 0 else slice(level - 1, None)] *= self._beta
            self._weights = np.maximum(self._weights / self._weights.max(), _LEAST_WEIGHT)


class Posm(AdaptiveController):
    """The POSM controller centres the rule on the start level, and steps one level towards the rule's choice."""

    name = "posm"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._tally = Tally(THRESHOLDS)
        self._rule = PosmRule(_centred_weights(setting), BETA)

    def _decide(self, observation: Observation) -> Step:
        self._tally.add(observation)
        rung = self.setting.within(observation.level) - self.setting.lowest + 1
        if observation.pace:
            self._rule.judge(rung, 1 - PACES.index(observation.pace))
        if not observation.trials:
            return NO_TRIALS
        verdict = self._tally.verdict()
        if verdict.direction:
            self._rule.judge(rung, verdict.direction)
            self._tally.clear()  # each trial counts towards one verdict
        direction = towards(self._rule.choice(), rung)
        if direction == verdict.direction:
            return verdict
        favoured = self._rule.choice() + self.setting.lowest - 1
        return Step(
            direction, "session_points_elsewhere", {**verdict.values, "grounds": verdict.code, "favoured": favoured}
        )


def _centred_weights(setting: Setting) -> np.ndarray:
    """Return weights for the allowed levels that fall away from the start level, with as much below it as above."""
    distance = np.arange(setting.lowest, setting.highest + 1) - setting.start
    weights = 0.7 ** np.abs(distance)
    for side in (distance < 0, distance > 0):
        weights[side] /= weights[side].sum() / 0.9  # under 1, so that the start wins at either end too
    return weights
