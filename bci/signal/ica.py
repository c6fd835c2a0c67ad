"""Infomax ICA removes blinks or muscle. It needs the whole recording, so it is for offline use.

The studies chose components by eye. Here two rules choose, so that a result can be repeated.
"""

import hashlib
from collections.abc import Hashable, Sequence
from typing import Literal

import numpy as np

from bci.channels import position
from bci.recording import Array
from bci.signal.spectra import welch

Artefact = Literal["blinks", "muscle"]

_MIN_CHANNELS = 3
_MAX_SAMPLES = 20_000
_MAX_CACHED = 2048
_cache: dict[Hashable, Array] = {}
"""A comparison meets each recording once for every classifier, and ICA is most of the work."""


def cleaning_matrix(data: Array, sfreq: float, channels: Sequence[str], against: Artefact) -> Array:
    """Return the matrix that removes an artefact from band-passed `data`, or the identity for under 3 channels."""
    key = hashlib.sha256(data.tobytes()).digest(), sfreq, tuple(channels), against
    if key not in _cache:
        if len(_cache) >= _MAX_CACHED:
            _cache.clear()
        _cache[key] = _fit(data, sfreq, channels, against)
    return _cache[key].copy()


def _fit(data: Array, sfreq: float, channels: Sequence[str], against: Artefact) -> Array:
    from mne.preprocessing import infomax

    centred = data - data.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(centred @ centred.T / centred.shape[1])
    kept = values > 1e-6 * values[-1]  # an average reference or an earlier ICA leaves fewer dimensions
    if kept.sum() < _MIN_CHANNELS or centred.shape[1] < sfreq:
        return np.eye(len(data))
    whitener = (vectors[:, kept] / np.sqrt(values[kept])).T
    sample = (whitener @ centred[:, :: 1 + centred.shape[1] // _MAX_SAMPLES]).T
    unmixing = infomax(sample, extended=False, max_iter=200, w_change=1e-7, rng=0, verbose="error") @ whitener
    patterns, sources = np.linalg.pinv(unmixing), unmixing @ centred
    bad = _blinks(sources, patterns, channels) if against == "blinks" else _muscle(sources, patterns, sfreq)
    return np.eye(len(data)) - patterns[:, bad] @ unmixing[bad]


def _blinks(sources: Array, patterns: Array, channels: Sequence[str]) -> np.ndarray:
    """Return which components are spiky, and strongest at the front of the head or at an unknown site."""
    frontal = np.array([place is None or place[1] > 0.5 for place in map(position, channels)])
    kurtosis = (sources**4).mean(axis=1) / sources.var(axis=1) ** 2
    return np.asarray((kurtosis > 8) & frontal[np.abs(patterns).argmax(axis=0)])


def _muscle(sources: Array, patterns: Array, sfreq: float) -> np.ndarray:
    """Return which components have power that rises from 7 to 45 Hz, mostly under one sensor."""
    freqs, density = welch(sources, sfreq, seconds=1.0)
    inside = (freqs >= 7) & (freqs < 45)
    slope = np.polyfit(np.log(freqs[inside]), np.log(density[:, inside].T), 1)[0]
    return np.asarray((slope > 0) & ((patterns**2).max(axis=0) > 0.5 * (patterns**2).sum(axis=0)))
