"""A headset that a test can break, on a clock that the test turns."""

from dataclasses import replace

import numpy as np

from bci import Block, Recording
from bci.errors import BciError
from bci.sources import Chunk
from bci.sources.simulated import SimulatedSource


class Dial:
    def __init__(self):
        self.now = 0.0

    def __call__(self):
        return self.now

    def run(self, monitor, seconds):
        """Step a monitor 16 times a second, and give the windows."""
        for _ in range(round(16 * seconds)):
            self.now += 1 / 16
            monitor.step()
        return monitor.poll()


class Scripted:
    """The simulated headset as if it were live. Set `silent`, `off`, `halved` or `spoil` to bring on a fault."""

    live = True

    def __init__(self, clock, channels=None, engagement=0.5):
        self.silent = self.off = self.halved = False
        self.spoil = lambda data: None
        self.engagement, self._channels = engagement, channels
        self._source = SimulatedSource(clock, 1, lambda: self.engagement)

    def open(self):
        if self.off or self.silent:
            raise BciError("It is switched off.")
        info = self._source.open()
        return replace(info, channels=tuple(self._channels or info.channels))

    def read(self):
        if self.off:
            raise BciError("It is switched off.")
        chunk = self._source.read()
        if chunk is None or self.silent:
            return None
        data = chunk.data[np.arange(len(self._channels)) % 14] if self._channels else chunk.data
        self.spoil(data)
        every = slice(None, None, 2 if self.halved else 1)
        return Chunk(data[:, every], chunk.stamps[every], chunk.offset)

    def close(self):
        pass


def simulate(engagement, seconds, seed):
    dial = Dial()
    source = SimulatedSource(dial, seed, lambda: engagement)
    info = source.open()
    dial.now = seconds
    return Recording(source.read().data, info.sfreq, info.channels, device=info.device)


def simulated_blocks(states, runs=4, seconds=30, seed=0):
    """`states` maps each label to how engaged the simulated headset looks."""
    return [
        Block(simulate(engagement, seconds, 100 * seed + 10 * run + number), label, run)
        for run in range(runs)
        for number, (label, engagement) in enumerate(states.items())
    ]
