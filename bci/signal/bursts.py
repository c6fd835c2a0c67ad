"""This module cuts blinks and bursts of muscle out of a 1 s window, so that the rest of it still counts.

People blink in about a third of all windows. Rejecting those would waste more than the blinks do.
"""

import numpy as np

from bci.recording import Array
from bci.signal.bank import TOP_HZ, cosine_basis

_LENGTH = 64  # samples in which a window is looked at here
_SYNTHESIS = cosine_basis(_LENGTH, 2 * TOP_HZ).T
_SLOW, _FAST = np.s_[: 2 * 10], np.s_[2 * 17 :]  # the cosines under 10 Hz and over 17 Hz
_TIME = np.arange(_LENGTH)
_LINE = np.vander(np.linspace(-1, 1, _LENGTH), 2)
_APART = np.abs(np.subtract.outer(_TIME, _TIME))
_SMOOTH = (_APART <= 3) / (_APART <= 3).sum(axis=0)
_ENDS = np.clip((np.minimum(_TIME, _TIME[::-1]) - 1) / 2, 0, 1)  # the filter bank fades a window's ends
_FROM, _TO = (3 + 3 * index[:, None] for index in np.triu_indices(20, 4))

_BLINK_PEAK, _BLINK_CREST, _BLINK_SKIRT = 60.0, 7.0, 0.15  # µV; over the calm part's swing; share of the peak
_MUSCLE_LEVEL, _MUSCLE_RISE = 12.0, 3.5  # µV RMS; over the window's quiet quarter
_MARGIN, _FADE = 1, 3  # samples
_MIN_KEPT = 0.2


def remove_bursts(amplitudes: Array) -> Array:
    """Turn `bank.cosines` (n_windows, n_channels, 60) into those of each window's calm part, scaled up to a second."""
    slow, fast = (amplitudes[..., band] @ _SYNTHESIS[band] for band in (_SLOW, _FAST))
    loudness = np.sqrt((_ENDS * fast) ** 2 @ _SMOOTH)
    if loudness.max(initial=0) <= _MUSCLE_LEVEL and np.abs(slow).max(initial=0) <= _BLINK_PEAK / 2:
        return amplitudes
    mended = amplitudes.copy()
    for row in np.flatnonzero((loudness > _MUSCLE_LEVEL).any(axis=(1, 2))):
        if (burst := _muscle(loudness[row])).any() and (calm := _cut_out(amplitudes[row], burst)) is not None:
            mended[row], slow[row] = calm, calm[:, _SLOW] @ _SYNTHESIS[_SLOW]
    for row in np.flatnonzero((np.abs(slow) > _BLINK_PEAK / 2).any(axis=(1, 2))):
        mended[row] = _without_blink(mended[row], slow[row])
    return mended


def _muscle(loudness: Array) -> np.ndarray:
    """Return the samples at which a quarter of the channels or more are far louder than in their quiet part."""
    quiet = np.sort(loudness, axis=1)[:, [_LENGTH // 4]]
    return np.asarray((loudness > np.maximum(_MUSCLE_LEVEL, _MUSCLE_RISE * quiet)).mean(axis=0) >= 0.25)


def _without_blink(amplitudes: Array, slow: Array) -> Array:
    """Cut a blink out of the one mixture of channels that carries it, since it has one pattern on the scalp."""
    trace = slow[np.abs(slow).max(axis=1).argmax()]
    if not (blink := _blink(trace)).any():
        return amplitudes
    pattern = slow @ trace / np.linalg.norm(slow @ trace)
    source = pattern[None] @ amplitudes
    calm = _cut_out(source, blink)
    return amplitudes if calm is None else amplitudes + np.outer(pattern, calm - source)


def _blink(trace: Array) -> np.ndarray:
    """Return the samples of a large swing away from the straight line that best fits the trace's calmest third."""
    swings = np.abs(trace - trace[_FROM] - (trace[_TO] - trace[_FROM]) * (_TIME - _FROM) / (_TO - _FROM))
    calm = np.sort(swings @ _SMOOTH, axis=1)[:, _LENGTH // 3]  # smoothed, or a large rhythm's troughs would do
    swing = swings[calm.argmin()] * _ENDS
    return (swing > _BLINK_SKIRT * swing.max()) & (swing.max() > max(_BLINK_PEAK, _BLINK_CREST * calm.min()))


def _cut_out(amplitudes: Array, burst: np.ndarray) -> Array | None:
    """Return the amplitudes without the samples of a burst, or None if too little would be left."""
    weights = _ENDS * np.clip((_APART[burst].min(axis=0) - _MARGIN) / _FADE, 0, 1)
    if (kept := np.mean(weights**2)) < _MIN_KEPT:
        return None
    calm, line = amplitudes @ _SYNTHESIS * weights, _LINE * weights[:, None]
    calm -= calm @ line @ np.linalg.solve(line.T @ line, line.T)  # the burst had tilted the whole window
    return np.asarray(calm @ _SYNTHESIS.T / (_LENGTH * np.sqrt(kept)))
