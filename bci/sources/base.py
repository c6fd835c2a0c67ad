"""These types say what every source of EEG offers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from bci.errors import BciError
from bci.recording import Array

Clock = Callable[[], float]
"""A clock returns seconds, and never runs backwards."""


@dataclass(frozen=True)
class SourceInfo:
    """This describes the signal that a connected source sends."""

    kind: str
    """The kind is lsl, brainflow, replay or simulated."""
    name: str
    """The name is the stream's, board's or file's. It can hold a serial number, so exports leave it out."""
    device: str
    """This is the key of the headset in the device table, or "unknown"."""
    channels: tuple[str, ...]
    sfreq: float
    simulated: bool = False
    """This is true when no brain made the signal, whether it is being made now or was recorded."""
    mains: float | None = None
    notes: tuple[str, ...] = ()
    """The notes say in plain words how the source was read: its units, dropped channels and rate."""
    replayed: bool = False
    """This is true when the signal is played back from a file, so that it is not the player's."""


@dataclass(frozen=True, eq=False)
class Chunk:
    """A chunk holds the EEG that has just arrived, in µV, of shape (n_channels, n_samples). Lost samples are NaN."""

    data: Array
    stamps: Array
    """Each sample has a time on the sender's clock, in seconds."""
    offset: float
    """Added to a stamp, the offset gives the time on the source's clock."""
    n_filled: int = 0
    """This many of the samples never arrived, and were filled in because a counter showed the loss."""


@dataclass(frozen=True)
class Candidate:
    """A candidate is a headset that a person can choose."""

    spec: str
    """Given to `open_source`, this opens the headset, and finds it again another day."""
    info: SourceInfo
    start_order: int | None = None
    """Streams that differ in nothing else are numbered from 1, in the order in which they were started."""


class UnconfirmedHeadset(BciError):
    """A headset is within reach, but only a person can say whether it is the right one."""

    def __init__(self, message: str, candidates: tuple[Candidate, ...] = ()) -> None:
        super().__init__(message)
        self.candidates = candidates


class SeveralHeadsets(UnconfirmedHeadset):
    """Several headsets fit what was asked for, so waiting will not help."""


class Source(Protocol):
    """A source delivers the EEG of one headset, which may be replayed or simulated."""

    live: bool
    """A live source runs in real time. The others follow whatever clock they are given."""
    clock: Clock

    def open(self) -> SourceInfo:
        """Connect, or raise `BciError`. This can take seconds, and may be called again after `close`."""

    def read(self) -> Chunk | None:
        """Return what has arrived since the last call, without waiting."""

    def close(self) -> None:
        """Release the headset."""
