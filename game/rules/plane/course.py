"""This module lays out rings and balloons.

The layout is in distance, not time, and no climb is steeper than the plane can fly at any speed. So a course stays
flyable whatever happens to the level after it was laid.
"""

from dataclasses import dataclass
from math import sqrt
from random import Random
from typing import Annotated, Literal

from msgspec import Meta

from game.rules.settings import Level, Share

SPACING = 440
"""Rings are this far apart."""
HIGHEST, LOWEST = 200, 890
"""Rings lie between these heights."""
RING_RADIUS = 110
BALLOON_REACH = (110, 82)
"""The plane hits a balloon when its middle is inside this ellipse, which is a little smaller than both pictures."""
_CLEARANCE = 42
_BALLOON_BAND = (140, 950)


class PlaneLevel(Level, frozen=True, kw_only=True):
    """This record holds the settings of one level of the stunt plane, which levels/plane/standard.toml explains."""

    speed: Annotated[float, Meta(ge=0.1, le=20)]
    ring_radius: Annotated[int, Meta(ge=60, le=150)] = RING_RADIUS
    climb: Annotated[int, Meta(ge=50, le=310)] = 310
    balloons: Share = 0.7


@dataclass(slots=True)
class SkyObject:
    """A sky object is a ring or a balloon."""

    at: float
    """The plane is level with it after flying this distance."""
    y: float
    radius: int = 0
    state: Literal["ahead", "touched", "passed", "withdrawn"] = "ahead"
    settled: int = 0
    """It stopped being ahead at this tick."""


class Course:
    """A course lays one ring after another from a seed."""

    def __init__(self, seed: int, first_at: float, start_y: float) -> None:
        self._random = Random(seed)
        self.next_at, self._y = first_at, start_y
        self._begun = False

    def lay(self, level: PlaneLevel) -> tuple[SkyObject, SkyObject | None]:
        """Return the next ring, and any balloon on the way to it."""
        # Only random() is promised to stay the same in every Python. Each ring takes the same number of draws,
        # so that the level does not change what later rings draw.
        size, way, chance, side, slack = (self._random.random() for _ in range(5))
        least, most = 0.4 * level.climb, level.climb * (0.4 + 0.6 * size)
        # A climb is cut short at the edge of the band. If it turned back instead, rings would crowd the middle.
        up, down = min(most, self._y - HIGHEST), min(most, LOWEST - self._y)
        rise = down if up < least or (way < 0.5 and down >= least) else -up
        ring = SkyObject(self.next_at, self._y + rise, level.ring_radius)
        wanted = self._begun and chance < level.balloons
        balloon = _balloon_before(ring, rise, side < 0.5, slack) if wanted else None
        self.next_at, self._y, self._begun = ring.at + SPACING, ring.y, True
        return ring, balloon


def _balloon_before(ring: SkyObject, rise: float, for_the_late: bool, slack: float) -> SkyObject:
    """Place a balloon in the way of a pilot who is late or overshoots, never of one who heads for the ring."""
    wide, high = BALLOON_REACH
    way, margin = (1 if rise > 0 else -1), _CLEARANCE + 40 * slack
    sweep = rise / SPACING * wide
    late = ring.y - rise / 2 - way * (sqrt(high * high + sweep * sweep) + margin)
    over = ring.y + way * (high + margin)
    first, second = (late, over) if for_the_late else (over, late)
    return SkyObject(ring.at - SPACING / 2, first if _BALLOON_BAND[0] <= first <= _BALLOON_BAND[1] else second)
