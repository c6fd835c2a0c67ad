"""Controllers that ignore the player: the comparisons of a study."""

from collections.abc import Sequence

from bci.control.base import Controller, Setting, Step, towards
from bci.control.messages import Observation


class Fixed(Controller):
    name = "fixed"

    def _decide(self, observation: Observation) -> Step:
        return Step(0, "The level is fixed for this session")


class Yoked(Controller):
    """Replays another session's levels, as a sham: the same changes, with no bearing on this player."""

    name = "yoked"

    def __init__(self, setting: Setting, decisions: Sequence[int]) -> None:
        super().__init__(setting)
        self._decisions = iter(decisions)

    def _decide(self, observation: Observation) -> Step:
        target = next(self._decisions, None)
        if target is None:
            return Step(0, "The session being followed has ended")
        return Step(towards(target, observation.level), "Following the levels of another session")
