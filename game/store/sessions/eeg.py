"""Raw EEG is stored as a line of JSON, then one row per sample: the sender's stamp, its offset to our clock, µV."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from msgspec import Meta

from bci.recording import Array, Recording
from bci.sources.base import Chunk, SourceInfo
from game.store.io.appending import open_log
from game.store.io.formats import RAW_EEG
from game.store.io.records import DamagedFile, Record

GAP_SECONDS = 0.5
"""A longer step between stamps is a gap. Shorter ones are the jitter of radio bursts."""
SPLIT_SECONDS = 120.0
"""After a longer gap a new stretch begins, in place of minutes of NaN."""


class EegOrigin(Record):
    """This is the part of a `SourceInfo` that readers of the stored EEG need."""

    channels: tuple[str, ...]
    sfreq: Annotated[float, Meta(gt=0, le=1e5)]
    device: str
    kind: str = ""
    name: str = ""
    simulated: bool = False
    mains: int | float | None = None


def _row(n_channels: int) -> np.dtype:
    return np.dtype([("stamp", "<f8"), ("offset", "<f8"), ("data", "<f4", (n_channels,))])


def encode_header(info: SourceInfo) -> bytes:
    """Return the line that begins an EEG file."""
    return RAW_EEG.encode(asdict(info))


def encode_chunk(chunk: Chunk, origin: float) -> bytes:
    """Return a chunk's rows. `origin` is the session's start on the clock that the chunk's offset leads to."""
    rows = np.empty(len(chunk.stamps), _row(len(chunk.data)))
    with np.errstate(over="ignore"):  # an absurd sample becomes infinite, and so unusable
        rows["stamp"], rows["offset"], rows["data"] = chunk.stamps, chunk.offset - origin, chunk.data.T
    return rows.tobytes()


@dataclass(frozen=True, eq=False)
class Stretch:
    """A stretch is the EEG of one connection, with its gaps as NaN."""

    recording: Recording
    times: Array
    """Each sample's time is in seconds from the session's start. Align events by these, not by counting samples."""
    source: EegOrigin

    def time_at(self, seconds: float) -> float:
        """Return the session's time of a moment that is counted from the first sample, such as an estimate's."""
        index = min(max(round(seconds * self.recording.sfreq), 1), len(self.times)) - 1
        return float(self.times[index] + 1 / self.recording.sfreq)

    def between(self, start: float, stop: float) -> Recording:
        first, last = np.searchsorted(self.times, [start, stop]) / self.recording.sfreq
        return self.recording.crop(first, last)


def read_stretches(path: Path) -> list[Stretch]:
    """Return all that the file holds, but for a last row that a crash cut short."""
    with open_log(path) as file:
        line = file.readline(2**20)
        if not line.endswith(b"\n") and len(line) < 2**20:
            return []
        source = RAW_EEG.decode(line, EegOrigin, path)
        try:
            return _stretches(source, file.read())
        except ValueError as error:
            raise DamagedFile(path, error) from error


def _stretches(source: EegOrigin, content: bytes) -> list[Stretch]:
    row = _row(len(source.channels))
    rows = np.frombuffer(content, row, count=len(content) // row.itemsize)
    with np.errstate(all="ignore"):
        times = rows["stamp"] + rows["offset"]
        written = (rows["stamp"] != 0) | (rows["offset"] != 0) | rows["data"].any(axis=1)  # a power cut leaves zeros
        steps = np.diff(times, prepend=-np.inf, append=np.inf)
        # One damaged stamp that lies ahead would otherwise hold back the time of every sample after it.
        sound = written & (np.abs(times) < 1e7) & ~((steps[:-1] > GAP_SECONDS) & (steps[1:] < -GAP_SECONDS))
    rows, times = rows[sound], np.maximum.accumulate(times[sound])
    cuts = np.flatnonzero(np.diff(times) > SPLIT_SECONDS) + 1
    parts = zip(np.split(rows["data"], cuts), np.split(times, cuts), strict=True)
    return [_fill_gaps(source, data, times) for data, times in parts if len(times)]


def _fill_gaps(source: EegOrigin, data: np.ndarray, times: Array) -> Stretch:
    sfreq, steps = source.sfreq, np.diff(times)
    places = np.concatenate([[0], np.cumsum(np.where(steps > GAP_SECONDS, np.rint(steps * sfreq).clip(1), 1))])
    if places[-1] * data.shape[1] > 2**24 + 200 * data.size:
        raise ValueError("it is nearly all gaps")
    filled = np.full((data.shape[1], int(places[-1]) + 1), np.nan)
    with np.errstate(invalid="ignore"):
        filled[:, places.astype(int)] = data.T
    recording = Recording(filled, sfreq, source.channels, device=source.device)
    return Stretch(recording, np.interp(np.arange(recording.n_samples), places, times), source)
