"""The baseline: performance alone."""

from bci.control.base import Controller, Setting, Step
from bci.control.messages import Observation
from bci.control.verdicts import NO_TRIALS, Tally, Thresholds

THRESHOLDS = Thresholds(too_easy=0.88, too_hard=0.62, seconds=20, trials=10)


class Staircase(Controller):
    """Up when success is high, down when it is low."""

    name = "staircase"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._tally = Tally(THRESHOLDS)

    def _decide(self, observation: Observation) -> Step:
        self._tally.add(observation)
        return self._tally.verdict() if observation.trials else NO_TRIALS
