"""This module looks for a tremor that could pass for engagement. It needs only NumPy."""

from collections.abc import Sequence

import numpy as np

from bci.models.montage import pick, rows_of
from bci.recording import Array, Recording
from bci.signal.windows import cut

_SEGMENT = 2.0  # seconds, for a bin every half hertz
_RANGE, _FLANK = (4.0, 8.0), 1.5  # Hz
_RISE = 2.5  # times both the power at rest and the rise to either side
_MIN_SEGMENTS = 20


def find_tremor(working: Sequence[Recording], resting: Sequence[Recording], channels: Sequence[str]) -> float | None:
    """Return the frequency in Hz of a narrow peak at 4-8 Hz that appears only at work, if there is one.

    Frontal θ can look the same, so a find is a reason to warn and no proof.
    """
    at_work, at_rest = _spectra(working, channels), _spectra(resting, channels)
    if min(len(at_work), len(at_rest)) < _MIN_SEGMENTS:
        return None
    work, rest = (np.ma.median(np.ma.masked_invalid(power), axis=0).filled(1) for power in (at_work, at_rest))
    rise = (work + 1e-9) / (rest + 1e-9)
    bins, flank = np.arange(round(_RANGE[0] * _SEGMENT), round(_RANGE[1] * _SEGMENT) + 1), round(_FLANK * _SEGMENT)
    beside = np.maximum(1, np.maximum(rise[:, bins - flank], rise[:, bins + flank]))
    peaks = np.sort(rise[:, bins] / beside, axis=0)[-2:].mean(axis=0)  # a tremor shakes more than one sensor
    return float(bins[peaks.argmax()] / _SEGMENT) if peaks.max() > _RISE else None


def _spectra(recordings: Sequence[Recording], channels: Sequence[str]) -> Array:
    n_bins = round((_RANGE[1] + _FLANK) * _SEGMENT) + 1
    parts = [np.empty((0, len(channels), n_bins))]
    for recording in recordings:
        length = round(_SEGMENT * recording.sfreq)
        data = pick(recording.data, rows_of(channels, recording.channels))
        segments = cut(np.where(np.abs(data) < 1e9, data, np.nan), length, max(length // 2, recording.n_samples // 200))
        tapered = (segments - segments.mean(axis=-1, keepdims=True)) * np.hanning(length) / length
        parts.append(np.abs(np.fft.rfft(tapered)[..., :n_bins]) ** 2)
    return np.concatenate(parts)
