"""This filter bank needs nothing but the 1 s window itself, and only NumPy.

Having no state, it cannot ring on after an artefact or a gap, and it gives the same numbers at any sampling rate.

A window x of N samples is expanded in the cosines of the DCT-II, c_k[n] = √2 cos(π k (n + ½) / N), which lie half a
hertz apart. The amplitudes are a_k = v_kᵀ x, and a band's covariance is the sum of a_k a_kᵀ over 2 low ≤ k < 2 high.

With v_k = c_k / N, 1 % of the power of mains and muscle would leak in at the window's edges. So v_k minimises
|v - c_k / N|² + `_STOP_WEIGHT` E(v), where E(v) is v's energy above `_STOP_HZ`, among the vectors that pass neither an
offset nor a ramp. The two constants are this project's own: they keep β, which ends at 30 Hz, and hold everything
above 32 Hz 60 dB down.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from bci.recording import Array

Band = tuple[float, float]

TOP_HZ = 30  # Hz
_STOP_HZ, _STOP_WEIGHT = 31.0, 1e5  # what lies above this many Hz is kept out, by this weight against fidelity


def cosines(windows: Array, sfreq: float) -> Array:
    """Return the RMS amplitudes in µV of a 1 s window's cosines, in half-hertz steps from 0 to 30 Hz."""
    return (windows - windows[..., :1]) @ _analysis(windows.shape[-1], sfreq)


def band_covariances(amplitudes: Array, bands: Sequence[Band]) -> Array:
    """Turn the amplitudes of `cosines` into covariances in µV², of shape (..., n_bands, n_channels, n_channels)."""
    *leading, n_channels, _ = amplitudes.shape
    covariances = np.empty((*leading, len(bands), n_channels, n_channels))
    for index, (low, high) in enumerate(bands):
        part = amplitudes[..., round(2 * low) : round(2 * high)]
        np.matmul(part, part.swapaxes(-1, -2), out=covariances[..., index, :, :])
    return covariances


def cosine_basis(length: int, count: int) -> Array:
    """Return the first `count` cosines, each of RMS 1, as columns of `length` samples."""
    return np.sqrt(2) * np.cos(np.pi * np.outer(np.arange(length) + 0.5, np.arange(count)) / length)


@lru_cache(maxsize=8)
def _analysis(length: int, sfreq: float) -> Array:
    """Return the vectors v_k as columns.

    In the basis of Slepian sequences each vector's leakage is known (1 - concentration), so the penalty is a scaling.
    """
    nodes, weights = np.polynomial.legendre.leggauss(128)
    phase = np.pi * _STOP_HZ * np.outer(np.arange(length) / sfreq, nodes + 1)
    waves = np.hstack([np.cos(phase), np.sin(phase)]) * np.tile(np.sqrt(weights * _STOP_HZ / sfreq), 2)
    slepians, roots, _ = np.linalg.svd(waves, full_matrices=False)
    scaled = slepians / np.sqrt(1 + _STOP_WEIGHT * np.maximum(0, 1 - roots**2))
    trend = np.linalg.qr(scaled.T @ np.vander(np.linspace(-1, 1, length), 2))[0]
    wanted = scaled.T @ cosine_basis(length, 2 * TOP_HZ) / length
    return scaled @ (wanted - trend @ trend.T @ wanted)
