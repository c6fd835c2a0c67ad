"""This module judges the state of each sensor in a window of raw EEG. It needs only NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bci.devices import DEVICES
from bci.errors import BciError
from bci.recording import Array
from bci.signal.windows import bridge, lost

STATES = ("missing", "railed", "flat", "noisy", "muscle", "mains", "good")
"""A channel is in the first state that applies."""

_LONGEST_GAP = 0.1  # of a window; less is bridged
_CLIPPED = 0.05  # of a window, at its highest or lowest value
_RAILS = tuple(device.rail for device in DEVICES.values() if device.rail)
# Levels in µV RMS. Clean EEG has 4 to 25 below 30 Hz, a large blink about 90, and hardly ever 10 at 30-45 Hz.
_FLAT, _NOISY = 0.1, 120.0
_MUSCLE, _MUSCLE_IN_BETA = 10.0, 25.0
_MAINS, _MAINS_SWAMPS = 20.0, 2000.0


@dataclass(frozen=True, eq=False)
class Quality:
    """This is the judgement of one window, with one entry per channel."""

    states: tuple[str, ...]
    """Each state is one of `STATES`."""
    snr: tuple[float, ...]
    """This is 10 log10((θ+α+β) / (30-45 Hz + mains)) in dB (Ahmed et al. 2025), or NaN without a signal."""
    sound: tuple[bool, ...]
    """A model can use a sound channel. Mains and muscle spoil one only if they swamp what lies below 30 Hz."""
    usable: bool
    """A window is usable if half of its channels or more are sound."""


class Screening(NamedTuple):
    """This is the judgement of many windows at once. `state` indexes `STATES`, and `mended` has its gaps bridged."""

    state: np.ndarray
    snr: Array
    sound: np.ndarray
    mended: Array


def assess(window: Array, sfreq: float, channels: Sequence[str], mains: float | None = None) -> Quality:
    """Judge about a second of unfiltered µV, of shape (n_channels, n_samples).

    Without `mains`, both 50 and 60 Hz count.
    """
    window = np.asarray(window, dtype=np.float64)
    if window.ndim != 2 or len(window) != len(channels) or window.shape[1] < 8:
        raise BciError(
            f"Expected a window of {len(channels)} channels by 8 samples or more, found {window.shape}. "
            "Give one row per channel."
        )
    found = screen(window, sfreq, mains)
    states = tuple(STATES[index] for index in found.state)
    return Quality(states, tuple(found.snr.tolist()), tuple(found.sound.tolist()), bool(enough_channels(found.sound)))


def enough_channels(sound: np.ndarray) -> np.ndarray:
    """Return whether a window has enough sound channels, which are along the last axis."""
    return np.asarray(2 * sound.sum(axis=-1) >= sound.shape[-1])


def commonest_fault(state: np.ndarray) -> str:
    """Return the commonest state other than `good`, if there is one, among indices of `STATES`."""
    counts = np.bincount(state.ravel(), minlength=len(STATES))[:-1]
    return STATES[counts.argmax() if counts.any() else -1]


def screen(windows: Array, sfreq: float, mains: float | None = None) -> Screening:
    """Judge windows of shape (..., n_channels, n_samples)."""
    gaps = lost(windows) & windows.any(axis=(-2, -1), keepdims=True)  # nothing but zeros is flat
    mended = bridge(windows, gaps)
    powers = _band_powers(mended, sfreq, mains)
    slow, rhythms, beta, fast, hum = (powers[..., band] for band in range(5))
    missing = gaps.sum(axis=-1) > _LONGEST_GAP * windows.shape[-1]
    railed, stuck = _railed_and_stuck(mended)
    flat, noisy, muscle = stuck | (slow < _FLAT**2), slow > _NOISY**2, fast > _MUSCLE**2
    humming = hum > np.maximum(_MAINS**2, rhythms)
    state = np.argmax([missing, railed, flat, noisy, muscle, humming, np.ones_like(flat)], axis=0)
    spoilt = (muscle & (beta > _MUSCLE_IN_BETA**2)) | (hum > _MAINS_SWAMPS**2)
    snr = 10 * np.log10((rhythms + 1e-12) / (fast + hum + 1e-12))
    return Screening(state, np.where(missing | flat, np.nan, snr), ~(missing | railed | flat | noisy | spoilt), mended)


def _railed_and_stuck(windows: Array) -> tuple[np.ndarray, np.ndarray]:
    length = windows.shape[-1]
    top, bottom = windows.max(axis=-1, keepdims=True), windows.min(axis=-1, keepdims=True)
    at_extreme = ((windows == top) | (windows == bottom)).sum(axis=-1)
    # A quiet signal in coarse steps also repeats its extremes, so the swing must be large too.
    railed = (at_extreme > _CLIPPED * length + 2) & ((top - bottom)[..., 0] > 300)
    quarters = windows[..., : length // 4 * 4].reshape(*windows.shape[:-1], 4, length // 4)
    stuck = (quarters == quarters[..., :1]).all(axis=-1).any(axis=-1)
    if stuck.any():
        railed |= stuck & (np.abs(np.maximum(top, -bottom) / _RAILS - 1) < 0.002).any(axis=-1)
    return railed, stuck


def _band_powers(windows: Array, sfreq: float, mains: float | None) -> Array:
    trend, taper, weights = _layout(windows.shape[-1], sfreq, mains)
    spectrum = np.fft.rfft((windows - windows @ trend @ trend.T) * taper)
    return (spectrum.real**2 + spectrum.imag**2) @ weights


@lru_cache(maxsize=16)
def _layout(length: int, sfreq: float, mains: float | None) -> tuple[Array, Array, Array]:
    """Return a basis of straight lines, the Hann taper, and what each frequency adds to each band's power in µV²."""
    trend = np.linalg.qr(np.vander(np.linspace(-1, 1, length), 2))[0]
    taper = np.hanning(length + 1)[:-1]
    freqs = np.fft.rfftfreq(length, 1 / sfreq)
    bands = [(freqs >= low) & (freqs < high) for low, high in ((1, 30), (4, 30), (20, 30), (30, 45))]
    hum = np.any([np.abs(freqs - line) <= 1.5 for line in ([mains] if mains else [50, 60])], axis=0)
    return trend, taper, np.transpose([*bands, hum]) * 2 / (length * (taper**2).sum())
