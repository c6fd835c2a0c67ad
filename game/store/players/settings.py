"""What is set for a player: comfort, prescription and calibration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from game.errors import GameError
from game.rules.base import Assists
from game.rules.registry import DEFAULT_GAME

MODES = ("adaptive", "performance", "fixed", "yoked")
MAX_MINUTES = 24 * 60


class Stored:
    """A dataclass that is kept as a JSON object."""

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        names = {each.name for each in fields(cls)}  # type: ignore[arg-type]
        return cls(**{name: value for name, value in dict(content).items() if name in names})


def _require(name: str, value: float, lowest: float, highest: float) -> None:
    if not lowest <= value <= highest:
        raise GameError(f"The {name} is {value}. Choose a value from {lowest} to {highest}.")


@dataclass(frozen=True)
class Comfort(Stored):
    text_scale: float = 1.0
    reduced_motion: bool = False
    volume: float = 0.7
    smoothing: int = 0
    colour_safe: bool = False
    fast_drop: bool = False

    def __post_init__(self) -> None:
        _require("text size", self.text_scale, 1, 2)
        _require("volume", self.volume, 0, 1)
        _require("smoothing", self.smoothing, 0, 2)

    @property
    def assists(self) -> Assists:
        return Assists(self.smoothing, self.colour_safe)


@dataclass(frozen=True)
class Prescription(Stored):
    game: str = DEFAULT_GAME
    ladder: str = "standard"
    minutes: float = 10
    days_a_week: int = 3
    mode: str = "adaptive"
    lowest: int | None = None
    highest: int | None = None
    since: str | None = None
    """The day on which it was prescribed, in ISO form; None for the defaults, which nobody prescribed."""

    def __post_init__(self) -> None:
        _require("number of minutes", self.minutes, 0.01, MAX_MINUTES)
        _require("number of days a week", self.days_a_week, 1, 7)
        _require("lowest level", self.lowest or 1, 1, self.highest or 1000)
        if self.mode not in MODES:
            raise GameError(f"There is no mode {self.mode!r}. Choose from {', '.join(MODES)}.")

    def limits(self, top_level: int) -> tuple[int, int]:
        return min(self.lowest or 1, top_level), min(self.highest or top_level, top_level)


@dataclass(frozen=True)
class Calibration(Stored):
    """The result of a level calibration on one ladder."""

    easy: int
    optimal: int
    hard: int
    levels: Sequence[Mapping[str, Any]] = field(default_factory=list)
    """One row a level played: level, tc, tm, oh, pi, pi_percent."""
    level_80: float | None = None
    """Where the fitted curve gives 80 % success."""
    shortened: bool = False
    """The run ended early, so `optimal` comes from `level_80` and not from the performance index."""
    too_hard: bool = False
    """Even level 1 was too much."""
    override: int | None = None
    """The therapist's choice, in place of `optimal`."""
    session: str | None = None

    def __post_init__(self) -> None:
        for level in (self.easy, self.optimal, self.hard, self.start):
            _require("level", level, 1, 1000)

    @property
    def start(self) -> int:
        return self.override or self.optimal
