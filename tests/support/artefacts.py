"""Simulated artefacts, to add to real or simulated EEG."""

from dataclasses import replace

import numpy as np
from scipy.signal import butter, sosfilt, sosfiltfilt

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


def eye_pattern(channels, kind, rng):
    """One person's scalp pattern for `sideways` or `vertical` movement, or `blinks`. Its largest value is about 1.

    Sideways is opposite at the two ends of the forehead, and 0.3 to 0.45 of that on the rest of the front. The others
    fade from the forehead backwards. Each channel then varies by 30 %, and a little reaches every channel.
    """
    x, y = np.array([position(name) for name in channels]).T
    if kind == "sideways":
        lateral = np.abs(x) * (y > 0.35)
        pattern = -np.sign(x) * np.where(lateral == lateral.max(), 1, rng.uniform(0.3, 0.45, len(x)) * (y > -0.35))
    elif "TP9" in channels:  # a Muse's reference is on the forehead, so the ears see the eyes
        pattern = np.where(y < 0, 1, rng.uniform(-0.3, 0.5))
    else:
        pattern = np.exp(rng.uniform(2, 4) * (y - y.max()))
    return pattern * rng.uniform(0.7, 1.3, len(x)) + rng.normal(0, 0.04, len(x))


def with_eye_movement(blocks, rng, kinds, microvolts, labels):
    """Add one person's eye movement of these kinds to the blocks with these labels.

    Saccades are 2 to 4 steps per second to a level within ± `microvolts`. By the person, they take 0 to 50 ms and
    pass a 0.5 Hz high-pass filter or none. Blinks are 20 per minute, of 60 to 150 µV.
    """
    patterns = {kind: eye_pattern(blocks[0].recording.channels, kind, rng) for kind in kinds}
    rate, duration, filtered = rng.uniform(2, 4), rng.choice([0, 0.03, 0.05]), rng.random() < 0.5

    def source(kind, recording):
        length, sfreq = recording.n_samples, recording.sfreq
        if kind == "blinks":
            signal = np.zeros(length)
            for start in _times(rng, recording, 20, round(0.4 * sfreq)):
                arch = np.sin(np.linspace(0, np.pi, round(rng.uniform(0.2, 0.4) * sfreq))) ** 2
                signal[start : start + len(arch)] += rng.uniform(60, 150) * arch
            return signal
        steps = np.cumsum(np.maximum(0.12, rng.exponential(1 / rate, round(9 * recording.seconds)))) * sfreq
        levels = rng.uniform(-microvolts, microvolts, len(steps) + 1)[np.searchsorted(steps, np.arange(length))]
        ramp = max(1, round(duration * sfreq))
        signal = np.convolve(levels, np.ones(ramp) / ramp, "same")
        return sosfilt(butter(1, 0.5, "highpass", fs=sfreq, output="sos"), signal) if filtered else signal

    def moved(recording):
        added = sum(np.outer(pattern, source(kind, recording)) for kind, pattern in patterns.items())
        return replace(recording, data=recording.data + added)

    return [replace(block, recording=moved(block.recording)) if block.label in labels else block for block in blocks]
