"""Imitates what BrainFlow hands over for each board: its packets, its counter, and stamps that are arrival times."""

from dataclasses import dataclass, replace

import numpy as np

from bci.devices import Overrides
from bci.sources import open_source
from bci.sources.feed import Feed, Samples
from tests.support.publishers import eeg
from tests.support.scripted import Dial

DELAY = 0.010
"""The promptest sample takes this long to arrive."""
UNIX = 1.7e9


@dataclass(frozen=True)
class Board:
    name: str
    sfreq: float
    counter: object
    """This gives the counter's values for the samples with these numbers."""
    packet: int = 1
    burst: int = 1
    """This many of the samples that were not lost are delivered together."""
    interpolated: bool = False
    """BrainFlow spreads the time since the last packet over a Muse's stamps."""

    def but(self, **changes):
        return replace(self, **changes)


BOARDS = {
    "Cyton": Board("cyton", 250, lambda n: n % 256, burst=4),
    "Cyton on Windows": Board("cyton", 250, lambda n: n % 256, burst=120),
    "Daisy on Windows": Board("cyton_daisy", 125, lambda n: 2 * n % 256, burst=60),
    "Ganglion": Board("ganglion", 200, lambda n: n // 2 % 100, 2, 6),
    "Ganglion in 19 bits": Board("ganglion_native", 200, lambda n: 100 + n // 2 % 100, 2, 6),
    "Muse": Board("muse_2", 256, lambda n: (65_500 + n // 12) % 2**16, 12, 12, interpolated=True),
    "Unicorn": Board("unicorn", 250, lambda n: n + 1, burst=10),
}


class ImitatedInlet:
    """Sends `seconds` of samples but for those `lost`. The last channel tells each sample's number."""

    def __init__(self, board, seconds, lost=(), drift=0.0, jitter=0.0, held=None, seed=0):
        self.dial, self.rate = Dial(), board.sfreq * (1 + drift)
        self.layout = open_source(f"brainflow:{board.name}")._layout()  # This opens nothing.
        numbers = np.setdiff1d(np.arange(round(seconds * board.sfreq)), lost)
        self.numbers = numbers[: len(numbers) // board.burst * board.burst]
        ends = self.numbers[board.burst - 1 :: board.burst] / self.rate
        arrivals = ends + DELAY + np.random.default_rng(seed).exponential(jitter, len(ends))
        if held:
            arrivals[(arrivals > held[0]) & (arrivals < held[1])] = held[1]
        arrivals = np.maximum.accumulate(arrivals)
        self.arrivals = np.repeat(arrivals, board.burst)
        self.stamps = UNIX + self.arrivals
        if board.interpolated:
            waits = np.diff(arrivals, prepend=arrivals[0] - board.burst / self.rate)
            self.stamps -= np.outer(waits, np.arange(board.burst)[::-1] / board.burst).ravel()
        self.counter = board.counter(self.numbers).astype(float)
        self.columns = eeg(self.numbers, board.sfreq, len(self.layout.labels))
        self.columns[-1] += 1e-7 * self.numbers - self.columns[-1] % 0.125
        self._sent = 0

    def pull(self):
        if self._sent < len(self.arrivals):
            self.dial.now = self.arrivals[self._sent] + 0.004
        part = slice(self._sent, np.searchsorted(self.arrivals, self.dial.now))
        self._sent = part.stop
        return Samples(self.columns[:, part], self.stamps[part], self.counter[part] if self.layout.counters else None)

    def clock_offsets(self):
        return [-UNIX]

    def receive(self):
        """Return each received sample's number (NaN if it was filled in), and the error of its time after DELAY."""
        feed, chunks = Feed(self, self.dial, Overrides()), []
        while self._sent < len(self.arrivals):
            chunks += filter(None, [feed.read()])
        self.n_filled = sum(chunk.n_filled for chunk in chunks)
        numbers = np.rint((np.concatenate([chunk.data[-1] for chunk in chunks]) + 1e-9) % 0.125 * 1e7)
        times = np.concatenate([chunk.stamps + chunk.offset for chunk in chunks])
        return numbers, times - DELAY - numbers / self.rate
