"""This module defines the leg of holding back, in which the player takes every ring but those marked with a cross."""

from typing import Annotated

from msgspec import Meta

from game.rules.legs.bot import LegBot
from game.rules.legs.course import EMBLEMS, Course, Gate, LegLevel, Ring
from game.rules.legs.describing import describe_leg
from game.rules.settings import Share

MARK = "cross"
_HEIGHTS = range(320, 861, 45)
_LEAST_STEP, _MOST_STEP = 170, 330
"""Each ring is out of reach from the middle of the last, so taking it needs a move and leaving it needs none."""
_MOST_MARKED_IN_A_ROW = 3


class MarkedLevel(LegLevel, frozen=True, kw_only=True):
    """This record holds the settings of one level of the leg of holding back."""

    marked: Share = 0.43
    """Each ring is marked with this probability. With fewer marks, a player who took every ring would score well."""
    late: Share = 0.0
    """This share of the emblems appears only when the plane is close, and perhaps already on its way."""
    warning_seconds: Annotated[float, Meta(ge=0.5, le=10)] = 2.0
    """A late emblem appears this long before the plane arrives."""
    decoys: Share = 0.0
    """This share of the unmarked rings has a harmless emblem, so that a sign must be read and not just noticed."""


def _lesson(marked: float = 0, late: float = 0, decoys: float = 0) -> MarkedLevel:
    return MarkedLevel(speed=0.5, seconds=3.4, marked=marked, late=late, decoys=decoys, warning_seconds=2.2)


class MarkedCourse(Course):
    """This course lays single rings, some of them marked."""

    PRACTICE = (
        *[(_lesson(), "take")] * 2,
        (_lesson(marked=1), "leave"),
        (_lesson(decoys=1), "decoy"),
        (_lesson(marked=1, late=1), "late"),
        (_lesson(), "take"),
    )

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._y = 540
        self._marked_in_a_row = 0

    def lay(self, level: MarkedLevel, after: float) -> Gate:
        self._y = self.pick([y for y in _HEIGHTS if _LEAST_STEP <= abs(y - self._y) <= _MOST_STEP])
        marked = self.chance(level.marked) and self._marked_in_a_row < _MOST_MARKED_IN_A_ROW
        self._marked_in_a_row = self._marked_in_a_row + 1 if marked else 0
        emblem = MARK if marked else self.pick(EMBLEMS) if self.chance(level.decoys) else None
        late = emblem is not None and self.chance(level.late)
        ring = Ring(self._y, level.ring_radius, emblem, error="took_marked")
        facts = {"marked": marked, "late": late, "decoy": emblem is not None and not marked}
        warning = level.warning_seconds if late else None
        return Gate(after + self.SPACING, [ring], None if marked else 0, facts, warning=warning)


class MarkedBot(LegBot):
    """This bot fails to hold back far more often than it holds back needlessly."""

    def error_weight(self, gate: Gate) -> float:
        return 1.9 if gate.facts["marked"] else 0.4


DESCRIPTION = describe_leg("marked", "holding_back", MarkedLevel, MarkedCourse, MarkedBot)
