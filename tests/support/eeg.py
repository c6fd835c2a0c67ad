"""Simulated EEG whose α falls and whose β rises with engagement."""

import numpy as np

from bci import Block, Recording

EPOC = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
FOUR = ("AF3", "F4", "O1", "O2")
_ENGAGEMENT = {"low": -1, "baseline": -1, "rest": -1, "boredom": -1, "flow": 0, "high": 1, "anxiety": 1}


def simulated(label, seconds=10, *, channels=FOUR, sfreq=128, seed=0, effect=0.7):
    """`effect` is how far the rhythms' log amplitudes move from the middle state."""
    rng, length = np.random.default_rng(seed), round(seconds * sfreq)
    freqs, shift = np.fft.rfftfreq(length, 1 / sfreq), effect * _ENGAGEMENT[label]
    alpha, beta = np.exp(-shift - ((freqs - 10) / 1.5) ** 2), np.exp(shift - ((freqs - 20) / 4) ** 2)
    density = (3 / np.sqrt(1 + freqs) + 4 * alpha + 1.2 * beta) * (freqs < 45)
    noise = np.fft.irfft(np.fft.rfft(rng.normal(size=(len(channels), length))) * density, length) * np.sqrt(sfreq / 2)
    return Recording(noise + 0.5 * np.roll(noise, 1, axis=0), sfreq, channels)


def session(runs=3, seconds=10, labels=("low", "high"), person=None, seed=0, **options):
    return [
        Block(simulated(label, seconds, seed=[seed, run, index], **options), label, run, person)
        for run in range(runs)
        for index, label in enumerate(labels)
    ]


def engagement(model, recording):
    """With NaN for an unusable window."""
    return np.array([estimate.engagement for estimate in model.estimate(recording)], dtype=float)
