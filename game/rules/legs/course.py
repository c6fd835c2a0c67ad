"""This module defines the rings and gates of a leg, and what every kind's course has in common.

A course is laid in distance, and no ring is further above or below the last than it is ahead of it. The plane can
always climb that steeply, so a course stays flyable whatever happens to the level after it was laid.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, TypeVar

from msgspec import Meta

from game.rules.base import TICK_RATE, Outcome
from game.rules.plane.course import SkyObject
from game.rules.settings import Level, Tempo

T = TypeVar("T")

EMBLEMS = ("star", "heart", "moon")
LANES = {2: (390, 750), 3: (320, 590, 860)}
"""The rings of a gate hang at these heights, by their number. The sky above them is left for the call."""
_MOST_REPEATS = 4


class LegLevel(Level, frozen=True, kw_only=True):
    """This record holds the settings that the levels of every kind of leg have."""

    seconds: Annotated[float, Meta(ge=0.5, le=10)]
    """This much time passes from one gate to the next."""
    ring_radius: Annotated[int, Meta(ge=60, le=134)] = 125
    tempo: Tempo = 1.0


Choices = Annotated[int, Meta(ge=2, le=3)]


class Call(NamedTuple):
    """A call names the rings to take, by their emblem, their frame or both."""

    emblem: str | None
    frame: str | None

    def __str__(self) -> str:
        return " ".join(part for part in self if part)


class ChartRoute(NamedTuple):
    """A route is the sequence of lanes to remember. It is shown while the plane flies between two distances."""

    lanes: tuple[int, ...]
    choices: int
    shown_from: float
    shown_until: float


@dataclass(slots=True)
class Ring:
    """A ring is one of the choices at a gate."""

    y: float
    radius: int
    emblem: str | None = None
    frame: str = "round"
    coloured: bool = True
    """The emblem has its own colour. Otherwise only its shape tells it from the others."""
    error: str = "wrong_ring"
    """This kind of error is logged if the ring is taken and is not the right one."""


@dataclass(slots=True)
class Gate:
    """A gate is one trial: the rings that the plane reaches at the same moment, of which one at most is right."""

    at: float
    """The plane is level with it after flying this distance."""
    rings: list[Ring]
    wanted: int | None
    """This is the index of the right ring, or None if the right thing is to take none."""
    facts: dict[str, Any] = field(default_factory=dict)
    """These are logged with the gate's outcome."""
    news: Outcome | None = None
    """This note is given when the gate becomes the next one."""
    call: Call | None = None
    call_hidden: bool = False
    route: ChartRoute | None = None
    warning: float | None = None
    """Its emblems appear only this many seconds before the plane arrives."""
    balloon: SkyObject | None = None
    joined: bool = False
    """It continues the figure of the gate before it."""
    timed: bool = True
    """The time that the player takes to reach a ring here is worth logging."""
    stunts: tuple[str, ...] = ("loop", "roll")
    """These stunts may follow the gate without getting in the way of the next."""
    lesson: str | None = None
    """In a practice, this names the coach's advice."""
    level: int = 0
    revealed: int | None = 0
    """Its emblems appeared at this tick. It is None while they are hidden."""
    state: Literal["ahead", "right", "wrong", "withdrawn"] = "ahead"
    taken: int | None = None
    settled: int = 0
    """It stopped being ahead at this tick."""

    def ring_at(self, y: float) -> int | None:
        """Return the index of the ring that a plane at this height would pass through."""
        for index, ring in enumerate(self.rings):
            if abs(y - ring.y) <= ring.radius:
                return index
        return None


def height_name(y: float) -> str:
    """Return the part of the sky that a height lies in, as outcomes log it."""
    return "upper" if y < 480 else "lower" if y > 680 else "middle"


class Course(ABC):
    """A course lays the gates of one kind of leg, one at a time, from a seed."""

    SPACING: ClassVar[int] = 660
    """Gates are this far apart, unless the course leaves room for something between them."""
    LATER_RULES: ClassVar[tuple[str, ...]] = ()
    """Higher levels add these rules, which the practice leaves out."""
    STUNT_RUN: ClassVar[int] = 5
    """Each run of this many right choices earns a stunt."""
    PRACTICE: ClassVar[Sequence[tuple[LegLevel, str]]]
    """A practice has one gate for each of these levels, with the name of the coach's advice for it."""

    def __init__(self, seed: int) -> None:
        # Only random() is promised to stay the same in every Python, so every draw below is made from it.
        self._random = Random(seed).random
        self._lanes: list[int] = []

    @abstractmethod
    def lay(self, level: Any, after: float) -> Gate:
        """Return the next gate. `after` is the distance of the one before it, or of the start."""

    def stride(self, level: LegLevel) -> float:
        """Return the distance that the plane flies per tick at a level."""
        return self.SPACING / level.seconds / TICK_RATE

    def distance_of(self, seconds: float, level: LegLevel) -> float:
        return seconds / level.seconds * self.SPACING

    def chance(self, share: float) -> bool:
        return self._random() < share

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]

    def shuffled(self, options: Sequence[T]) -> list[T]:
        return sorted(options, key=lambda _: self._random())

    def draw_lane(self, choices: int) -> int:
        """Return the right ring's lane. Only long repeats are ruled out, since any pattern could be flown by rote."""
        stale = self._lanes[:1] if len(self._lanes) == _MOST_REPEATS and len(set(self._lanes)) == 1 else []
        lane = self.pick([lane for lane in range(choices) if lane not in stale])
        self._lanes = [*self._lanes, lane][-_MOST_REPEATS:]
        return lane

    def gate_of(self, at: float, right: Ring, lures: Sequence[Ring]) -> Gate:
        """Return a gate whose rings, which need no height yet, are put into lanes at random."""
        rings, wanted = self.shuffled(lures), self.draw_lane(len(lures) + 1)
        rings.insert(wanted, right)
        for ring, y in zip(rings, LANES[len(rings)], strict=True):
            ring.y = y
        return Gate(at, rings, wanted)
