"""This module defines the one description from which every command, screen and report learns about a game."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from game.rules.base import Assists, Bot, BotTraits, Game
from game.rules.settings import Level, Options


class GameStart(NamedTuple):
    """A game is made from these values. With the controls of each tick, they must decide everything that happens."""

    levels: Sequence[Any]
    """The ladder's levels, from level 1 up, are records of the description's `level` type."""
    level: int
    seed: int
    assists: Assists
    options: Any
    """The options are a record of the description's `options` type."""


class GameText(NamedTuple):
    """A plug-in gives its own words here. The words of a built-in game are in the text catalogue, in games.toml."""

    title: str
    aim: str
    """One sentence tells the player what to do."""
    counted: tuple[str, str]
    """These name what a success counts, in the singular and the plural: ("ring", "rings")."""


def _usual_wind_down(_options: Options) -> float:
    return 5.0


@dataclass(frozen=True, kw_only=True)
class GameDescription:
    """A description holds everything that Barnstorm needs to know about one game."""

    make_game: Callable[[GameStart], Game]
    make_bot: Callable[[Sequence[Any], BotTraits, int], Bot]
    """It is called with the levels of the standard ladder, the bot's traits and a seed."""
    view: str
    """The view is named as "module:Class", so that a run without a window never imports it."""
    ladders: Path
    """This folder holds standard.toml and any other level files. gentle.toml is offered as the gentler pace."""
    level: type[Level] = Level
    options: type[Options] = Options
    text: GameText | None = None
    hand_control: bool = False
    """A hand that the camera sees can play this game."""
    practises: str | None = None
    """A kind of flying leg names what it practises: steering, attention, switching, memory or holding_back."""
    movement: Literal["steer", "carry", "fit"] | None = None
    """How to play demonstrates this movement. Without one, it shows a picture of the game."""
    wind_down_seconds: Callable[[Any], float] = _usual_wind_down
    """Given the options, this says how long before the end of a timed run the game is told to wind down."""

    def has_option(self, name: str) -> bool:
        return name in self.options.__struct_fields__
