"""This module decides when a player needs a lesson or an offer of help.

A lesson is a pause, so it changes no count or replay.
"""

from contextlib import suppress
from datetime import date
from functools import cached_property

from game.rules.base import GainsRules
from game.rules.registry import describe
from game.rules.tremor import hand_shakes
from game.session.blocks.game import GameBlock
from game.session.session import Session
from game.store.io.backlog import waiting_for_room
from game.store.io.records import DamagedFile
from game.store.players.player import Player
from game.store.sessions.events import Inputs
from game.store.sessions.header import Purpose
from game.store.sessions.stored import UNREADABLE

RECALL = "recall"
"""This lesson is the reminder of a game that was last played `_DAYS_AWAY` or more days ago."""
_DAYS_AWAY = 7
MOVEMENT = "movement"
"""This lesson comes before a practice within a flight, if the game is not steered like the plane."""


def was_taught(player: Player, lesson: str) -> bool:
    with suppress(DamagedFile):
        return bool(player.values.get(f"taught-{lesson}", bool))
    return False


def mark_taught(player: Player, lesson: str) -> None:
    with suppress(OSError), waiting_for_room():  # at worst it is shown once more
        player.values.set(f"taught-{lesson}", True)


def hand_shook(session: Session) -> bool:
    """Return whether a person's pointer shook in any game of a session that has ended."""
    if session.header.bot is None:
        with suppress(OSError, *UNREADABLE):
            for block in session.stored().blocks(inputs=True):
                changes = (change for batch in block.of(Inputs) for change in batch.changes)
                if hand_shakes([(tick, x, y) for tick, x, y, *_ in changes if x is not None and y is not None]):
                    return True
    return False


class Teaching:
    """This follows one session, and names the lesson that must come before its next tick.

    A protocol has none, since it gives everyone the same instructions, and neither has a bot.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._wanted = session.plan.purpose in (Purpose.PLAY, Purpose.CALIBRATION) and session.header.bot is None
        self._games: set[str] = set()
        """These games need no reminder, or have had it."""
        self._rules: set[str] = set()
        self._block: GameBlock | None = None
        self._gaining: GainsRules | None = None

    def due(self) -> str | None:
        """Return `RECALL`, `MOVEMENT`, the name of a rule, or None."""
        block = self._session.block
        if not (self._wanted and isinstance(block, GameBlock)):
            return None
        game, practice = block.setup.ladder.game, block.setup.options.get("practice")
        if block is not self._block:
            self._block = block
            self._gaining = block.activity if isinstance(block.activity, GainsRules) and not practice else None
        if game not in self._games:
            self._games.add(game)
            if not practice and self._days_since.get(game, 0) >= _DAYS_AWAY:
                return RECALL
            if practice and describe(game).movement not in ("steer", None):
                return MOVEMENT
        for rule in self._gaining.coming_rules if self._gaining else ():
            if rule not in self._rules and not was_taught(self._session.player, rule):
                return rule
            self._rules.add(rule)
        return None

    def mark_taught(self, lesson: str) -> None:
        """Note that a lesson was seen to its end. Only a rule is remembered."""
        if self._gaining and lesson in self._gaining.coming_rules:
            self._rules.add(lesson)
            mark_taught(self._session.player, lesson)

    @cached_property
    def _days_since(self) -> dict[str, int]:
        days: dict[str, int] = {}
        for summary in self._session.player.sessions():
            if summary.session != self._session.folder.name and not (summary.bot or summary.excluded):
                with suppress(ValueError):
                    since = (date.today() - date.fromisoformat(summary.started[:10])).days
                    days |= {game: since for game in (summary.game, *(each.game for each in summary.games)) if game}
        return days
