"""This module makes a game, or a bot to play it, from the game's description."""

from collections.abc import Mapping
from typing import Any

from game.rules.base import Assists, Bot, BotTraits, Game
from game.rules.description import GameStart
from game.rules.guards import GuardedBot, GuardedGame, cannot_start
from game.rules.ladder import Ladder, load_ladder
from game.rules.registry import BUILT_IN_GAMES, describe
from game.rules.settings import read_options

_UNAIDED = Assists()


def make_game(
    ladder: Ladder, level: int, seed: int, assists: Assists = _UNAIDED, options: Mapping[str, Any] | None = None
) -> Game:
    """Return the ladder's game at `level`. With the option `practice`, it waits for the player and is soon done."""
    ladder.level(level)
    description = describe(ladder.game)
    checked = read_options(f"game {ladder.game}", options or {}, description.options)
    start = GameStart(ladder.levels, level, seed, assists, checked)
    if ladder.game in BUILT_IN_GAMES:
        return description.make_game(start)
    try:
        return GuardedGame(description.make_game, start)
    except Exception as error:
        raise cannot_start(ladder.game, error) from error


def wind_down_seconds(game: str, options: Mapping[str, Any]) -> float:
    """Return how long before the end of a timed run a game with these options must be told to wind down."""
    description = describe(game)
    return description.wind_down_seconds(read_options(f"game {game}", options, description.options))


def make_bot(game: str, traits: BotTraits, seed: int) -> Bot:
    """Return a simulated player, whose skill is a level of the game's standard ladder."""
    description, standard = describe(game), load_ladder(game).levels
    if game in BUILT_IN_GAMES:
        return description.make_bot(standard, traits, seed)
    try:
        return GuardedBot(description.make_bot(standard, traits, seed), traits.skill)
    except Exception as error:
        raise cannot_start(game, error) from error
