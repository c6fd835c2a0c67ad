"""This module reads a game's levels from a shipped level file or from one of the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta, to_builtins

from bci.errors import BciError
from bci.formats.text import read_toml
from bci.translatable import Translatable, message_of
from game.errors import GameError
from game.rules.registry import SHARED_LADDERS, TODAY, describe
from game.rules.settings import Level, read_setting, read_settings, refuse_unknown

FORMAT = 1
MOST_LEVELS = 100


@dataclass(frozen=True)
class Ladder:
    """A ladder lists one game's levels, from the easiest up."""

    game: str
    name: str
    levels: tuple[Level, ...]
    calibration_levels: int
    """A calibration plays levels 1 to this one."""

    @property
    def speeds(self) -> tuple[float, ...]:
        """Return each level's relative demand."""
        return tuple(level.speed for level in self.levels)

    def level(self, level: int) -> Any:
        """Return the settings of a level, counted from 1, as the game's own record."""
        if not 1 <= level <= len(self.levels):
            raise GameError(
                Translatable(
                    "The ladder {name} has no level {level}. Choose from 1 to {count}.",
                    name=self.name,
                    level=level,
                    count=len(self.levels),
                )
            )
        return self.levels[level - 1]

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "game": self.game,
            "name": self.name,
            "calibration_levels": self.calibration_levels,
            "level": [to_builtins(level) for level in self.levels],
        }

    @classmethod
    def from_json(cls, data: Any) -> "Ladder":
        """Check and read what `to_json` gives, which is also the shape of a level file."""
        if not isinstance(data, Mapping) or not all(isinstance(data.get(key), str) for key in ("game", "name")):
            raise GameError(Translatable("A ladder needs a game and a name, both as text in quotes."))
        if (version := _whole_number(data, "format", FORMAT, 1_000_000)) > FORMAT:
            raise GameError(
                Translatable(
                    "This ladder has format {version}, from a newer Barnstorm. Update Barnstorm to use it.",
                    version=version,
                )
            )
        refuse_unknown(data, ("format", "game", "name", "calibration_levels", "defaults", "level"))
        levels = _read_levels(data)
        last = _whole_number(data, "calibration_levels", min(10, len(levels)), len(levels))
        return cls(data["game"], data["name"], levels, last)


def ladder_names(game: str) -> list[str]:
    """Return the names of a game's shipped ladders, with the standard one first."""
    if game == TODAY:
        return [*SHARED_LADDERS]
    names = (path.stem for path in describe(game).ladders.glob("*.toml"))
    return sorted(names, key=lambda name: (name != "standard", name))


def load_ladder(game: str, name: str | Path = "standard") -> Ladder:
    """Load a shipped ladder by its name, or any other by its path."""
    shipped = ladder_names(game)
    path = describe(game).ladders / f"{name}.toml" if name in shipped else Path(name)
    if name not in shipped and not path.suffix and len(path.parts) <= 1:
        raise GameError(
            Translatable(
                "There is no ladder {name!r} for {game}. Give {names} or a .toml file.",
                name=str(name),
                game=game,
                names=", ".join(shipped),
            )
        )
    try:
        data = {"game": game, "name": path.stem, **read_toml(path)}
    except BciError as error:
        raise GameError(message_of(error)) from error
    if str(data["game"]).strip().lower() != game:
        raise GameError(
            Translatable(
                "{name} is a ladder for {game!r}, not {wanted}. Choose that game or another file.",
                name=path.name,
                game=data["game"],
                wanted=game,
            )
        )
    try:
        ladder = Ladder.from_json({**data, "game": game})
    except GameError as error:
        raise GameError(Translatable("{name}: {error}", name=path.name, error=error)) from error
    # Calibrations are kept by the ladder's name, so an edited copy must not pass for the original.
    if name not in shipped and ladder.name in shipped and ladder != load_ladder(game, ladder.name):
        raise GameError(
            Translatable(
                "{path} differs from the shipped ladder {ladder}. Rename the file and any name in it.",
                path=path,
                ladder=ladder.name,
            )
        )
    return ladder


def _read_levels(data: Mapping[str, Any]) -> tuple[Level, ...]:
    tables, defaults = data.get("level"), data.get("defaults", {})
    if not isinstance(tables, list) or not tables or not all(isinstance(table, Mapping) for table in tables):
        raise GameError(Translatable("There are no levels. Begin each one with a line [[level]]."))
    if len(tables) > MOST_LEVELS:
        raise GameError(
            Translatable(
                "There are {count} levels. Keep to {most_levels} or fewer.", count=len(tables), most_levels=MOST_LEVELS
            )
        )
    if not isinstance(defaults, Mapping):
        raise GameError(Translatable("defaults must be a table. Begin it with a line [defaults]."))
    record = describe(data["game"]).level
    refuse_unknown(defaults, record.__struct_fields__)
    levels: list[Level] = []
    for number, table in enumerate(tables, 1):
        try:
            levels.append(read_settings({**defaults, **table}, record))
        except GameError as error:
            raise GameError(Translatable("Level {number}: {error}", number=number, error=error)) from error
        if number > 1 and levels[-1].speed <= levels[-2].speed:
            raise GameError(
                Translatable(
                    "Level {number} is no faster than level {previous}. Give each level a higher speed.",
                    number=number,
                    previous=number - 1,
                )
            )
    return tuple(levels)


def _whole_number(data: Mapping[str, Any], key: str, default: int, most: int) -> int:
    return default if data.get(key) is None else read_setting(key, data[key], Annotated[int, Meta(ge=1, le=most)])
