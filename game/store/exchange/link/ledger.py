"""This module holds what one side remembers of a link's exchanges, and the status that it tells the other side.

The ledger is a cache, so no backup holds it. A side that has lost it begins a new epoch, and both sides then compare
what they hold. That is how a computer that was restored gets back what it had already acknowledged.
"""

import secrets
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Annotated

from msgspec import Meta, field

from game.errors import GameError
from game.store.exchange.link.records import links_folder
from game.store.io.formats import LINK_FILE
from game.store.io.records import MutableRecord, Record

Versions = dict[str, str]
"""This maps the name of each item to a fingerprint, which is the same on any computer that has the same version."""
Count = Annotated[int, Meta(ge=0, lt=2**53)]
REMEMBERED_STATUSES = 64


class StatusId(Record):
    """This names one status. Its number counts from the start of the epoch, so no clock orders anything."""

    epoch: str
    number: Count
    file: str


class Status(Record):
    """A status tells the other side what has been sent, and what has arrived. Each replaces the last."""

    epoch: str
    number: Count
    day: date
    revision: Count
    """The sender has this revision of the therapist's prescription."""
    heard: StatusId | None
    """This is the other side's latest status that the sender has read."""
    pending: frozenset[str]
    """The sender waits for these batches to be acknowledged."""
    taken: frozenset[str]
    wanted: frozenset[str]
    """These batches were announced, but are damaged or have not come."""
    needs_holdings: bool
    holdings: Versions | None = None
    """The sender has these items. They are listed only until the other side has had the list once."""


class Pending(MutableRecord):
    """This is a batch that has not been acknowledged yet."""

    items: Versions
    replaced: bool = False
    """Its items have been sent again. It is kept, since it may only be slow."""
    repeat: bool = False
    """It was sent in place of another."""


class Ledger(MutableRecord):
    """A ledger is one side's memory of a link."""

    epoch: str = field(default_factory=lambda: secrets.token_hex(8))
    number: Count = 0
    written: dict[int, str] = field(default_factory=dict)
    """These are the files of this side's latest statuses, by their numbers."""
    told: Status | None = None
    idle: int = 0
    """This many exchanges have passed since then."""
    numbers_heard: dict[str, int] = field(default_factory=dict)
    heard: StatusId | None = None
    theirs: Status | None = None
    """This is the other side's latest status."""
    has_holdings: bool = False
    delivered: Versions = field(default_factory=dict)
    """The other side has acknowledged these versions."""
    held: Versions = field(default_factory=dict)
    """The other side has sent these versions, or has said that it holds them."""
    pending: dict[str, Pending] = field(default_factory=dict)
    taken: set[str] = field(default_factory=set)
    lacking: frozenset[str] = frozenset()
    """These batches had been announced at the last exchange, and had not come."""
    fingerprints: dict[str, tuple[str, str]] = field(default_factory=dict)
    """This holds each value's fingerprint after the state of its file, so that an unchanged one is not read."""

    def is_new(self, name: str, fingerprint: str) -> bool:
        """Return whether the other side is not known to have had that version of an item."""
        return fingerprint not in (self.delivered.get(name), self.held.get(name))

    def is_behind(self, echo: StatusId | None) -> bool:
        """Return whether the other side has read a status that this ledger knows nothing of, as after a rollback."""
        if echo is None or echo.epoch != self.epoch:
            return False
        return echo.number > self.number or self.written.get(echo.number, echo.file) != echo.file

    def hear(self, status: Status, file: str) -> bool:
        """Take in a status from the other side, unless it is an old one. Return whether it was new."""
        if status.number <= self.numbers_heard.get(status.epoch, 0):
            return False
        if self.heard and self.heard.epoch != status.epoch:  # they may have lost anything
            self.delivered, self.held, self.has_holdings = {}, {}, False
        if status.holdings is not None and not self.has_holdings:
            self.held, self.has_holdings = self.held | status.holdings, True
        self.numbers_heard[status.epoch] = status.number
        self.heard, self.theirs = StatusId(status.epoch, status.number, file), status
        for batch in [each for each in self.pending if each in status.taken]:
            self.delivered |= self.pending.pop(batch).items
        for batch in status.wanted & self.pending.keys():
            self.pending[batch].replaced = True
        return True


def _path(link_id: str) -> Path:
    return links_folder() / f"{link_id}.cache"


def read_ledger(link_id: str) -> Ledger:
    """Return a link's ledger, or a new one if it is lost or damaged."""
    with suppress(FileNotFoundError, GameError):
        return LINK_FILE.read(_path(link_id), Ledger)
    return Ledger()


def write_ledger(link_id: str, ledger: Ledger) -> None:
    """Store a link's ledger."""
    LINK_FILE.write(_path(link_id), ledger)
