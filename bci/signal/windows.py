"""These functions cut a signal into windows, and bridge short gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bci.recording import Array


def cut(data: Array, length: int, hop: int) -> Array:
    """Return a view of every whole window, of shape (n_windows, ..., length)."""
    if data.shape[-1] < length:
        return np.empty((0, *data.shape[:-1], length))
    if data.shape[-1] < length + hop:  # This is the usual case in live use, and far quicker.
        return data[None, ..., :length]
    return np.moveaxis(sliding_window_view(data, length, axis=-1)[..., ::hop, :], -2, 0)


class Windower:
    """A windower cuts a signal that arrives in chunks. The windows do not depend on the chunks' sizes."""

    def __init__(self, length: int, hop: int) -> None:
        self._length, self._hop = length, hop
        self._rest: Array | None = None

    def push(self, chunk: Array) -> Array:
        """Return the windows that this chunk completes."""
        data = chunk if self._rest is None else np.concatenate([self._rest, chunk], axis=-1)
        windows = cut(data, self._length, self._hop)
        self._rest = data[..., len(windows) * self._hop :].copy()
        return windows


def lost(data: Array) -> np.ndarray:
    """Return which samples did not arrive. Some headsets send a lost packet as zeros on every channel."""
    gaps = ~(np.abs(data) < 1e9)  # also catches values whose squares would overflow
    if data.shape[-2] > 1:
        gaps |= ~data.any(axis=-2, keepdims=True)
    return gaps


def bridge(windows: Array, gaps: np.ndarray) -> Array:
    """Return the windows with straight lines across the `gaps`. A channel with no sample at all becomes zero."""
    if not gaps.any():
        return windows
    mended = np.where(gaps, 0.0, windows)
    for row in zip(*np.nonzero(gaps.any(axis=-1) & ~gaps.all(axis=-1)), strict=True):
        known, unknown = np.flatnonzero(~gaps[row]), np.flatnonzero(gaps[row])
        mended[row][unknown] = np.interp(unknown, known, mended[row][known])
    return mended
