"""This module keeps a therapist's own entries on a player: the clinical record, dated notes and flags that were seen.

They are among the player's local values, which no packed file or export reads.
"""

import secrets
from contextlib import suppress
from datetime import date
from typing import Annotated, Literal

from msgspec import Meta

from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.records import DamagedFile, Record
from game.store.players.player import Player

MAX_TEXT = 2000
EARLIEST_BIRTH_YEAR = 1900
Side = Literal["left", "right", "both"]


def _require_short(text: str) -> None:
    if len(text) > MAX_TEXT:
        raise GameError(Translatable("That text is too long. Use at most {limit} characters.", limit=MAX_TEXT))


class ClinicalRecord(Record):
    """A clinical record holds what a therapist may want beside a player's name. Every field is optional."""

    number: str = ""
    """This is their number in the clinic's own records."""
    birth_year: Annotated[int, Meta(ge=EARLIEST_BIRTH_YEAR, le=9999)] | None = None
    affected_side: Side | None = None
    hand: Side | None = None
    """They play with this hand."""
    goal: str = ""

    def __post_init__(self) -> None:
        _require_short(self.number)
        _require_short(self.goal)


class Note(Record):
    """A note is a therapist's remark, with the day on which it was written."""

    day: date
    text: str

    def __post_init__(self) -> None:
        _require_short(self.text)


class SeenFlag(Record):
    """This says that a therapist has seen a flag."""

    day: date
    occasion: str = ""
    """This tells the occurrence that was seen from a later flag of the same kind."""


def read_record(player: Player) -> ClinicalRecord:
    """Return the player's clinical record, which is empty if nothing was entered."""
    return player.local_values.get("record", ClinicalRecord) or ClinicalRecord()


def write_record(player: Player, record: ClinicalRecord) -> None:
    """Store the player's clinical record."""
    player.local_values.set("record", record)


def read_notes(player: Player) -> dict[str, Note]:
    """Return the notes by their stored names, newest first."""
    notes = {}
    for name in sorted(player.local_values.unsorted_names("note-"), reverse=True):
        with suppress(DamagedFile):
            if note := player.local_values.get(name, Note):
                notes[name] = note
    return notes


def add_note(player: Player, text: str, today: date | None = None) -> None:
    """Add a note. Each has a file of its own, so restoring a backup joins the notes of both."""
    if text.strip():
        name = f"note-{len(player.local_values.unsorted_names('note-')):05}_{secrets.token_hex(3)}"
        player.local_values.set(name, Note(today or date.today(), text.strip()))


def delete_note(player: Player, name: str) -> None:
    """Erase the note of that stored name."""
    player.local_values.set(name, None)


def seen_flags(player: Player) -> dict[str, SeenFlag]:
    """Return the flags that were marked as seen, by their kind."""
    with suppress(DamagedFile):
        return player.local_values.get("seen", dict[str, SeenFlag]) or {}
    return {}


def mark_seen(player: Player, kind: str, occasion: str = "", today: date | None = None) -> None:
    """Mark that occurrence of a kind of flag as seen."""
    player.local_values.set("seen", seen_flags(player) | {kind: SeenFlag(today or date.today(), occasion)})


def unmark_seen(player: Player, kind: str) -> None:
    """Let a kind of flag count as new again."""
    player.local_values.set("seen", {other: seen for other, seen in seen_flags(player).items() if other != kind})
