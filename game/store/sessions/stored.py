"""Reads a stored session, whether or not it ended well."""

import warnings
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from bci.errors import BciWarning
from game.store.io.files import VERSION, DamagedFile, NewerFile, read_json
from game.store.sessions.blinding import is_blind, masked_events, masked_summary
from game.store.sessions.events import last_event, read_events
from game.store.sessions.layout import EVENTS, HEADER
from game.store.sessions.summary import Event, Summary, Tally
from game.store.sessions.timeline import BlockRecord, sort_into_blocks

if TYPE_CHECKING:
    from bci.models import Model
    from bci.recording import Block
    from game.store.sessions.eeg import Stretch

UNREADABLE = (KeyError, TypeError, ValueError, AttributeError, OverflowError)
"""What valid JSON of the wrong shape raises when it is used."""


class StoredSession:
    """While its study is blind it withholds the mode, levels and reasons, unless it is opened `unmasked`."""

    def __init__(self, folder: Path, *, unmasked: bool = False) -> None:
        self.folder, self.id, self._unmasked = folder, folder.name, unmasked

    @property
    def blind(self) -> bool:
        return is_blind(self.header) and not self._unmasked

    @cached_property
    def header(self) -> Event:
        try:
            return read_json(self.folder / HEADER)
        except (DamagedFile, FileNotFoundError) as error:
            first = next(read_events(self.folder / EVENTS, inputs=False), None)
            if first is None or first["type"] != "start" or not isinstance(first.get("version"), int):
                raise DamagedFile(self.folder, "its settings are lost") from error
            if first["version"] > VERSION:
                raise NewerFile(self.folder, first["version"]) from error
            return first

    def events(self, *, inputs: bool = False) -> Iterator[Event]:
        events = read_events(self.folder / EVENTS, inputs=inputs)
        return masked_events(events) if self.blind else events  # reading the header refuses a newer format

    def blocks(self, *, inputs: bool = False) -> list[BlockRecord]:
        return sort_into_blocks(self.events(inputs=inputs))

    def summary(self) -> Summary:
        """It never raises: `problem` says what was wrong."""
        summary = self._summary()
        return masked_summary(summary) if not summary.problem and self.blind else summary

    def _summary(self) -> Summary:
        try:
            tally, last = Tally(self.id, self.header), last_event(self.folder / EVENTS)
            if last and last["type"] == "end":
                with suppress(*UNREADABLE):
                    return replace(Summary.checked(last["summary"]), session=self.id)
            for event in self.events(inputs=True):
                with suppress(*UNREADABLE):
                    tally.add(event)
        except (DamagedFile, NewerFile, OSError) as error:
            return Summary(self.id, problem=str(error))
        return tally.summary()

    def eeg(self) -> list["Stretch"]:
        from game.store.sessions.eeg import read_stretches  # NumPy would slow the launch

        stretches = []
        for path in sorted(self.folder.glob("eeg-*.raw")):
            try:
                stretches += read_stretches(path)
            except DamagedFile as error:
                warnings.warn(f"Some EEG was left out: {error}", BciWarning, stacklevel=2)
        return stretches

    def labelled(
        self, *, first: int = 0, only: Collection[int] | None = None, person: str | None = None
    ) -> list["Block"]:
        """The EEG of each labelled block from index `first` on, ready for `bci.train`. Pauses are left out."""
        from bci.recording import Block
        from game.store.watched import watched

        stretches = self.eeg()
        return [
            watched(
                Block(recording, block.label, 1 if block.run is None else block.run, person),
                block,
                start=max(span[0], stretch.times[0]),
            )
            for block in self.blocks()
            if block.label and block.index >= first and (only is None or block.index in only)
            for span in block.labelled_spans
            for stretch in stretches
            if (recording := stretch.between(*span)).seconds >= 1
        ]

    def model(self, model_id: str) -> "Model":
        """The model that a `model` event names."""
        from game.store.players.models import load

        return load(self.folder, model_id)
