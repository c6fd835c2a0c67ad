"""How samples arrive: at what rate, and in which whole seconds."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from bci.recording import Array
from bci.sources.base import Chunk

GAP_SECONDS = 0.5
"""A longer step between two samples' times is a gap. Shorter ones are the jitter of radio bursts."""


class Delivery:
    """Compares the samples that arrive with the declared rate, by our clock and never by the sender's stamps."""

    _SHORT, _LONG = 2.5, 6.0  # a shortfall must show at once; a surplus may be only a backlog
    _TOO_FEW, _ENOUGH, _TOO_MANY = 0.8, 0.88, 1.4

    def __init__(self, sfreq: float) -> None:
        self._sfreq, self._total, self._short = sfreq, 0, False
        self._lately: deque[tuple[float, int]] = deque()
        self._longer: deque[tuple[float, int]] = deque()

    def restart(self) -> None:
        self._lately.clear()
        self._longer.clear()

    def note(self, now: float, count: int) -> str | None:
        """Count an arrival. Returns what is wrong with the rate, if anything."""
        self._total += count
        if (share := self._share(self._lately, now, self._SHORT)) is not None:
            self._short = share < (self._ENOUGH if self._short else self._TOO_FEW)
        surplus = (self._share(self._longer, now, self._LONG) or 0) > self._TOO_MANY
        if self._short:
            return (
                f"Far fewer than the expected {self._sfreq:g} samples a second are arriving. Move closer to the "
                "receiver and charge the headset, or give the true rate if this one is wrong."
            )
        if surplus:
            return f"Far more than the expected {self._sfreq:g} samples a second are arriving. Give the true rate."
        return None

    def _share(self, arrivals: deque[tuple[float, int]], now: float, span: float) -> float | None:
        """Measured from arrival to arrival, so that the size of a burst does not matter."""
        arrivals.append((now, self._total))
        while len(arrivals) > 1 and now - arrivals[1][0] >= span:
            arrivals.popleft()
        then, total = arrivals[0]
        return (self._total - total) / (now - then) / self._sfreq if now - then >= 0.6 * span else None


class Seconds:
    """Cuts chunks into windows of one second. No window joins the two sides of a gap."""

    def __init__(self, n_channels: int, sfreq: float, kept: int) -> None:
        self._sfreq, self._shape = sfreq, (n_channels, round(sfreq))
        self._window, self._filled = np.full(self._shape, np.nan), 0
        self._last: float | None = None
        self._kept = kept
        self._past: tuple[Array, ...] = ()
        self._shown: tuple[Array, ...] = (self._window[:, :0],)

    def add(self, chunk: Chunk) -> list[tuple[float, Array]]:
        """The windows that this chunk completes, each with the time of its end."""
        times = chunk.stamps + chunk.offset
        first = times[0] if self._last is None else self._last
        gaps = np.flatnonzero(np.diff(times, prepend=first) > GAP_SECONDS) if times[-1] - first > GAP_SECONDS else ()
        windows: list[tuple[float, Array]] = []
        start = 0
        for stop in gaps:
            windows += self._fill(chunk.data[:, start:stop], times[start:stop])
            windows.append(self._finish())  # the rest of it stays NaN, which also resets the filters
            start = int(stop)
        windows += self._fill(chunk.data[:, start:], times[start:])
        self._shown = (*self._past, self._window[:, : self._filled])  # one assignment, for readers on other threads
        return windows

    def recent(self) -> Array:
        return np.hstack(self._shown)[:, -self._kept * self._shape[1] :]

    def _fill(self, data: Array, times: Array) -> Iterator[tuple[float, Array]]:
        start = 0
        while start < len(times):
            count = min(self._shape[1] - self._filled, len(times) - start)
            self._window[:, self._filled : self._filled + count] = data[:, start : start + count]
            self._filled, start = self._filled + count, start + count
            self._last = float(times[start - 1])
            if self._filled == self._shape[1]:
                yield self._finish()

    def _finish(self) -> tuple[float, Array]:
        window, self._window, self._filled = self._window, np.full(self._shape, np.nan), 0
        self._past = (*self._past, window)[-self._kept :]
        return (self._last or 0.0) + 1 / self._sfreq, window
