"""What every source of EEG offers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from bci.recording import Array

Clock = Callable[[], float]


@dataclass(frozen=True)
class SourceInfo:
    """What a connected source sends."""

    kind: str
    """lsl, brainflow, replay or simulated."""
    name: str
    """The stream's, board's or file's name. It can hold a serial number, so exports leave it out."""
    device: str
    """The key of the headset in the device table, or "unknown"."""
    channels: tuple[str, ...]
    sfreq: float
    simulated: bool = False
    """True when no brain made the signal: the simulated headset, and BrainFlow's synthetic board."""
    mains: float | None = None
    notes: tuple[str, ...] = ()
    """How the source was read (units, dropped channels, clock), in plain words."""


@dataclass(frozen=True, eq=False)
class Chunk:
    """EEG in µV, of shape (n_channels, n_samples). Lost samples are NaN."""

    data: Array
    stamps: Array
    """The sender's time of each sample, in seconds."""
    offset: float
    """Added to a stamp, it gives the time on the clock that the source was given."""


class Source(Protocol):
    live: bool
    """A live source runs on the wall clock. The others follow whatever clock they are given."""

    def open(self) -> SourceInfo:
        """Connect, or raise `BciError` within a few seconds. It may be called again after `close`."""

    def read(self) -> Chunk | None:
        """What has arrived since the last call."""

    def close(self) -> None: ...
