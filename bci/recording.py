"""This module holds the data types that files, sources and models share."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bci.errors import BciError

Array = NDArray[np.float64]


class Marker(NamedTuple):
    """A marker is a labelled moment in a recording.

    Attributes
    ----------
    time : float
        The time counts in seconds from the first sample.
    label : str
        The label is the event's text, or its code written as a number.

    Examples
    --------
    >>> import bci
    >>> bci.Marker(1.5, "go").time
    1.5
    """

    time: float
    label: str


@dataclass(frozen=True, eq=False)
class Recording:
    """A recording holds unfiltered EEG with its rate, channel names and markers.

    Parameters
    ----------
    data : array of shape (n_channels, n_samples)
        The samples are in µV, and gaps are NaN.
    sfreq : float
        The sampling rate is in Hz.
    channels : sequence of str
        Each row of `data` has a name of its own.
    markers : sequence of Marker, optional
        Pairs of (seconds, label) are accepted too.
    start_time : datetime, optional
        This is when the first sample was taken.
    device : str, optional
        This is the make of headset, such as "muse", if it is known.
    simulated : bool, default False
        This is true where the file says that no person gave the signal.

    Raises
    ------
    BciError
        The shape does not fit the names, a name repeats, or the rate is not positive.

    Examples
    --------
    >>> import bci, numpy as np
    >>> recording = bci.Recording(np.zeros((2, 512)), 128, ["C3", "C4"], [(2.5, "go")])
    >>> recording.n_samples, recording.seconds
    (512, 4.0)
    >>> recording.crop(2, 3).markers
    [Marker(time=0.5, label='go')]
    """

    data: Array
    sfreq: float
    channels: Sequence[str]
    markers: Sequence[Marker] = ()
    start_time: datetime | None = None
    device: str | None = None
    simulated: bool = False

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
        """Return the number of samples in each channel, gaps included."""
        return int(self.data.shape[1])

    @property
    def seconds(self) -> float:
        """Return the length in seconds, gaps included."""
        return self.n_samples / self.sfreq

    def crop(self, start: float, stop: float) -> "Recording":
        """Return a part of the recording, with its markers.

        Parameters
        ----------
        start, stop : float
            The part runs from `start` up to `stop`, in seconds from the first sample.

        Returns
        -------
        Recording
            It shares this recording's samples, and its markers count from its own first sample.
        """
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
    """A block is a recording of one mental state, for training or evaluating a model.

    Parameters
    ----------
    recording : Recording
        The whole recording has the one label.
    label : str
        This names the state, such as "low" or "high". The label "baseline" marks rest that is never scored.
    run : hashable, default 1
        Blocks of one person that share a run are held out together.
    person : str, optional
        This tells people apart where blocks come from several.

    Examples
    --------
    >>> import bci, numpy as np
    >>> block = bci.Block(bci.Recording(np.zeros((1, 256)), 128, ["Cz"]), "low", run=2)
    >>> block.label, block.run, block.recording.seconds
    ('low', 2, 2.0)
    """

    recording: Recording
    label: str
    run: Hashable = 1
    person: str | None = None
