"""This module cuts a session's EEG into the labelled blocks that models are trained and scored on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bci.recording import Block
from game.store.sessions.eeg import Stretch
from game.store.sessions.timeline import BlockRecord

MIN_SECONDS = 1


@dataclass(frozen=True, eq=False, kw_only=True)
class SessionBlock(Block):
    """This is labelled EEG that knows its place in a session, so that other events can be aligned with it."""

    record: BlockRecord
    start: float
    """The first sample was taken this many seconds after the session's start."""


def labelled_blocks(records: Iterable[BlockRecord], stretches: Sequence[Stretch], person: str | None) -> list[Block]:
    """Return a block for each unbroken span of EEG that carries a label."""
    return [
        SessionBlock(
            recording,
            record.label,
            1 if record.run is None else record.run,
            person,
            record=record,
            start=max(span[0], stretch.times[0]),
        )
        for record in records
        if record.label
        for span in record.labelled_spans
        for stretch in stretches
        if (recording := stretch.between(*span)).seconds >= MIN_SECONDS
    ]
