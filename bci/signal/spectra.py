"""These functions estimate power spectra in µV²/Hz, and the power in bands."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci.recording import Array
from bci.signal.bank import Band


class Spectrum(NamedTuple):
    """A spectrum is the power density at each of some evenly spaced frequencies in Hz."""

    freqs: Array
    density: Array
    """The density has shape (..., n_freqs)."""

    def power(self, bands: Sequence[Band]) -> Array:
        """Return the µV² in each band, without its upper edge, of shape (..., n_bands). It is never zero."""
        inside = np.transpose([(self.freqs >= low) & (self.freqs < high) for low, high in bands])
        return np.maximum(self.density @ inside * self.freqs[1], 1e-12)

    def peak(self, band: Band) -> Array:
        """Return the frequency of greatest power within a band."""
        inside = (self.freqs >= band[0]) & (self.freqs <= band[1])
        return self.freqs[inside][self.density[..., inside].argmax(axis=-1)]


def periodogram(windows: Array, sfreq: float) -> Spectrum:
    """Return the plain FFT spectrum of each whole window."""
    from scipy import signal

    return Spectrum(*signal.periodogram(windows, sfreq))


def welch(windows: Array, sfreq: float, seconds: float = 1.5, overlap: float = 0.25) -> Spectrum:
    """Return the mean spectrum of overlapping Hann segments."""
    from scipy import signal

    length = min(round(seconds * sfreq), windows.shape[-1])
    return Spectrum(*signal.welch(windows, sfreq, "hann", length, int(overlap * length)))


def multitaper(windows: Array, sfreq: float, half_bandwidth: float = 2.0) -> Spectrum:
    """Return Thomson's estimate from the well-concentrated Slepian tapers, weighted by their concentration.

    The time-half-bandwidth of 2 smooths a 1 s window by ±2 Hz; more would blur θ into α. The tapers come from SciPy.
    MNE-Python gives the same spectrum, as a test checks, but importing it would stall the first live estimate.
    """
    from scipy.signal.windows import dpss

    length = windows.shape[-1]
    tapers, ratios = dpss(length, half_bandwidth, int(2 * half_bandwidth), sym=False, norm=2, return_ratios=True)
    tapers, ratios = tapers[ratios > 0.9], ratios[ratios > 0.9]
    centred = windows - windows.mean(axis=-1, keepdims=True)
    density = sum(
        ratio * np.abs(np.fft.rfft(centred * taper)) ** 2 for taper, ratio in zip(tapers, ratios, strict=True)
    )
    return Spectrum(np.arange(length // 2 + 1) * sfreq / length, 2 * density / (ratios.sum() * sfreq))
