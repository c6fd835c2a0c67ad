"""The four studies' features each turn filtered windows (..., n_channels, n_samples) into (..., n_channels, n)."""

from collections.abc import Sequence

import numpy as np

from bci.recording import Array
from bci.signal import spectra
from bci.signal.bank import Band

THETA, ALPHA, BETA = (4, 8), (8, 13), (13, 30)
AMPRIMO_BANDS: tuple[Band, ...] = (THETA, ALPHA, (7, 11), (13, 15), BETA, (30, 40))
"""The bands are θ, α, μ, SMR, β and γ."""
EPOCH_SECONDS = 10.0
_MAX_AMPLITUDE = 250.0  # µV
_TINY = 1e-12


def engagement_indices(windows: Array, sfreq: float, which: Sequence[int] = (0, 1, 2)) -> Array:
    """Return β/(θ+α), β/α and 1/α, from multitaper power (Ahmed et al. 2025)."""
    theta, alpha, beta = np.moveaxis(spectra.multitaper(windows, sfreq).power([THETA, ALPHA, BETA]), -1, 0)
    return np.stack([beta / (theta + alpha), beta / alpha, 1 / alpha], axis=-1)[..., list(which)]


def engagement_index(windows: Array, sfreq: float) -> Array:
    """Return β/(θ+α) with α at 8-12 Hz (Natalizio et al. 2024)."""
    power = spectra.periodogram(windows, sfreq).power([(4, 12), BETA])
    return power[..., 1:] / power[..., :1]


def fft_power(windows: Array, sfreq: float, bands: Sequence[Band]) -> Array:
    """Return the FFT power in each band (Mallapragada 2018)."""
    return spectra.periodogram(windows, sfreq).power(bands)


def hjorth(windows: Array) -> Array:
    """Return activity var(x), mobility √(var x′ / var x), and complexity, the mobility of x′ over that of x."""
    activity, slope, bend = (np.diff(windows, order).var(axis=-1) + _TINY for order in range(3))
    mobility = np.sqrt(slope / activity)
    return np.stack([activity, mobility, np.sqrt(bend / slope) / mobility], axis=-1)


def approximate_entropy(signal: Array, order: int = 2, tolerance: float = 0.2) -> float:
    """Return Pincus's approximate entropy of one signal, with the tolerance in standard deviations.

    SciPy's k-d tree does the counting. AntroPy would bring Numba and its compiler into the product for these few lines.
    """
    from scipy.spatial import KDTree

    def regularity(length: int) -> float:
        patterns = np.lib.stride_tricks.sliding_window_view(signal, length)
        alike = KDTree(patterns).query_ball_point(patterns, tolerance * signal.std(), p=np.inf, return_length=True)
        return float(np.log(alike / len(patterns)).mean())

    return regularity(order) - regularity(order + 1)


def waveform(signal: Array) -> Array:
    """Return RMS, kurtosis, maximum, minimum, Hjorth's three, the form, crest and impact factors, and entropy."""
    rms, level, peak = np.sqrt(np.mean(signal**2)) + _TINY, np.abs(signal).mean() + _TINY, np.abs(signal).max()
    kurtosis = np.mean((signal - signal.mean()) ** 4) / (signal.var() ** 2 + _TINY)
    factors = rms / level, peak / rms, peak / level
    return np.array([rms, kurtosis, signal.max(), signal.min(), *hjorth(signal), *factors, approximate_entropy(signal)])


def summary(values: Array) -> Array:
    """Return the mean, median, mode, quartiles and SD of each column. The mode is the middle of the fullest bin."""
    histograms = (np.histogram(column - column[0], 10) for column in values.T)
    mode = values[0] + [edges[counts.argmax() :][:2].mean() for counts, edges in histograms]
    lower, median, upper = np.percentile(values, [25, 50, 75], axis=0)
    return np.concatenate(
        [values.mean(axis=0), median, np.clip(mode, values.min(0), values.max(0)), lower, upper, values.std(axis=0)]
    )


def rhythms(signal: Array, sfreq: float) -> Array:
    """Return absolute and relative power in `AMPRIMO_BANDS`, peak α frequency, θ/α, β/(θ+α) and (SMR+β)/θ.

    The absolute powers come once more at the end, where a baseline turns them into ERD/ERS.
    """
    spectrum = spectra.welch(signal, sfreq)
    power = spectrum.power(AMPRIMO_BANDS)
    theta, alpha, _, smr, beta, _ = power
    ratios = theta / alpha, beta / (theta + alpha), (smr + beta) / theta
    return np.array([*power, *power / spectrum.power([(0.5, 40)]), spectrum.peak(ALPHA), *ratios, *power])


def single_channel_set(windows: Array, sfreq: float, summarised: bool) -> Array:
    """Return the whole feature set of Amprimo et al. 2023, without samples over 250 µV.

    If `summarised`, as published, the waveform is described per 10 s epoch and then by its `summary` over epochs.
    """

    def describe(signal: Array) -> Array:
        kept = signal[np.abs(signal) <= _MAX_AMPLITUDE]
        signal = kept if len(kept) >= sfreq else np.clip(signal, -_MAX_AMPLITUDE, _MAX_AMPLITUDE)
        if not summarised:
            return np.concatenate([waveform(signal), rhythms(signal, sfreq)])
        length = min(round(EPOCH_SECONDS * sfreq), len(signal))
        epochs = signal[: len(signal) // length * length].reshape(-1, length)
        return np.concatenate([summary(np.array([waveform(epoch) for epoch in epochs])), rhythms(signal, sfreq)])

    return np.apply_along_axis(describe, -1, windows)
