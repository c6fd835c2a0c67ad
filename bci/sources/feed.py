"""A feed is where a publisher's columns become µV, its losses NaN and its stamps our time."""

import time
from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

import numpy as np

from bci.devices import Overrides, identify
from bci.errors import BciError
from bci.losses import LossMask
from bci.recording import Array
from bci.sources.base import Candidate, Chunk, Clock, SourceInfo
from bci.sources.clocks import ClockMap, offset_between
from bci.sources.mapping import ChannelMap, Layout
from bci.sources.retiming import Retimer, look_like_arrivals
from bci.sources.windowing import GAP_SECONDS
from bci.translatable import Translatable

FIRST_SAMPLE_SECONDS = 3.0
_LISTEN_SECONDS, _LISTEN_FOR_RATE_SECONDS = 0.3, 2.5
_MAX_JUMPS_IN_A_ROW = 20


class Samples(NamedTuple):
    """These are samples as a publisher sent them, of shape (n_columns, n_samples), with their stamps."""

    columns: Array
    stamps: Array
    counter: Array | None = None
    """If the publisher has a counter, each sample has its value."""


class Inlet(Protocol):
    """An inlet is an open connection to a publisher. None of its calls waits."""

    layout: Layout

    def pull(self) -> Samples:
        """Return all that has arrived."""

    def clock_offsets(self) -> list[float]:
        """Return the offset to our clock from each clock, besides Unix time, that the sender may stamp with."""

    def close(self) -> None:
        """End the connection."""


class _Arrival(NamedTuple):
    """An arrival holds the samples of one pull, and the time of that pull on our clock."""

    time: float
    columns: Array
    stamps: Array
    counter: Array | None = None


class Feed:
    """A feed turns what an inlet delivers into chunks of EEG.

    It first listens for a moment, to learn what the inlet really sends, and raises `BciError` if that is not EEG.
    """

    def __init__(self, inlet: Inlet, clock: Clock, overrides: Overrides) -> None:
        self._inlet, self._clock, self._clocks = inlet, clock, ClockMap()
        try:
            rate_is_known = overrides.sfreq or inlet.layout.sfreq
            first = self._listen(_LISTEN_SECONDS if rate_is_known else _LISTEN_FOR_RATE_SECONDS)
            columns = np.hstack([each.columns for each in first])
            self._map = ChannelMap(inlet.layout, columns, _measure_rate(first), overrides)
        except BaseException:
            inlet.close()
            raise
        self.info = self._map.info
        self._trust_stamps = _stamps_are_seconds(first)
        self._losses = LossMask(len(self.info.channels))
        self._data, self._stamps = np.empty((len(self.info.channels), 0)), np.empty(0)
        self._newest, self._jumps = -np.inf, 0
        self._n_filled = 0
        self._retimer: Retimer | None = None
        self._waiting = first
        if self._trust_stamps and (retimed := self._retime(joined := _join(first))) is not joined:
            self._waiting = [retimed] if retimed else []

    def read(self) -> Chunk | None:
        """Return what has arrived since the last call, as far as the next jump in its stamps."""
        if (arrival := self._pull()) and (arrival := self._retime(arrival)):
            self._waiting.append(arrival)
        if not self._waiting:
            return None
        while self._waiting and self._admit(self._waiting[0]):
            self._waiting.pop(0)
        self._jumps = self._jumps + 1 if self._waiting else 0
        data = self._losses.settle(self._data, everything=bool(self._waiting))
        count = data.shape[1]
        stamps, self._stamps, self._data = self._stamps[:count], self._stamps[count:], self._data[:, count:]
        n_filled = min(self._n_filled, count)
        self._n_filled -= n_filled
        return Chunk(data, stamps, self._offset(), n_filled) if count else None

    def close(self) -> None:
        """Close the inlet."""
        self._inlet.close()

    def _offset(self) -> float:
        if not self._trust_stamps:
            return 0.0
        return self._clocks.offset([*self._inlet.clock_offsets(), offset_between(time.time, self._clock)])

    def _pull(self) -> _Arrival | None:
        samples = self._inlet.pull()
        return _Arrival(self._clock(), *samples) if len(samples.stamps) else None

    def _retime(self, arrival: _Arrival) -> _Arrival | None:
        """Return the arrival as it is if its stamps are sound, and else the samples whose times are now known."""
        if not (self._trust_stamps and np.isfinite(arrival.stamps).all()):
            return arrival
        layout, sfreq, values = self._inlet.layout, self.info.sfreq, arrival.counter
        if self._retimer is None:
            if not (layout.stamped_on_arrival or look_like_arrivals(np.append(self._newest, arrival.stamps), sfreq)):
                return arrival
            counter = next((each for each in layout.counters if values is not None and each.fits(values)), None)
            self._retimer = Retimer(sfreq, len(arrival.columns), counter)
        columns, stamps, n_filled = self._retimer.add(arrival.columns, arrival.stamps, values, arrival.time)
        self._n_filled += n_filled
        return _Arrival(arrival.time, columns, stamps) if len(stamps) else None

    def _listen(self, seconds: float) -> list[_Arrival]:
        arrivals: list[_Arrival] = []
        deadline = time.monotonic() + FIRST_SAMPLE_SECONDS
        while time.monotonic() < deadline:
            if arrival := self._pull():
                if not arrivals:
                    deadline = time.monotonic() + seconds + FIRST_SAMPLE_SECONDS
                arrivals.append(arrival)
                if arrival.time - arrivals[0].time >= seconds:
                    break
            time.sleep(0.008)
        if len(arrivals) < 2:
            layout = self._inlet.layout
            advice = identify(layout.labels, layout.name).advice
            raise BciError(
                Translatable("{layout} was found but sends no samples. {advice}", layout=layout.name, advice=advice)
            )
        return arrivals

    def _admit(self, arrival: _Arrival) -> bool:
        """Take in an arrival up to a jump in its stamps, since a chunk has one offset. Return whether all was."""
        stamps = self._usable_stamps(arrival)
        steps = np.diff(stamps, prepend=self._newest)
        jumps = np.abs(steps) > GAP_SECONDS
        if jumps[0] and not len(self._stamps):
            jumps[0] = False
            if steps[0] < 0:  # the sender's clock was set back
                self._clocks.restart()
        count = int(jumps.argmax()) if jumps.any() else len(stamps)
        if count:
            self._newest = stamps[count - 1]
            self._clocks.add_arrival(self._newest, arrival.time)
            self._data = np.hstack([self._data, self._map.to_microvolts(arrival.columns[:, :count])])
            self._stamps = np.concatenate([self._stamps, stamps[:count]])
        self._waiting[0] = _Arrival(arrival.time, arrival.columns[:, count:], stamps[count:])
        return count == len(stamps)

    def _usable_stamps(self, arrival: _Arrival) -> Array:
        """Return the sender's stamps, or the times of arrival once the stamps have turned out to be nonsense."""
        self._trust_stamps &= self._jumps < _MAX_JUMPS_IN_A_ROW and bool(np.isfinite(arrival.stamps).all())
        if self._trust_stamps:
            return arrival.stamps
        return arrival.time - np.arange(len(arrival.stamps))[::-1] / self.info.sfreq


