"""The one path from raw samples to features, for training, replay and live play."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci.channels import position
from bci.models.pipelines import Pipeline
from bci.recording import Array
from bci.signal import quality
from bci.signal.covariance import crossed
from bci.signal.filters import CausalFilter
from bci.signal.ica import cleaning_matrix
from bci.signal.windows import Windower, cut

_BATCH = 1 << 21  # values of signal handled at once, so that an hour needs no more working memory than a minute


class Extracted(NamedTuple):
    """One row a window."""

    ends: Array
    """Seconds from the first sample."""
    features: Array
    """NaN where a channel is not sound, and throughout an unusable window."""
    usable: np.ndarray
    states: np.ndarray
    """Each channel's, as an index of `quality.STATES`."""


class Extractor:
    """Windows and features of chunks as they come."""

    def __init__(self, pipeline: Pipeline, channels: Sequence[str], sfreq: float) -> None:
        self._pipeline, self._channels, self._sfreq = pipeline, channels, sfreq
        self._length, self._hop = round(pipeline.window * sfreq), round(pipeline.hop * sfreq)
        self._raw, self._filtered = Windower(self._length, self._hop), Windower(self._length, self._hop)
        self._filter = CausalFilter(pipeline.filters, sfreq, len(channels)) if pipeline.filters else None
        self._count = 0

    def push(self, chunk: Array, cleaned: Array | None = None) -> Extracted | None:
        """The windows that `chunk` completes. `cleaned` is the same stretch, if it was filtered offline."""
        if cleaned is None and self._filter:
            cleaned = self._filter.push(chunk)
        raw, filtered = self._raw.push(chunk), None if cleaned is None else self._filtered.push(cleaned)
        if not len(raw):
            return None
        found = quality.screen(raw, self._sfreq)
        ends = (self._length + self._hop * (self._count + np.arange(len(raw)))) / self._sfreq
        self._count += len(raw)
        windows = found.mended if filtered is None else filtered
        features, usable = describe(self._pipeline, windows, found.sound, self._channels, self._sfreq)
        return Extracted(ends, features, usable, found.state)


def extract(pipeline: Pipeline, data: Array, channels: Sequence[str], sfreq: float) -> Extracted | None:
    """Every window of a whole recording; None if it is shorter than one."""
    if data.shape[1] < round(shortest(pipeline) * sfreq):
        return None
    cleaned = None if pipeline.causal else _clean_offline(pipeline, data, channels, sfreq)
    if cleaned is not None and pipeline.whole:
        found = quality.screen(cut(data, round(sfreq), round(sfreq)), sfreq)
        features, usable = describe(pipeline, cleaned[None], found.sound.mean(axis=0)[None] >= 0.5, channels, sfreq)
        return Extracted(np.array([data.shape[1] / sfreq]), features, usable, found.state.min(axis=0)[None])
    extractor, step = Extractor(pipeline, channels, sfreq), max(1, _BATCH // len(data))
    pieces = (np.s_[..., start : start + step] for start in range(0, data.shape[1], step))
    parts = (extractor.push(data[piece], None if cleaned is None else cleaned[piece]) for piece in pieces)
    return Extracted(*map(np.concatenate, zip(*filter(None, parts), strict=True)))


def shortest(pipeline: Pipeline) -> float:
    """The seconds of signal that give one row."""
    return 2.0 if pipeline.whole else pipeline.window


def describe(
    pipeline: Pipeline, windows: Array, sound: np.ndarray, channels: Sequence[str], sfreq: float
) -> tuple[Array, np.ndarray]:
    """The features of windows that have passed the pipeline's filters, and which of them are usable."""
    if pipeline.filters and not pipeline.covariances:
        windows = windows[:, 0]
    if pipeline.one_channel:
        row = [most_frontal(channels)]
        windows, sound = windows[:, row], sound[:, row]
    usable = quality.enough(sound)
    features, bad = pipeline.features(windows, sfreq), ~(sound & usable[:, None])
    if bad.any():
        features = np.where(crossed(bad)[:, None] if pipeline.covariances else bad[..., None], np.nan, features)
    return features, usable


def most_frontal(channels: Sequence[str]) -> int:
    return int(np.argmax([round(place[1], 2) if place else -2 for place in map(position, channels)]))


def _clean_offline(pipeline: Pipeline, data: Array, channels: Sequence[str], sfreq: float) -> Array:
    cleaned = pipeline.filters.apply(data, sfreq) if pipeline.filters else data[None]
    return cleaning_matrix(cleaned[0], sfreq, channels, pipeline.ica) @ cleaned if pipeline.ica else cleaned
