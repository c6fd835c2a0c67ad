"""This module defines the flags that tell a therapist who needs a call, and how long "seen" holds for one."""

from contextlib import suppress
from datetime import date
from typing import Literal

import msgspec

from game.rules.registry import game_title
from game.store.io.records import Record
from game.store.players.record import SeenFlag
from game.text import format_date, format_list, tr

FlagKind = Literal[
    "fall",
    "no_play",
    "no_news",
    "request",
    "few_minutes",
    "too_fast",
    "stuck",
    "unreadable",
    "poor_signal",
    "course_ending",
]
Urgency = Literal["high", "medium", "low"]
URGENCY: dict[FlagKind, Urgency] = {
    "fall": "high",
    "no_play": "high",
    "no_news": "medium",
    "request": "medium",
    "few_minutes": "medium",
    "too_fast": "medium",
    "stuck": "medium",
    "unreadable": "medium",
    "poor_signal": "low",
    "course_ending": "low",
}
"""The most urgent kind comes first."""
SEEN_DAYS = 28
_RANKS = {kind: rank for rank, kind in enumerate(URGENCY)}


class Flag(Record):
    """A flag is one reason to attend to a player. It is worded when it is shown, in the language of that moment."""

    kind: FlagKind
    wording: str
    """This names its entry under [flag] in the text catalogue."""
    numbers: dict[str, int | float] = msgspec.field(default_factory=dict)
    day: date | None = None
    games: tuple[str, ...] = ()
    subject: str = ""
    """A flag of the same kind with another subject is a new one."""
    severity: float = 0.0
    """Things have got worse when this has grown by 1."""
    seen: bool = False

    @property
    def urgency(self) -> Urgency:
        """Return how soon the flag should be acted on."""
        return URGENCY[self.kind]

    @property
    def rank(self) -> tuple[bool, int]:
        """Return what sorts flags: the unseen first, and then by urgency."""
        return self.seen, _RANKS[self.kind]

    @property
    def short(self) -> str:
        """Return the reason in a few words, for a list."""
        return self._words("short")

    @property
    def finding(self) -> str:
        """Return the reason as a sentence."""
        return self._words("finding")

    @property
    def advice(self) -> str:
        """Return what to do about it."""
        return self._words("advice")

    @property
    def text(self) -> str:
        """Return the reason, and what to do about it."""
        return f"{self.finding} {self.advice}"

    @property
    def occasion(self) -> str:
        """Return what `mark_seen` stores, so that the mark holds until things get worse."""
        return f"{self.subject}@{self.severity:.2f}"

    def is_covered_by(self, mark: SeenFlag | None, today: date) -> bool:
        """Return whether a mark is recent, is of the same subject, and was made when things were about as bad."""
        if mark and (today - mark.day).days < SEEN_DAYS:
            subject, _, severity = mark.occasion.rpartition("@")
            with suppress(ValueError):
                return subject == self.subject and self.severity < float(severity) + 0.99
        return False

    def _words(self, part: str) -> str:
        day, games = format_date(self.day, "day") if self.day else "", format_list(map(game_title, self.games))
        return tr(f"progress.flag.{self.wording}.{part}", day=day, games=games, **self.numbers)
