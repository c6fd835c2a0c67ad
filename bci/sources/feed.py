"""The edge between a publisher and us: here its columns become µV, its losses NaN and its stamps our time."""

import time
from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

import numpy as np

from bci.devices import Overrides, identify
from bci.errors import BciError
from bci.recording import Array
from bci.sources.base import Chunk, Clock, SourceInfo
from bci.sources.clocks import ClockMap, offset_between
from bci.sources.delivery import GAP_SECONDS
from bci.sources.losses import LossMask
from bci.sources.mapping import ChannelMap, Layout

FIRST_SAMPLE_SECONDS = 3.0
_LISTEN, _LISTEN_FOR_RATE = 0.3, 2.5
_MOST_JUMPS = 20


class Wire(Protocol):
    """An open connection to a publisher. No call waits."""

    layout: Layout

    def pull(self) -> tuple[Array, Array]:
        """All that has arrived: (n_columns, n_samples) as sent, and their stamps."""

    def offsets(self) -> list[float]:
        """To our clock, from each clock that the sender may be stamping with besides Unix time."""

    def close(self) -> None: ...


class _Arrival(NamedTuple):
    time: float
    columns: Array
    stamps: Array


class Feed:
    """Listens to a wire for a moment, to learn what it really sends. Raises `BciError` if that is not EEG."""

    def __init__(self, wire: Wire, clock: Clock, overrides: Overrides) -> None:
        self._wire, self._clock, self._clocks = wire, clock, ClockMap()
        try:
            first = self._listen(_LISTEN if overrides.sfreq or wire.layout.sfreq else _LISTEN_FOR_RATE)
            columns = np.hstack([each.columns for each in first])
            self._map = ChannelMap(wire.layout, columns, _measure_rate(first), overrides)
        except BaseException:
            wire.close()
            raise
        self.info = self._map.info
        self._stamped = _stamps_are_seconds(first)
        self._losses = LossMask(len(self.info.channels))
        self._data, self._stamps = np.empty((len(self.info.channels), 0)), np.empty(0)
        self._newest, self._jumps = -np.inf, 0
        self._waiting = first

    def read(self) -> Chunk | None:
        if arrival := self._pull():
            self._waiting.append(arrival)
        if not self._waiting:
            return None
        while self._waiting and self._admit(self._waiting[0]):
            self._waiting.pop(0)
        self._jumps = self._jumps + 1 if self._waiting else 0
        data = self._losses.settle(self._data, everything=bool(self._waiting))
        count = data.shape[1]
        stamps, self._stamps, self._data = self._stamps[:count], self._stamps[count:], self._data[:, count:]
        return Chunk(data, stamps, self._offset()) if count else None

    def close(self) -> None:
        self._wire.close()

    def _offset(self) -> float:
        if not self._stamped:
            return 0.0
        return self._clocks.offset([*self._wire.offsets(), offset_between(time.time, self._clock)])

    def _pull(self) -> _Arrival | None:
        columns, stamps = self._wire.pull()
        return _Arrival(self._clock(), columns, stamps) if len(stamps) else None

    def _listen(self, seconds: float) -> list[_Arrival]:
        arrivals: list[_Arrival] = []
        patience = time.monotonic() + FIRST_SAMPLE_SECONDS
        while time.monotonic() < patience:
            if arrival := self._pull():
                if not arrivals:
                    patience = time.monotonic() + seconds + FIRST_SAMPLE_SECONDS
                arrivals.append(arrival)
                if arrival.time - arrivals[0].time >= seconds:
                    break
            time.sleep(0.008)
        if len(arrivals) < 2:
            layout = self._wire.layout
            advice = identify(layout.labels, layout.name).advice
            raise BciError(f"{layout.name} was found but sends no samples. {advice}")
        return arrivals

    def _admit(self, arrival: _Arrival) -> bool:
        """Take in an arrival as far as a jump in its stamps, since a chunk has one offset. True if that was all."""
        stamps = self._sound_stamps(arrival)
        steps = np.diff(stamps, prepend=self._newest)
        jumps = np.abs(steps) > GAP_SECONDS
        if jumps[0] and not len(self._stamps):
            jumps[0] = False
            if steps[0] < 0:  # the sender's clock was set back
                self._clocks.restart()
        count = int(jumps.argmax()) if jumps.any() else len(stamps)
        if count:
            self._newest = stamps[count - 1]
            self._clocks.arrived(self._newest, arrival.time)
            self._data = np.hstack([self._data, self._map.microvolts(arrival.columns[:, :count])])
            self._stamps = np.concatenate([self._stamps, stamps[:count]])
        self._waiting[0] = _Arrival(arrival.time, arrival.columns[:, count:], stamps[count:])
        return count == len(stamps)

    def _sound_stamps(self, arrival: _Arrival) -> Array:
        """The sender's, or the times of arrival from the moment that those turn out to be nonsense."""
        self._stamped &= self._jumps < _MOST_JUMPS and bool(np.isfinite(arrival.stamps).all())
        if self._stamped:
            return arrival.stamps
        return arrival.time - np.arange(len(arrival.stamps))[::-1] / self.info.sfreq


class FedSource(ABC):
    """A live source: whatever `_connect` finds."""

    live = True
    _feed: Feed | None = None

    @abstractmethod
    def _connect(self) -> Feed: ...

    def open(self) -> SourceInfo:
        self.close()
        self._feed = self._connect()
        return self._feed.info

    def read(self) -> Chunk | None:
        return self._feed.read() if self._feed else None

    def close(self) -> None:
        feed, self._feed = self._feed, None
        if feed:
            feed.close()


def _measure_rate(arrivals: list[_Arrival]) -> float:
    """By the sender's stamps, which are steadier, if they agree with the arrivals."""
    counts = np.cumsum([len(each.stamps) for each in arrivals])

    def rate(times: list[float]) -> float:
        seconds = np.array(times) - times[0]
        return float(np.cov(seconds, counts)[0, 1] / np.var(seconds, ddof=1)) if 0 < np.ptp(seconds) < 1e9 else 0.0

    arrived, stamped = rate([each.time for each in arrivals]), rate([each.stamps[-1] for each in arrivals])
    return stamped if abs(stamped - arrived) < 0.1 * arrived else arrived


def _stamps_are_seconds(arrivals: list[_Arrival]) -> bool:
    """Some publishers stamp in milliseconds, with a counter, or not at all."""
    stamped = arrivals[-1].stamps[-1] - arrivals[0].stamps[-1]
    return bool(0 < stamped < 20 * (arrivals[-1].time - arrivals[0].time))
