"""A game's levels, read from levels/GAME/NAME.toml or from a file of the user's own."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from bci.errors import BciError
from bci.formats.text import read_toml
from game.errors import GameError
from game.resources import resource
from game.rules.games import rules_of
from game.rules.parameters import Parameter

FORMAT = 1
MOST_LEVELS = 100
_SPEED = Parameter(float, low=0.01, high=1000)


@dataclass(frozen=True)
class Ladder:
    game: str
    name: str
    levels: tuple[Mapping[str, Any], ...]
    """Each level's parameters, from level 1 up, with every default filled in."""
    calibration_levels: int
    """A calibration plays levels 1 to this one."""

    @property
    def speeds(self) -> tuple[float, ...]:
        """Each level's relative demand."""
        return tuple(level["speed"] for level in self.levels)

    def parameters(self, level: int) -> Mapping[str, Any]:
        if not 1 <= level <= len(self.levels):
            raise GameError(f"The ladder {self.name} has no level {level}. Choose from 1 to {len(self.levels)}.")
        return self.levels[level - 1]

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "game": self.game,
            "name": self.name,
            "calibration_levels": self.calibration_levels,
            "level": [dict(level) for level in self.levels],
        }

    @classmethod
    def from_json(cls, data: Any) -> "Ladder":
        """From what `to_json` gives, which is also the shape of a level file."""
        if not isinstance(data, Mapping) or not all(isinstance(data.get(key), str) for key in ("game", "name")):
            raise GameError("A ladder needs a game and a name, both as text in quotes.")
        if (version := Parameter(int, FORMAT, low=1).read("format", data.get("format"))) > FORMAT:
            raise GameError(f"This ladder has format {version}, from a newer Barnstorm. Update Barnstorm to use it.")
        _refuse_unknown(data, ("format", "game", "name", "calibration_levels", "defaults", "level"))
        levels = _read_levels(data)
        calibration = Parameter(int, min(10, len(levels)), low=1, high=len(levels))
        last = calibration.read("calibration_levels", data.get("calibration_levels"))
        return cls(data["game"], data["name"], levels, last)


def ladder_names(game: str) -> list[str]:
    """The shipped ladders, the standard one first."""
    names = (path.stem for path in resource("levels", game).glob("*.toml"))
    return sorted(names, key=lambda name: (name != "standard", name))


def load_ladder(game: str, name: str | Path = "standard") -> Ladder:
    """A shipped ladder by its name, or any other by its path."""
    rules_of(game)
    shipped = ladder_names(game)
    path = resource("levels", game, f"{name}.toml") if name in shipped else Path(name)
    if name not in shipped and not path.suffix and len(path.parts) <= 1:
        raise GameError(f"There is no ladder {str(name)!r} for {game}. Give {', '.join(shipped)} or a .toml file.")
    try:
        data = {"game": game, "name": path.stem, **read_toml(path)}
    except BciError as error:
        raise GameError(str(error)) from error
    if str(data["game"]).strip().lower() != game:
        raise GameError(f"{path.name} is a ladder for {data['game']!r}, not {game}. Choose that game or another file.")
    try:
        ladder = Ladder.from_json({**data, "game": game})
    except GameError as error:
        raise GameError(f"{path.name}: {error}") from error
    # Calibrations are kept by the ladder's name, so an edited copy must not pass for the original.
    if name not in shipped and ladder.name in shipped and ladder != load_ladder(game, ladder.name):
        raise GameError(f"{path} differs from the shipped ladder {ladder.name}. Rename the file and any name in it.")
    return ladder


def _read_levels(data: Mapping[str, Any]) -> tuple[dict[str, Any], ...]:
    tables, defaults = data.get("level"), data.get("defaults", {})
    if not isinstance(tables, list) or not tables or not all(isinstance(table, Mapping) for table in tables):
        raise GameError("There are no levels. Begin each one with a line [[level]].")
    if len(tables) > MOST_LEVELS:
        raise GameError(f"There are {len(tables)} levels. Keep to {MOST_LEVELS} or fewer.")
    if not isinstance(defaults, Mapping):
        raise GameError("defaults must be a table. Begin it with a line [defaults].")
    parameters = {"speed": _SPEED, **rules_of(data["game"]).PARAMETERS}
    _refuse_unknown(defaults, parameters)
    levels: list[dict[str, Any]] = []
    for number, table in enumerate(tables, 1):
        try:
            levels.append(_read_level({**defaults, **table}, parameters))
        except GameError as error:
            raise GameError(f"Level {number}: {error}") from error
        if number > 1 and levels[-1]["speed"] <= levels[-2]["speed"]:
            raise GameError(f"Level {number} is no faster than level {number - 1}. Give each level a higher speed.")
    return tuple(levels)


def _read_level(table: Mapping[str, Any], parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    _refuse_unknown(table, parameters)
    return {key: parameter.read(key, table.get(key)) for key, parameter in parameters.items()}


def _refuse_unknown(table: Mapping[str, Any], known: Collection[str]) -> None:
    """A misspelt key would otherwise leave its default in force, unnoticed."""
    for key in table:
        if key not in known:
            close = get_close_matches(str(key)[:40].lower(), known, n=1)
            remedy = f"Did you mean {close[0]}?" if close else f"The settings here are {', '.join(known)}."
            raise GameError(f"{key!r:.40} is not a setting. {remedy}")
