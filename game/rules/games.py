"""The games that sessions can run."""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from game.errors import GameError
from game.rules.base import Assists, Bot, BotTraits, Game

if TYPE_CHECKING:
    from game.rules.ladder import Ladder

GAMES = {
    "plane": "game.rules.plane",
    "grab": "game.rules.grab",
    "blocks": "game.rules.cargo",
}
"""Each module, loaded on first use, offers PARAMETERS, `make_game` and `make_bot`."""

_UNAIDED = Assists()


def rules_of(game_name: str) -> Any:
    if game_name not in GAMES:
        raise GameError(f"There is no game {game_name!r:.40}. Choose from {', '.join(GAMES)}.")
    return import_module(GAMES[game_name])


def make_game(
    ladder: "Ladder", level: int, seed: int, assists: Assists = _UNAIDED, options: Mapping[str, Any] | None = None
) -> Game:
    """With the option `practice`, a game waits for the player and is done after a few successes."""
    ladder.parameters(level)
    return rules_of(ladder.game).make_game(ladder, level, seed, assists, options or {})


def make_bot(game_name: str, traits: BotTraits, seed: int) -> Bot:
    return rules_of(game_name).make_bot(traits, seed)
