"""Hands out samples as a clock passes, for the sources that have no hardware to pace them."""

import numpy as np

from bci.recording import Array
from bci.sources.base import Chunk, Clock

_LONGEST_BACKLOG = 600
"""Seconds. After the computer has slept for longer, the rest is skipped as a headset's would be."""


class Pacer:
    """Counts the samples that are due, in whole packets."""

    def __init__(self, clock: Clock, sfreq: float, packet: int) -> None:
        self._clock, self._sfreq, self._packet = clock, sfreq, packet
        self.origin, self._sent = 0.0, 0

    def start(self) -> None:
        self.origin, self._sent = self._clock(), 0

    def due(self) -> range:
        """The numbers of the samples that have fallen due since the last call."""
        last = int((self._clock() - self.origin) * self._sfreq / self._packet + 1e-6) * self._packet
        first = max(self._sent, last - int(_LONGEST_BACKLOG * self._sfreq / self._packet) * self._packet)
        self._sent = max(self._sent, last)
        return range(first, last)

    def chunk(self, due: range, data: Array) -> Chunk:
        return Chunk(data, np.arange(due.start, due.stop) / self._sfreq, self.origin)
