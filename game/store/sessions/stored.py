"""This module reads a stored session, whether or not it ended well."""

import warnings
from collections.abc import Collection, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from bci.errors import BciWarning
from bci.translatable import Translatable, message_of
from game.store.io.appending import MAX_LINE, list_logs
from game.store.io.backlog import append_line
from game.store.io.copies import file_size, group_copies, longest_copy, original_name
from game.store.io.formats import SESSION, NewerFile
from game.store.io.records import DamagedFile, Record, decode, encode
from game.store.sessions.blinding import is_blind, masked_events, masked_summary
from game.store.sessions.events import Event, SessionEnded
from game.store.sessions.header import Header
from game.store.sessions.layout import EVENTS, HEADER
from game.store.sessions.reading import first_line, last_event, read_events
from game.store.sessions.stand_ins import StandIns
from game.store.sessions.summary import Summary
from game.store.sessions.tally import Tally
from game.store.sessions.timeline import BlockRecord, sort_into_blocks

if TYPE_CHECKING:
    from bci.models import Model
    from bci.recording import Block
    from game.store.sessions.eeg import Stretch

UNREADABLE = (KeyError, TypeError, ValueError, AttributeError, OverflowError)
"""A free-form table, such as a block's result, raises one of these when it is used and has the wrong shape."""


class _HeaderStart(Record):
    """A header names the format version of the whole session."""

    version: int


def _bounded(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MAX_LINE)


def _read_header(content: bytes, folder: Path) -> tuple[int, Header]:
    header = SESSION.decode(content, Header, folder)
    return decode(content, _HeaderStart, folder).version, header


class StoredSession:
    """This is a session on disk. While its study is blind it withholds what unblinds, unless opened `unmasked`."""

    def __init__(self, folder: Path, *, unmasked: bool = False) -> None:
        self.folder, self.id, self._unmasked = folder, original_name(folder.name), unmasked

    @property
    def blind(self) -> bool:
        return is_blind(self.header) and not self._unmasked

    @cached_property
    def _log(self) -> Path:
        return longest_copy(self.folder / EVENTS)

    @cached_property
    def _versioned_header(self) -> tuple[int, Header]:
        try:
            return _read_header(_bounded(self.folder / HEADER), self.folder)
        except (DamagedFile, FileNotFoundError):
            pass
        try:
            return _read_header(first_line(self._log), self.folder)
        except DamagedFile as error:
            raise DamagedFile(self.folder, Translatable("its settings are lost")) from error

    @property
    def header(self) -> Header:
        """Return the header, or its spare copy in the log. A session from a newer release raises NewerFile."""
        return self._versioned_header[1]

    def events(self, *, inputs: bool = False) -> Iterator[Event]:
        events = read_events(self._log, self._versioned_header[0], inputs=inputs)
        return masked_events(events) if self.blind else events

    def blocks(self, *, inputs: bool = False) -> list[BlockRecord]:
        return sort_into_blocks(self.events(inputs=inputs))

    def stand_ins(self) -> StandIns:
        """Return what stood in for the player or for their EEG. The set is empty for real play."""
        return self.header.stand_ins | self.summary().stand_ins

    def amend(self, event: Event) -> None:
        """Add an event to the log of a session that has ended."""
        last = last_event(self._log, self._versioned_header[0])
        append_line(self._log, encode(replace(event, t=last.t if last else 0.0)))

    def summary(self) -> Summary:
        """Return its summary. This never raises: `problem` says what was wrong."""
        summary = self._summary()
        if summary.eeg and self.header.replayed_eeg:  # the first release said so only in the header
            summary.eeg.replayed = True
        return masked_summary(summary) if not summary.problem and self.blind else summary

    def _summary(self) -> Summary:
        try:
            tally, last = Tally(self.id, self.header), last_event(self._log, self._versioned_header[0])
            stored = last.summary if isinstance(last, SessionEnded) else None
            if stored and not stored.lacks_games:
                return replace(stored, session=self.id)
            for event in self.events(inputs=True):
                tally.add(event)
        except (DamagedFile, NewerFile, OSError) as error:
            return Summary(self.id, problem=message_of(error))
        counted = tally.summary()
        return replace(stored, session=self.id, games=counted.games) if stored else counted

    def eeg(self) -> list["Stretch"]:
        from game.store.sessions.eeg import read_stretches  # NumPy would slow the launch

        stretches = []
        for copies in group_copies(list_logs(self.folder, "[!.]*.raw")).values():
            try:
                stretches += read_stretches(max(copies, key=file_size))
            except DamagedFile as error:
                warnings.warn(f"Some EEG was left out: {error}", BciWarning, stacklevel=2)
        return stretches

    def labelled(
        self, *, first: int = 0, only: Collection[int] | None = None, person: str | None = None
    ) -> list["Block"]:
        """Return the EEG of each labelled block from index `first` on, without pauses, ready for `bci.train`."""
        from game.store.sessions.labelled import labelled_blocks

        records = (each for each in self.blocks() if each.index >= first and (only is None or each.index in only))
        return labelled_blocks(records, self.eeg(), person)

    def model(self, model_id: str) -> "Model":
        """Return the model that a `ModelUsed` event names."""
        from game.store.players.models import load

        return load(self.folder, model_id)
