"""Training, replay and live play all turn raw samples into features by this one path."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci.channels import position
from bci.devices import check_signal
from bci.errors import BciError
from bci.models.pipelines import Pipeline
from bci.recording import Array
from bci.signal import quality
from bci.signal.covariance import rows_and_columns
from bci.signal.filters import CausalFilter
from bci.signal.ica import cleaning_matrix
from bci.signal.windows import Windower, cut

_BATCH = 1 << 21  # values of signal handled at once, so that an hour needs no more working memory than a minute


class WindowFeatures(NamedTuple):
    """These arrays have one row per window."""

    ends: Array
    """The ends are in seconds from the first sample."""
    features: Array
    """Features are NaN for a channel that is not sound, and throughout an unusable window."""
    usable: np.ndarray
    states: np.ndarray
    """Each channel's state is an index into `quality.STATES`."""


class FeatureExtractor:
    """An extractor cuts chunks into windows as they come, and computes their features."""

    def __init__(self, pipeline: Pipeline, channels: Sequence[str], sfreq: float) -> None:
        self._pipeline, self._channels, self._sfreq = pipeline, channels, sfreq
        self._length, self._hop = round(pipeline.window * sfreq), round(pipeline.hop * sfreq)
        self._raw, self._filtered = Windower(self._length, self._hop), Windower(self._length, self._hop)
        self._filter = CausalFilter(pipeline.filters, sfreq, len(channels)) if pipeline.filters else None
        self._count = 0

    def push(self, chunk: Array, cleaned: Array | None = None) -> WindowFeatures | None:
        """Return the windows that `chunk` completes. `cleaned` is the same samples, if they were filtered offline."""
        if cleaned is None and self._filter:
            cleaned = self._filter.push(chunk)
        raw, filtered = self._raw.push(chunk), None if cleaned is None else self._filtered.push(cleaned)
        if not len(raw):
            return None
        found = quality.screen(raw, self._sfreq)
        ends = (self._length + self._hop * (self._count + np.arange(len(raw)))) / self._sfreq
        self._count += len(raw)
        windows = found.mended if filtered is None else filtered
        features, usable = window_features(self._pipeline, windows, found.sound, self._channels, self._sfreq)
        return WindowFeatures(ends, features, usable, found.state)


def extract(pipeline: Pipeline, data: Array, channels: Sequence[str], sfreq: float) -> WindowFeatures | None:
    """Return every window of a whole recording, or None if it is shorter than one window."""
    if data.shape[1] < round(min_seconds(pipeline) * sfreq):
        return None
    cleaned = None if pipeline.causal else _clean_offline(pipeline, data, channels, sfreq)
    if cleaned is not None and pipeline.whole:
        found = quality.screen(cut(data, round(sfreq), round(sfreq)), sfreq)
        features, usable = window_features(
            pipeline, cleaned[None], found.sound.mean(axis=0)[None] >= 0.5, channels, sfreq
        )
        return WindowFeatures(np.array([data.shape[1] / sfreq]), features, usable, found.state.min(axis=0)[None])
    extractor, step = FeatureExtractor(pipeline, channels, sfreq), max(1, _BATCH // len(data))
    pieces = (np.s_[..., start : start + step] for start in range(0, data.shape[1], step))
    parts = (extractor.push(data[piece], None if cleaned is None else cleaned[piece]) for piece in pieces)
    return WindowFeatures(*map(np.concatenate, zip(*filter(None, parts), strict=True)))


def check_rate(pipeline: Pipeline, trained: float, found: float) -> None:
    """Refuse a change of rate, unless the pipeline uses the filter bank, which is the same at any rate."""
    check_signal(1, found)
    if (pipeline.filters or pipeline.make_estimator) and abs(found / trained - 1) > 0.005:
        raise BciError(
            f"{pipeline.name} needs one sampling rate throughout, but {found:g} Hz meets {trained:g} Hz. "
            f"Record at {trained:g} Hz, or use the default pipeline, which takes any rate."
        )


def min_seconds(pipeline: Pipeline) -> float:
    """Return the seconds of signal that give one row of features."""
    return 2.0 if pipeline.whole else pipeline.window


def window_features(
    pipeline: Pipeline, windows: Array, sound: np.ndarray, channels: Sequence[str], sfreq: float
) -> tuple[Array, np.ndarray]:
    """Return the features of windows that have passed the pipeline's filters, and which windows are usable."""
    if pipeline.filters and not pipeline.covariances:
        windows = windows[:, 0]
    if pipeline.one_channel:
        row = [most_frontal(channels)]
        windows, sound = windows[:, row], sound[:, row]
    # Someone else's estimator has no way to leave a channel out.
    usable = np.asarray(sound.all(axis=-1)) if pipeline.make_estimator else quality.enough_channels(sound)
    features, bad = pipeline.features(windows, sfreq), ~(sound & usable[:, None])
    if bad.any():
        features = np.where(
            rows_and_columns(bad)[:, None] if pipeline.covariances else bad[..., None], np.nan, features
        )
    return features, usable


def most_frontal(channels: Sequence[str]) -> int:
    """Return the index of the channel that is nearest the nose, or 0 if no position is known."""
    return int(np.argmax([round(place[1], 2) if place else -2 for place in map(position, channels)]))


def _clean_offline(pipeline: Pipeline, data: Array, channels: Sequence[str], sfreq: float) -> Array:
    cleaned = pipeline.filters.apply(data, sfreq) if pipeline.filters else data[None]
    return cleaning_matrix(cleaned[0], sfreq, channels, pipeline.ica) @ cleaned if pipeline.ica else cleaned
