"""Reads a game's options, where each is on or off."""

from collections.abc import Mapping, Sequence
from typing import Any

from game.errors import GameError
from game.rules.parameters import Parameter


def read_switches(game: str, options: Mapping[str, Any], known: Sequence[str]) -> dict[str, bool]:
    """A misspelt option is refused, since it would change an experiment unnoticed."""
    for key in options:
        if key not in known:
            raise GameError(f"The game {game} has no option {key!r:.40}. Choose from {', '.join(known)}.")
    return {key: Parameter(bool, False).read(key, options.get(key)) for key in known}
