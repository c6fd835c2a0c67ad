"""Imitations of the programs that publish EEG over LSL, each with its own metadata and clock, on loopback."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pylsl

from bci.sources.clocks import offset_between

EPOC = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
MUSE = ("TP9", "AF7", "AF8", "TP10")
UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")


def eeg(numbers, sfreq, n_channels):
    """A 10 Hz rhythm whose amplitude, 10 µV + 1 a channel, tells the channels apart; and a little noise."""
    noise = np.random.default_rng(int(numbers[0])).normal(0, 1, (n_channels, len(numbers)))
    return np.outer(10 + np.arange(n_channels), np.sin(2 * np.pi * 10 * numbers / sfreq)) + noise


def amplitudes(data, sfreq):
    """Of the 10 Hz rhythm in each channel, by least squares."""
    phase = 2 * np.pi * 10 * np.arange(data.shape[1]) / sfreq
    fitted = np.linalg.lstsq(np.c_[np.sin(phase), np.cos(phase), np.ones_like(phase)], data.T, rcond=None)[0]
    return np.hypot(fitted[0], fitted[1])


@dataclass(frozen=True)
class Program:
    name: str
    columns: int
    sfreq: float
    eeg_columns: range = range(0)
    type: str = "EEG"
    labels: tuple = ()
    unit: str = ""
    types: tuple = ()
    declared: float | None = None
    offset: float = 0.0
    scale: float = 1.0
    other: float | None = None
    """What the columns that are not EEG hold; by default a counter."""
    burst: int = 8
    clock: Callable[[], float] = pylsl.local_clock
    source_id: str = ""
    signal: Callable = field(default=eeg)

    def but(self, **changes):
        return replace(self, **changes)


EMOTIV = Program(
    "EmotivDataStream-EEG", 19, 128, range(3, 17), offset=4200,
    labels=("Timestamp", "Counter", "Interpolate", *EPOC, "HardwareMarker", "Markers"),
)  # fmt: skip
MUSELSL = Program(
    "Muse", 5, 256, range(4), labels=(*MUSE, "Right AUX"), unit="microvolts", types=("EEG",) * 5,
    burst=12, clock=time.time, source_id="Muse00:55:DA:B0:00:01",
)  # fmt: skip
BLUEMUSE = Program(
    "Muse-7A3F (00:55:da:b0:7a:3f) EEG", 7, 256, range(4), other=np.nan, burst=12, clock=time.time,
    labels=(*MUSE, "Right AUX", "Secondary Timestamp (Base)", "Secondary Timestamp (Remainder)"), unit="microvolts",
)  # fmt: skip
OPENBCI = Program("obci_eeg1", 8, 250, range(8), offset=-41_000)


class Publisher:
    """Sends in real time from a thread. A test brings on a fault by setting `paused`, `share` or `spoil`."""

    def __init__(self, program):
        self.program, self.paused, self.share = program, False, 1.0
        self.spoil = lambda data: data
        self._outlet = pylsl.StreamOutlet(_describe(program))
        self.start = time.perf_counter()
        """When sample 0 was taken."""
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def close(self):
        self._stop.set()
        self._thread.join()
        self._outlet = None

    def _run(self):
        program, start, sent, credit = self.program, self.start, 0, 0.0
        while not self._stop.wait(max(0, start + (sent + program.burst - 1) / program.sfreq - time.perf_counter())):
            numbers = np.arange(sent, sent + program.burst)
            sent += program.burst
            credit += 0 if self.paused else self.share
            if credit >= 1:
                credit -= 1
                stamps = offset_between(time.perf_counter, program.clock) + start + numbers / program.sfreq
                self._outlet.push_chunk(self._columns(numbers).T.astype(np.float32, order="C"), stamps.tolist())

    def _columns(self, numbers):
        program = self.program
        columns = np.empty((program.columns, len(numbers)))
        columns[:] = numbers % 128 if program.other is None else program.other
        signal = program.signal(numbers, program.sfreq, len(program.eeg_columns))
        columns[program.eeg_columns] = self.spoil((signal + program.offset) * program.scale)
        return columns


def _describe(program):
    rate = program.sfreq if program.declared is None else program.declared
    info = pylsl.StreamInfo(program.name, program.type, program.columns, rate, "float32", program.source_id)
    if program.labels:
        channels = info.desc().append_child("channels")
        for label, kind in zip(program.labels, program.types or ("",) * program.columns, strict=True):
            channel = channels.append_child("channel")
            for key, value in (("label", label), ("type", kind), ("unit", program.unit)):
                if value:
                    channel.append_child_value(key, value)
    return info


class Stage:
    """The publishers of one test, all closed at its end."""

    def __init__(self):
        self._publishers = []

    def __call__(self, program):
        self._publishers.append(Publisher(program))
        return self._publishers[-1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for publisher in self._publishers:
            publisher.close()


def wait_for(condition, seconds=15):
    """How long it took until `condition()` held."""
    start = time.perf_counter()
    while not condition():
        assert time.perf_counter() - start < seconds, "it did not happen in time"
        time.sleep(0.02)
    return time.perf_counter() - start


class Tape:
    """A sink that keeps everything."""

    def __init__(self):
        self.connections, self.chunks = [], []

    def connected(self, info):
        self.connections.append(info)

    def chunk(self, chunk):
        self.chunks.append(chunk)

    @property
    def data(self):
        return np.hstack([chunk.data for chunk in self.chunks])

    @property
    def times(self):
        return np.concatenate([chunk.stamps + chunk.offset for chunk in self.chunks])
