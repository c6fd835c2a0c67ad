"""This module defines what every game offers to sessions, bots and views."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol, runtime_checkable

TICK_RATE = 60
"""The rules step this many times per second. Rules never see a frame time, so seed and inputs decide every count."""

FIELD_WIDTH, FIELD_HEIGHT = 1920, 1080
"""Rules and pointers measure the playing field in these units. Views scale it to the window."""


class Controls(NamedTuple):
    """This record holds the controls during one tick. They are whole numbers, so that a log replays them exactly."""

    x: int | None = None
    """A mouse, finger or hand points here. It is None while keys or a stick steer."""
    y: int | None = None
    dx: int = 0
    """Keys or a stick give from −100 (left) to 100 (right)."""
    dy: int = 0
    """Keys or a stick give from −100 (up) to 100 (down)."""
    press: bool = False
    """The main button is down, or the hand is closed. The briefest click lasts one tick."""


@dataclass(frozen=True)
class Outcome:
    """An outcome is something that happened in a game. A note is logged, shown and heard, but not counted."""

    kind: Literal["success", "failure", "penalty", "note"]
    name: str
    detail: Mapping[str, Any] = field(default_factory=dict)
    """The detail is logged, so JSON must be able to hold it."""


@dataclass(frozen=True)
class Assists:
    """Assists are help that changes the task, so they are logged."""

    smoothing: int = 0
    """The pointer is steadied against tremor by this grade: 0 (off), 1 or 2."""
    colour_safe: bool = False


@dataclass(frozen=True)
class BotTraits:
    """These traits say how well a simulated player plays."""

    skill: float
    """The bot succeeds 80 % of the time at this level of the standard ladder."""
    tremor: float = 0.0
    """The hand shakes with this amplitude, in field units."""
    slowness: float = 1.0
    """The reaction delay is multiplied by this factor."""


class Activity(Protocol):
    """An activity is anything that runs tick by tick on `Controls`."""

    @property
    def done(self) -> bool:
        """Say whether a run of its own length is over. Open-ended play is never done."""

    def step(self, controls: Controls) -> Sequence[Outcome]: ...


class Game(Activity, Protocol):
    """A game is an activity with levels."""

    @property
    def level(self) -> int: ...

    def set_level(self, level: int) -> None:
        """Move to `level`, eased in and unannounced."""

    def wind_down(self) -> None:
        """Start no new trials, and become `done` once those in sight are settled."""


@runtime_checkable
class Steadiable(Protocol):
    """A game with this method can change its steadying between two ticks."""

    def set_smoothing(self, smoothing: int) -> None: ...


@runtime_checkable
class GainsRules(Protocol):
    """A game of this kind has rules that its practice leaves out, because only higher levels have them."""

    later_rules: tuple[str, ...]

    @property
    def coming_rules(self) -> Sequence[str]:
        """Name those that the next trial may need. There are none at a moment when play should not be broken off."""


class Bot(Protocol):
    """A bot is a simulated player."""

    skill: float
    """The skill may be changed between ticks, to imitate warming up and tiring."""

    def act(self, activity: Any) -> Controls:
        """Return the controls for the next tick, from what a player could see."""
