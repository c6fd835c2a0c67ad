"""A rest follows a game, and may ask how its pace was."""

from collections.abc import Mapping
from typing import Any

from bci.control import Pace
from game.session.blocks.base import Choice
from game.session.blocks.game import GameBlock


class Rest(Choice):
    """A rest lasts until the player goes on. An answer is optional, and can be changed until then."""

    resting = True

    def __init__(self, kind: str, after: GameBlock, *, asks: bool, **settings: Any) -> None:
        super().__init__(kind, ("go_on",), asks=asks, **settings)
        self.after, self.asks = after, asks
        self.pace: Pace | None = None

    def end(self) -> Mapping[str, Any]:
        if self.asks and self.pace and (difficulty := self.after.difficulty):
            difficulty.answer(self.pace, "rest")
        return super().end()
