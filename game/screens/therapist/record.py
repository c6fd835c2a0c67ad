"""These pages edit a player's clinical record and dated notes. Each change is saved at once."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from msgspec.structs import replace

from game.errors import GameError
from game.screens.therapist.base import TherapistPage, day_text
from game.store.io.records import DamagedFile
from game.store.players.player import Player
from game.store.players.record import (
    EARLIEST_BIRTH_YEAR,
    ClinicalRecord,
    add_note,
    delete_note,
    read_notes,
    read_record,
    write_record,
)
from game.text import tr, translate
from game.ui import theme
from game.ui.dialogs import Confirm
from game.ui.keyboard import Entry, TextPrompt
from game.ui.widgets import Button, Choice, Notice, Table, Text, Widget

_LONGEST_GOAL, _LONGEST_NOTE = 200, 500


def record_text(record: ClinicalRecord) -> str:
    """Return the fields that were filled in, on one line."""
    parts = [
        record.number and tr("record.short.number", number=record.number),
        record.birth_year and tr("record.short.born", year=str(record.birth_year)),
        record.affected_side and tr(f"record.short.affected.{record.affected_side}"),
        record.hand and tr(f"record.short.hand.{record.hand}"),
        record.goal and tr("record.short.goal", goal=record.goal),
    ]
    return " · ".join(part for part in parts if part)


class RecordPage(TherapistPage):
    """This page edits the optional fields of a player's clinical record."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("record.title", name=player.name), player

    def load(self) -> None:
        self._record, self._damage = ClinicalRecord(), ""
        try:
            self._record = read_record(self._player)
        except DamagedFile as error:  # the next entry replaces it
            self._damage = translate(error)

    def build(self) -> Sequence[Widget | None]:
        record = self._record
        sides = {side: tr(f"record.side.{side or 'unset'}") for side in (None, "left", "right", "both")}
        return [
            Notice(self._damage, "warning") if self._damage else None,
            Entry(tr("record.number"), record.number, partial(self._set, "number")),
            Entry(tr("record.birth_year"), str(record.birth_year or ""), self._set_year),
            Choice(tr("record.affected_side"), sides, record.affected_side, partial(self._set, "affected_side")),
            Choice(tr("record.hand"), sides, record.hand, partial(self._set, "hand")),
            Entry(tr("record.goal"), record.goal, partial(self._set, "goal"), _LONGEST_GOAL),
            Text(tr("record.stays"), theme.SMALL, theme.MUTED),
        ]

    def _set(self, name: str, value: object) -> None:
        write_record(self._player, replace(self._record, **{name: value}))
        self.load()

    def _set_year(self, text: str) -> None:
        first, last = EARLIEST_BIRTH_YEAR, date.today().year
        if text and not (text.isdecimal() and first <= int(text) <= last):
            raise GameError(tr("record.bad_year", first=str(first), last=str(last)))
        self._set("birth_year", int(text) if text else None)


class NotesPage(TherapistPage):
    """This page lists a player's dated notes, newest first. Pressing one shows it whole, and offers to delete it."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("record.notes.title", name=player.name), player

    def load(self) -> None:
        self._notes = list(read_notes(self._player).items())

    def build(self) -> Sequence[Widget | None]:
        rows = [[day_text(note.day), note.text] for _, note in self._notes]
        return [
            Table([tr("record.notes.day"), tr("record.notes.note")], rows, self._show)
            if rows
            else Text(tr("record.notes.none")),
            Text(tr("record.stays"), theme.SMALL, theme.MUTED),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        ask = partial(TextPrompt, tr("record.notes.add"), partial(add_note, self._player), longest=_LONGEST_NOTE)
        return [*super().buttons(), Button(tr("record.notes.add"), self.opens(ask), primary=True, icon="plus")]

    def _show(self, index: int) -> None:
        name, note = self._notes[index]
        self.app.push(Confirm(day_text(note.day), note.text, tr("record.notes.delete"), partial(self._delete, name)))

    def _delete(self, name: str) -> None:
        delete_note(self._player, name)
        self.load()
