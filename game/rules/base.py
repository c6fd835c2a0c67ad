"""What every game offers to sessions, bots and views."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

TICK_RATE = 60
"""Steps a second. Rules never see a frame time, so seed and inputs decide every count."""

FIELD_WIDTH, FIELD_HEIGHT = 1920, 1080
"""The playing field, in the units of rules and pointers. Views scale it to the window."""


class Controls(NamedTuple):
    """The controls during one tick. They are whole numbers, so that a log replays them exactly."""

    x: int | None = None
    """Where a mouse, finger or hand points; None while keys or a stick steer."""
    y: int | None = None
    dx: int = 0
    """Keys or stick, from −100 (left) to 100."""
    dy: int = 0
    """Keys or stick, from −100 (up) to 100."""
    press: bool = False
    """The main button is down, or the hand is closed. The briefest click lasts one tick."""


@dataclass(frozen=True)
class Outcome:
    """Something that happened in a game. A note is logged, shown and heard, but not counted."""

    kind: Literal["success", "failure", "penalty", "note"]
    name: str
    detail: Mapping[str, Any] = field(default_factory=dict)
    """JSON-ready."""


@dataclass(frozen=True)
class Assists:
    """Help that changes the task, and so is logged."""

    smoothing: int = 0
    """Steadying against tremor: 0 (off), 1 or 2."""
    colour_safe: bool = False


@dataclass(frozen=True)
class BotTraits:
    skill: float
    """The level of the standard ladder at which the bot succeeds 80 % of the time."""
    tremor: float = 0.0
    """The amplitude of a hand tremor, in field units."""
    slowness: float = 1.0
    """Multiplies the reaction delay."""


class Activity(Protocol):
    """Anything that runs tick by tick on `Controls`."""

    @property
    def done(self) -> bool:
        """True once a run of its own length is over. Open-ended play is never done."""

    def step(self, controls: Controls) -> Sequence[Outcome]: ...


class Game(Activity, Protocol):
    @property
    def level(self) -> int: ...

    def set_level(self, level: int) -> None:
        """Move to `level`, eased in and unannounced."""

    def wind_down(self) -> None:
        """Start no new trials, and become `done` once those in sight are settled."""


class Bot(Protocol):
    skill: float
    """May be changed between ticks, to imitate warming up and tiring."""

    def act(self, activity: Any) -> Controls:
        """The controls for the next tick, from what a player could see."""
