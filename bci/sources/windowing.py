"""This module cuts arriving chunks into the one-second windows that the monitor judges."""

from collections.abc import Iterator

import numpy as np

from bci.recording import Array
from bci.sources.base import Chunk

GAP_SECONDS = 0.5
"""A longer step between two samples' times is a gap. Shorter ones are the jitter of radio bursts."""


class ChunkWindower:
    """A windower cuts chunks into windows of one second. No window joins the two sides of a gap."""

    def __init__(self, n_channels: int, sfreq: float, recent_seconds: int) -> None:
        self._sfreq, self._shape = sfreq, (n_channels, round(sfreq))
        self._window, self._filled = np.full(self._shape, np.nan), 0
        self._last_time: float | None = None
        self._recent_seconds = recent_seconds
        self._past: tuple[Array, ...] = ()
        self._recent: tuple[Array, ...] = (self._window[:, :0],)

    def add(self, chunk: Chunk) -> list[tuple[float, Array]]:
        """Return the windows that this chunk completes, each with the time of its end."""
        times = chunk.stamps + chunk.offset
        first = times[0] if self._last_time is None else self._last_time
        gaps = np.flatnonzero(np.diff(times, prepend=first) > GAP_SECONDS) if times[-1] - first > GAP_SECONDS else ()
        windows: list[tuple[float, Array]] = []
        start = 0
        for stop in gaps:
            windows += self._fill(chunk.data[:, start:stop], times[start:stop])
            windows.append(self._finish())  # the rest of it stays NaN, which also resets the filters
            start = int(stop)
        windows += self._fill(chunk.data[:, start:], times[start:])
        self._recent = (*self._past, self._window[:, : self._filled])  # Other threads read this.
        return windows

    def recent(self) -> Array:
        """Return the last `recent_seconds` of signal, with the unfinished window."""
        return np.hstack(self._recent)[:, -self._recent_seconds * self._shape[1] :]

    def _fill(self, data: Array, times: Array) -> Iterator[tuple[float, Array]]:
        start = 0
        while start < len(times):
            count = min(self._shape[1] - self._filled, len(times) - start)
            self._window[:, self._filled : self._filled + count] = data[:, start : start + count]
            self._filled, start = self._filled + count, start + count
            self._last_time = float(times[start - 1])
            if self._filled == self._shape[1]:
                yield self._finish()

    def _finish(self) -> tuple[float, Array]:
        window, self._window, self._filled = self._window, np.full(self._shape, np.nan), 0
        self._past = (*self._past, window)[-self._recent_seconds :]
        return (self._last_time or 0.0) + 1 / self._sfreq, window
