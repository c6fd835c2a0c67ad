"""This module computes band power from the stored EEG, whatever model was in use, and the published indices."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from bci.recording import Array, Recording
from bci.signal.quality import screen
from bci.signal.spectra import Spectrum
from bci.signal.windows import cut

SECONDS = 4
BANDS = {"θ": (4.0, 8.0), "α": (8.0, 13.0), "β": (13.0, 30.0), "SMR": (13.0, 15.0)}
INDEX = "Engagement index, β/(θ+α)"

Powers = Mapping[str, Array]
"""Each channel has its power in each of BANDS, in µV²."""


def band_powers(recordings: Iterable[Recording]) -> Powers:
    """Return the mean over half-overlapping Hamming windows. Each channel keeps the windows in which it is sound."""
    from scipy.signal import periodogram

    found: dict[str, list[Array]] = defaultdict(list)
    for recording in recordings:
        length = round(SECONDS * recording.sfreq)
        if recording.n_samples < length:
            continue
        screened = screen(cut(recording.data, length, length // 2), recording.sfreq)
        spectrum = Spectrum(*periodogram(screened.mended, recording.sfreq, "hamming", detrend="linear"))
        powers = spectrum.power([*BANDS.values()])
        for row, channel in enumerate(recording.channels):
            found[channel] += list(powers[screened.sound[:, row], row])
    return {channel: np.mean(windows, axis=0) for channel, windows in found.items() if windows}


def features(powers: Powers) -> dict[str, float]:
    """Return the indices and band powers by title, each as the mean over the channels."""
    if not powers:
        return {}
    theta, alpha, beta, smr = np.transpose([*powers.values()])
    by_channel = {
        INDEX: beta / (theta + alpha),
        "β/α": beta / alpha,
        "1/α (1/µV²)": 1 / alpha,
        "Concentration index, (SMR+β)/θ": (smr + beta) / theta,
        "θ/α": theta / alpha,
        **{f"{name} power (dB µV²)": 10 * np.log10(band) for name, band in (("θ", theta), ("α", alpha), ("β", beta))},
    }
    return {name: float(values.mean()) for name, values in by_channel.items()}
