"""Radios lose packets, and publishers send zeros in their place."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bci.recording import Array

_LOST_RUN = 8
"""So many exact zeros in a row are a lost packet, not EEG."""


class LossMask:
    """A loss mask turns the zeros that stand for lost samples into NaN, however the chunks cut them."""

    def __init__(self, n_channels: int) -> None:
        self._before = np.zeros((n_channels, _LOST_RUN - 1), bool)

    def mask(self, data: Array, flush: bool = False) -> Array:
        """Return the masked samples.

        Zeros at the end may yet become a run, so unless `flush` is set they are left for the caller to offer again.
        """
        zero = data == 0
        lost, count = ~np.isfinite(data), data.shape[1]
        flags = np.hstack([self._before, zero])
        if zero.any():
            ends = np.pad(sliding_window_view(flags, _LOST_RUN, axis=1).all(axis=2), ((0, 0), (0, _LOST_RUN - 1)))
            lost |= sliding_window_view(ends, _LOST_RUN, axis=1).any(axis=2)
            if len(data) >= 4:
                lost |= zero.all(axis=0)
            open_runs = np.logical_and.accumulate(zero[:, ::-1], axis=1) & ~lost[:, ::-1]
            if not flush and open_runs.any():
                count -= int(np.flatnonzero(open_runs.any(axis=0))[-1]) + 1
        self._before = flags[:, count : count + _LOST_RUN - 1]
        return np.where(lost, np.nan, data)[:, :count]
