"""These controllers ignore the player, and serve as the control conditions of a study."""

from collections.abc import Sequence

from bci.control.base import Setting, Step, SteppingController, towards
from bci.control.messages import Observation


class Fixed(SteppingController):
    """The fixed controller stays at the start level."""

    name = "fixed"

    def _step(self, observation: Observation) -> Step:
        return Step(0, "fixed")


class Yoked(SteppingController):
    """The yoked controller is a sham that replays another session's levels, whatever this player does."""

    name = "yoked"

    def __init__(self, setting: Setting, decisions: Sequence[int]) -> None:
        super().__init__(setting)
        self._decisions = iter(decisions)

    def _step(self, observation: Observation) -> Step:
        if observation.pace and not observation.seconds:  # An answer between stretches must not use up a step.
            return Step(0, "yoked")
        target = next(self._decisions, None)
        if target is None:
            return Step(0, "yoked_ended")
        return Step(towards(target, observation.level), "yoked")
