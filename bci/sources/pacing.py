"""The sources that have no hardware to pace them hand out their samples as a clock passes."""

import numpy as np

from bci.recording import Array
from bci.sources.base import Chunk, Clock

_MAX_BACKLOG_SECONDS = 600
"""After the computer has slept for longer, the rest is skipped as a headset's would be."""


class Pacer:
    """A pacer counts the samples that are due, in whole packets."""

    def __init__(self, clock: Clock, sfreq: float, packet: int) -> None:
        self._clock, self._sfreq, self._packet = clock, sfreq, packet
        self.origin, self._sent = 0.0, 0

    def start(self) -> None:
        """Begin counting from the present moment."""
        self.origin, self._sent = self._clock(), 0

    def due(self) -> range:
        """Return the numbers of the samples that have fallen due since the last call."""
        last = int((self._clock() - self.origin) * self._sfreq / self._packet + 1e-6) * self._packet
        first = max(self._sent, last - int(_MAX_BACKLOG_SECONDS * self._sfreq / self._packet) * self._packet)
        self._sent = max(self._sent, last)
        return range(first, last)

    def chunk(self, due: range, data: Array) -> Chunk:
        """Return the samples with these numbers as a chunk, with their times."""
        return Chunk(data, np.arange(due.start, due.stop) / self._sfreq, self.origin)
