"""This module defines the leg of task switching, in which the call changes on a signal."""

from typing import Annotated

from msgspec import Meta

from game.rules.base import Outcome
from game.rules.legs.bot import LegBot
from game.rules.legs.course import EMBLEMS, Call, Choices, Course, Gate, LegLevel, Ring
from game.rules.legs.describing import describe_leg

_FRAMES = ("round", "square")
_AGREEING = 0.25
"""When the rule has changed between emblems and frames, both calls lead to the same ring at this share of gates."""
_READING_SECONDS = 1.5


class SwitchLevel(LegLevel, frozen=True, kw_only=True):
    """This record holds the settings of one level of the switching leg."""

    choices: Choices = 2
    shortest_call: Annotated[int, Meta(ge=1, le=30)] = 5
    longest_call: Annotated[int, Meta(ge=1, le=30)] = 8
    """A call lasts from `shortest_call` to this many gates, so that the signal cannot be foreseen."""
    signal_seconds: Annotated[float, Meta(ge=0, le=10)] = 1.5
    """The first gate of a new call comes this much later than usual."""
    frames: bool = False
    """The call alternates between an emblem and a shape of ring, instead of between emblems."""
    hide_call: bool = False
    """The call is shown only until its second gate, and after a mistake."""

    def __post_init__(self) -> None:
        if self.longest_call < self.shortest_call:
            raise ValueError("longest_call is less than shortest_call. Make it at least as large.")


def _lesson(frames: bool = False) -> SwitchLevel:
    return SwitchLevel(speed=0.5, seconds=3.6, shortest_call=2, longest_call=2, frames=frames)


class SwitchCourse(Course):
    """This course changes its call every few gates. A ring that answers the old call is then still on offer."""

    LATER_RULES = ("hidden_call",)
    PRACTICE = (
        *[(_lesson(), "call")] * 2,
        *[(_lesson(), "changed")] * 2,
        *[(_lesson(frames=True), "frame")] * 2,
        *[(_lesson(frames=True), "changed")] * 2,
    )

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._call: Call | None = None
        self._old = Call(self.pick(EMBLEMS), None)
        self._age = self._length = 0
        self._frames_seen = False

    def lay(self, level: SwitchLevel, after: float) -> Gate:
        first, at = self._call is None, after + self.SPACING
        if self._call is None or self._age >= self._length:
            self._call = self._change_call(level)
            at += self.distance_of(_READING_SECONDS if first else level.signal_seconds, level)
        call = self._call
        right, lures = self._rings(level, call)
        gate = self.gate_of(at, right, lures)
        if self._age == 0:
            gate.news = Outcome("note", "call", {"call": str(call)})
        gate.call, gate.call_hidden = call, level.hide_call and self._age > 1
        gate.facts = {
            "call": str(call),
            "choices": level.choices,
            "switched": self._age == 0 and not first,
            "conflict": any(lure.error == "old_call" for lure in lures),
        }
        self._age += 1
        if self._age == self._length:
            gate.stunts = ()  # A stunt would distract from the signal.
        return gate

    def _change_call(self, level: SwitchLevel) -> Call:
        self._age, self._length = 0, self.pick(range(level.shortest_call, level.longest_call + 1))
        last = self._call or self._old
        self._old = self._call or Call(None, None)
        if level.frames and last.emblem:
            # After a spell of round rings only, "round" would not be heard as a new rule.
            return Call(None, "square" if not self._frames_seen else self.pick(_FRAMES))
        return Call(self.pick([emblem for emblem in EMBLEMS if emblem != last.emblem]), None)

    def _rings(self, level: SwitchLevel, call: Call) -> tuple[Ring, list[Ring]]:
        """Return the right ring and its lures, of which the first usually answers the old call."""
        old = self._old
        self._frames_seen |= call.frame is not None
        frames = _FRAMES if call.frame or old.frame else _FRAMES[:1]
        looks = [(emblem, frame) for emblem in EMBLEMS for frame in frames]
        agreeing = bool(call.frame or old.frame) and any(old) and self.chance(_AGREEING)

        def ring(called: bool, answers_old: bool) -> Ring:
            fitting = [look for look in looks if _answers(look, call) == called and _answers(look, old) == answers_old]
            emblem, frame = self.pick(fitting)
            return Ring(0, level.ring_radius, emblem, frame, error="old_call" if answers_old else "wrong_ring")

        lures = [ring(False, any(old) and not agreeing), *[ring(False, False) for _ in range(level.choices - 2)]]
        return ring(True, agreeing), lures


def _answers(look: tuple[str, str], call: Call) -> bool:
    return look[0] == call.emblem or look[1] == call.frame


class SwitchBot(LegBot):
    """This bot errs most at the first gate after a signal."""

    def error_weight(self, gate: Gate) -> float:
        return 1.7 if gate.facts["switched"] else 0.75


DESCRIPTION = describe_leg("switch", "switching", SwitchLevel, SwitchCourse, SwitchBot)