class LiveSource(ABC):
    """A live source reads from whichever feed its `_connect` makes."""

    live = True
    clock: Clock
    _feed: Feed | None = None

    @abstractmethod
    def _connect(self) -> Feed: ...

    @abstractmethod
    def choose(self, candidate: Candidate) -> None:
        """Connect to this candidate at the next `open`. It is one that an `UnconfirmedHeadset` has offered."""

    def open(self) -> SourceInfo:
        """Connect, or raise `BciError`."""
        self.close()
        self._feed = self._connect()
        return self._feed.info

    def read(self) -> Chunk | None:
        """Return what has arrived since the last call."""
        return self._feed.read() if self._feed else None

    def close(self) -> None:
        """Release the headset."""
        feed, self._feed = self._feed, None
        if feed:
            feed.close()


def _join(arrivals: list[_Arrival]) -> _Arrival:
    times, columns, stamps, counters = zip(*arrivals, strict=True)
    counter = None if counters[0] is None else np.concatenate(counters)
    return _Arrival(times[-1], np.hstack(columns), np.concatenate(stamps), counter)


def _measure_rate(arrivals: list[_Arrival]) -> float:
    """Return the rate by the sender's stamps, which are steadier, if that agrees with the rate of arrival."""
    counts = np.cumsum([len(each.stamps) for each in arrivals])

    def rate(times: list[float]) -> float:
        seconds = np.array(times) - times[0]
        return float(np.cov(seconds, counts)[0, 1] / np.var(seconds, ddof=1)) if 0 < np.ptp(seconds) < 1e9 else 0.0

    arrived, stamped = rate([each.time for each in arrivals]), rate([each.stamps[-1] for each in arrivals])
    return stamped if abs(stamped - arrived) < 0.1 * arrived else arrived


def _stamps_are_seconds(arrivals: list[_Arrival]) -> bool:
    """Return whether the stamps are seconds. Some publishers stamp in milliseconds, with a counter or not at all."""
    stamped = arrivals[-1].stamps[-1] - arrivals[0].stamps[-1]
    return bool(0 < stamped < 20 * (arrivals[-1].time - arrivals[0].time))
