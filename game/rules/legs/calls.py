"""This module defines the leg of selective attention, in which the player takes only the rings that are called for."""

from game.rules.base import Outcome
from game.rules.legs.course import EMBLEMS, Call, Choices, Course, Gate, LegLevel, Ring
from game.rules.legs.describing import describe_leg
from game.rules.settings import Share

_READING_SECONDS = 1.5


class CallsLevel(LegLevel, frozen=True, kw_only=True):
    """This record holds the settings of one level of the attention leg."""

    choices: Choices = 2
    one_colour: Share = 0.0
    """At this share of the gates all emblems have one colour, so that the right one does not stand out."""
    square_lures: Share = 0.0
    """At this share of the gates the called emblem also hangs in a square ring, so that both features matter."""


def _lesson(choices: int, square_lures: float = 0) -> CallsLevel:
    return CallsLevel(speed=0.5, seconds=3.6, choices=choices, square_lures=square_lures)


class CallsCourse(Course):
    """This course keeps one call for the whole leg: one emblem, in a round ring."""

    PRACTICE = (*[(_lesson(2), "call")] * 2, *[(_lesson(3), "call")] * 2, *[(_lesson(3, 1), "round")] * 2)

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._call = Call(self.pick(EMBLEMS), "round")
        self._begun = False

    def lay(self, level: CallsLevel, after: float) -> Gate:
        radius, called, coloured = level.ring_radius, self._call.emblem, not self.chance(level.one_colour)
        others = self.shuffled([emblem for emblem in EMBLEMS if emblem != called])
        lures = [Ring(0, radius, emblem, "round", coloured, "wrong_emblem") for emblem in others[: level.choices - 1]]
        if square_lure := self.chance(level.square_lures):
            lures[0] = Ring(0, radius, called, "square", coloured, "wrong_frame")
        at = after + self.SPACING + (0 if self._begun else self.distance_of(_READING_SECONDS, level))
        gate = self.gate_of(at, Ring(0, radius, called, "round", coloured), lures)
        gate.call = self._call
        gate.facts = {"call": str(self._call), "choices": level.choices, "conflict": square_lure}
        if not self._begun:
            gate.news, self._begun = Outcome("note", "call", {"call": str(self._call)}), True
        return gate


DESCRIPTION = describe_leg("calls", "attention", CallsLevel, CallsCourse)
