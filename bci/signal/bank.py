"""A filter bank that needs nothing but the window itself. NumPy only.

Having no state, it cannot ring on after an artefact or a gap, and it gives the same numbers at any sampling rate.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from bci.recording import Array

Band = tuple[float, float]

TOP = 30  # Hz
_STOP, _STRICTNESS = 31.0, 1e5  # what lies above this many Hz is kept out, by this weight against fidelity


def cosines(windows: Array, sfreq: float) -> Array:
    """The RMS amplitudes in µV of a 1 s window's cosines (DCT-II), in half-hertz steps from 0 to 30 Hz."""
    return (windows - windows[..., :1]) @ _analysis(windows.shape[-1], sfreq)


def band_covariances(amplitudes: Array, bands: Sequence[Band]) -> Array:
    """From `cosines`, the covariances in µV², of shape (..., n_bands, n_channels, n_channels)."""
    parts = (amplitudes[..., round(2 * low) : round(2 * high)] for low, high in bands)
    return np.stack([part @ part.swapaxes(-1, -2) for part in parts], axis=-3)


def cosine_basis(length: int, count: int) -> Array:
    """The first `count` cosines, each of RMS 1, as columns of `length` samples."""
    return np.sqrt(2) * np.cos(np.pi * np.outer(np.arange(length) + 0.5, np.arange(count)) / length)


@lru_cache(maxsize=8)
def _analysis(length: int, sfreq: float) -> Array:
    """The vectors nearest to the cosines that pass no offset, no ramp and next to nothing above 31 Hz.

    Plain cosines would let 1 % of the power of mains and muscle leak in at the window's edges. In the basis of
    Slepian sequences each vector's leakage is known (1 - concentration), so penalising it is a mere scaling.
    """
    nodes, weights = np.polynomial.legendre.leggauss(128)
    phase = np.pi * _STOP * np.outer(np.arange(length) / sfreq, nodes + 1)
    waves = np.hstack([np.cos(phase), np.sin(phase)]) * np.tile(np.sqrt(weights * _STOP / sfreq), 2)
    slepians, roots, _ = np.linalg.svd(waves, full_matrices=False)
    scaled = slepians / np.sqrt(1 + _STRICTNESS * np.maximum(0, 1 - roots**2))
    trend = np.linalg.qr(scaled.T @ np.vander(np.linspace(-1, 1, length), 2))[0]
    wanted = scaled.T @ cosine_basis(length, 2 * TOP) / length
    return scaled @ (wanted - trend @ trend.T @ wanted)
