"""The data types that files, sources and models share."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bci.errors import BciError

Array = NDArray[np.float64]


class Marker(NamedTuple):
    """An event, in seconds from the first sample."""

    time: float
    label: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Unfiltered EEG in µV, of shape (n_channels, n_samples). Gaps are NaN."""

    data: Array
    sfreq: float
    channels: Sequence[str]
    markers: Sequence[Marker] = ()
    start_time: datetime | None = None
    device: str | None = None
    """The key of the headset in the device table, if it is known."""

    def __post_init__(self) -> None:
        try:
            data, sfreq = np.asarray(self.data, dtype=np.float64), float(self.sfreq)
        except (TypeError, ValueError) as error:
            raise BciError(f"The samples and the rate must be numbers ({error}). Give an array of µV.") from error
        try:
            channels = [self.channels] if isinstance(self.channels, str) else [str(name) for name in self.channels]
            markers = [Marker(float(time), str(label)) for time, label in self.markers]
        except (TypeError, ValueError) as error:
            raise BciError(f"Give the channels as a list of names, and markers as (time, label) ({error}).") from error
        if data.ndim != 2 or data.shape[0] != len(channels) or not channels:
            raise BciError(
                f"Expected data of shape ({len(channels)} channels, n_samples), found {data.shape}. "
                "Give one row a channel and one name a row; transpose the data if it has one row a sample."
            )
        if len(set(channels)) != len(channels):
            raise BciError(f"Channel names repeat in {channels}. Give each channel its own name.")
        if not 0 < sfreq < np.inf:
            raise BciError(f"Expected a positive sampling rate, found {sfreq}. Give it in Hz.")
        for name, value in (("data", data), ("sfreq", sfreq), ("channels", channels), ("markers", markers)):
            object.__setattr__(self, name, value)

    @property
    def n_samples(self) -> int:
        return int(self.data.shape[1])

    @property
    def seconds(self) -> float:
        return self.n_samples / self.sfreq

    def crop(self, start: float, stop: float) -> "Recording":
        """The part from `start` to `stop` seconds, with its markers."""
        first, last = (max(0, round(time * self.sfreq)) for time in (start, stop))
        shift = first / self.sfreq
        return replace(
            self,
            data=self.data[:, first:last],
            markers=[Marker(time - shift, label) for time, label in self.markers if shift <= time < stop],
            start_time=self.start_time and self.start_time + timedelta(seconds=shift),
        )


@dataclass(frozen=True, eq=False)
class Block:
    """A recording of one state. Blocks of one person that share a `run` are held out together."""

    recording: Recording
    label: str
    run: Hashable = 1
    person: str | None = None
