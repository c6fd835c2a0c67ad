"""Simulated artefacts, to add to real or simulated EEG."""

from dataclasses import replace

import numpy as np
from scipy.signal import butter, sosfiltfilt

from bci.channels import position


def _times(rng, recording, per_minute, length):
    """Starts at random, in the number that the rate gives on average."""
    count = int(per_minute * recording.seconds / 60 + rng.random())
    return rng.integers(0, recording.n_samples - length, count)


def with_artefacts(recording, rng, harsh=False):
    """15 blinks a minute of 150 µV, 3 bursts of muscle a minute of 1 s and 50 µV RMS, and offsets of 4,000 µV.

    Blinks last 0.2 to 0.4 s and fade from the forehead backwards; muscle lies above 20 Hz, on every channel.
    If `harsh`, blinks have corners and their full size on the whole front of the head, and muscle is white noise.
    """
    data, sfreq = recording.data + 4000, recording.sfreq
    front = np.array([position(name)[1] for name in recording.channels])
    reach = front > 0.1 if harsh else np.exp(2.5 * (front - front.max()))
    for start in _times(rng, recording, 15, round(0.4 * sfreq)):
        arch = np.sin(np.linspace(0, np.pi, round(rng.uniform(0.2, 0.4) * sfreq)))
        data[:, start : start + len(arch)] += 150 * np.outer(reach, arch if harsh else arch**2)
    for start in _times(rng, recording, 3, round(sfreq)):
        burst = rng.normal(size=(len(data), round(sfreq)))
        if not harsh:
            burst = sosfiltfilt(butter(4, 20, "highpass", fs=sfreq, output="sos"), burst)
        data[:, start : start + round(sfreq)] += 50 * burst / burst.std()
    return replace(recording, data=data)


def with_tremor(recording, rng, frequency, pattern):
    """A rhythm whose frequency and size wander a little. `pattern` is its amplitude in µV on each channel."""
    time = np.arange(recording.n_samples) / recording.sfreq
    knots = np.arange(0, recording.seconds + 2, 2)
    drift, swell = (np.interp(time, knots, rng.normal(0, 0.2, len(knots))) for _ in range(2))
    wave = (1 + swell) * np.sin(2 * np.pi * np.cumsum(frequency + drift) / recording.sfreq)
    return replace(recording, data=recording.data + np.outer(pattern, wave))
