"""This module holds what a reader returns, before rate, units, names and gaps are settled alike for every format."""

from dataclasses import dataclass, field
from datetime import datetime

from bci.devices import MAX_CHANNELS
from bci.errors import BciError
from bci.recording import Array

MAX_FILE_BYTES = 2_000_000_000
MAX_VALUES = 250_000_000
CUT_SHORT = "The file is cut short, as by a crash or an unfinished copy. What it holds was read."

Event = tuple[float, str]


@dataclass
class ParsedRecording:
    """A parsed recording holds a file's EEG and whatever the file says about it, still unchecked."""

    format: str
    data: Array
    """The samples have the shape (n_channels, n_samples), and are in the file's units."""
    channels: list[str]
    scales: list[float | None] | None = None
    """Each channel's declared unit is so many µV."""
    sfreq: float | None = None
    """The file declares this rate."""
    rates: tuple[float, ...] = ()
    """This kind of file can have these rates, the usual one first."""
    rate_is_guessed: bool = False
    """The evidence for `rates` is weak, so using them without times to check them by deserves a warning."""
    stamps: Array | None = None
    """Each sample has its time here, in seconds."""
    counter: Array | None = None
    """Each sample has the headset's count of samples or packets here."""
    counter_period: int | None = None
    """The counter wraps to zero at this number, if the format fixes that."""
    events: list[Event] = field(default_factory=list)
    """Each event is a sample number and a label."""
    stamped_events: list[list[Event]] = field(default_factory=list)
    """Each source of markers has a list of times on the clock of `stamps`, with labels, in the order sent."""
    start_time: datetime | None = None
    device: str | None = None
    names_assumed: bool = False
    """The channel names are the headset's usual ones, and not the file's."""
    screened: bool = False
    """The reader has already left out the channels whose values are not EEG."""
    zeros_are_losses: bool = False
    simulated: bool = False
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
