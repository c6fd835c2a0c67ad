"""What a reader hands back, before rate, units, names and gaps are settled in the same way for every format."""

import re
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from bci.devices import MAX_CHANNELS
from bci.errors import BciError
from bci.recording import Array

MAX_FILE_BYTES = 2_000_000_000
MAX_VALUES = 250_000_000
CUT_SHORT = "The file is cut short, as by a crash or an unfinished copy. What it holds was read."
_MARKER_NAME = re.compile(
    r"(eeg\.)?(markers?[ _]?(\d*|channel|value(int)?|hardware)|hardwaremarker|status|trig(ger)?s?|stim(ulus)?"
    r"|sti ?\d+|events?( id)?|elements|labels?|annotations?)",
    re.IGNORECASE,
)


@dataclass
class ParsedRecording:
    format: str
    data: Array
    """(n_channels, n_samples), in the file's units."""
    channels: list[str]
    scales: list[float | None] | None = None
    """µV in each channel's declared unit."""
    sfreq: float | None = None
    """The rate that the file declares."""
    rates: tuple[float, ...] = ()
    """The rates that this kind of file can have, the usual one first."""
    stamps: Array | None = None
    """Each sample's time, in seconds."""
    events: list[tuple[float, str]] = field(default_factory=list)
    """(Sample number, label)."""
    stamped_events: list[tuple[float, str]] = field(default_factory=list)
    """(Time on the clock of `stamps`, label)."""
    start_time: datetime | None = None
    device: str | None = None
    zeros_are_losses: bool = False
    """Whether runs of zeros stand for lost packets."""
    warnings: list[str] = field(default_factory=list)


def check_size(n_channels: int, n_samples: float) -> None:
    """Refuse, before any memory is taken, what is no EEG or too much of it."""
    if n_channels == 0:
        raise BciError("It holds no raw EEG channels. Export the recording again with the raw EEG included.")
    if n_channels > MAX_CHANNELS:
        raise BciError(f"It has {n_channels} EEG channels, and the limit is {MAX_CHANNELS}. Export fewer channels.")
    if n_channels * n_samples > MAX_VALUES:
        raise BciError(
            f"It holds about {n_channels * n_samples / 1e6:,.0f} million values (channels × samples), and the limit "
            f"is {MAX_VALUES // 10**6} million. Export it in shorter parts."
        )


def is_marker_channel(name: str) -> bool:
    return bool(_MARKER_NAME.fullmatch(name.strip()))


def onsets(codes: Array) -> list[tuple[float, str]]:
    """The events of a trigger channel: each change to a code other than zero. One that never changes has none."""
    codes = np.nan_to_num(codes)
    if (codes == codes[:1]).all():
        return []
    starts = np.flatnonzero((codes != 0) & (codes != np.concatenate(([0], codes[:-1]))))
    return [(float(start), f"{codes[start]:.12g}") for start in starts]
