"""The partially ordered set master (Missura and Gärtner 2011), on a ladder."""

import numpy as np
from numpy.typing import ArrayLike

from bci.control.base import Controller, Setting, Step, towards
from bci.control.messages import Observation
from bci.control.verdicts import NO_TRIALS, Tally, Thresholds

THRESHOLDS = Thresholds(too_easy=0.88, too_hard=0.62, seconds=30, trials=12)
BETA = 0.3
_LEAST_WEIGHT = 1e-9  # so that no level is ruled out for ever


class PosmRule:
    """The pure rule: a weight for each level, cut by `beta` whenever a verdict speaks against the level."""

    def __init__(self, weights: ArrayLike, beta: float = 0.5) -> None:
        self._weights, self._beta = np.array(weights, dtype=float), beta

    def choice(self) -> int:
        """The level that maximises the smaller of the weights at and below it, and at and above it."""
        smaller = np.minimum(np.cumsum(self._weights), np.cumsum(self._weights[::-1])[::-1])
        return int(np.argmax(smaller >= smaller.max() * (1 - 1e-12))) + 1  # a tie goes to the easier

    def judge(self, level: int, verdict: int) -> None:
        """`verdict` is +1 if `level` was too easy, −1 if it was too hard and 0 if it was right."""
        if verdict:
            self._weights[slice(level) if verdict > 0 else slice(level - 1, None)] *= self._beta
            self._weights = np.maximum(self._weights / self._weights.max(), _LEAST_WEIGHT)


class Posm(Controller):
    """The rule, centred on the start level, stepping one level towards its choice."""

    name = "posm"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._tally = Tally(THRESHOLDS)
        self._rule = PosmRule(_centred(setting), BETA)

    def _decide(self, observation: Observation) -> Step:
        self._tally.add(observation)
        if not observation.trials:
            return NO_TRIALS
        verdict = self._tally.verdict()
        rung = self.setting.within(observation.level) - self.setting.lowest + 1
        if verdict.direction:
            self._rule.judge(rung, verdict.direction)
            self._tally.clear()  # each trial counts towards one verdict
        direction = towards(self._rule.choice(), rung)
        if direction == verdict.direction:
            return verdict
        favoured = self._rule.choice() + self.setting.lowest - 1
        return Step(direction, f"{verdict.grounds}, and the session so far points to level {favoured}")


def _centred(setting: Setting) -> np.ndarray:
    """Weights for the allowed levels that fall away from the start level, with as much below it as above."""
    distance = np.arange(setting.lowest, setting.highest + 1) - setting.start
    weights = 0.7 ** np.abs(distance)
    for side in (distance < 0, distance > 0):
        weights[side] /= weights[side].sum() / 0.9  # under 1, so that the start wins at either end too
    return weights
