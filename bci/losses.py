"""Radios lose packets, and programs put zeros in their place. This module finds them, in streams and files alike."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bci.recording import Array

LOST_RUN = 8
"""So many exact zeros in a row are a lost packet. The smallest packet that is filled with zeros, a Muse's, has 12."""
_FEWEST_CHANNELS, _LEAST_JUMP = 4, 200.0  # µV
_CHUNK = 1 << 14


class LossMask:
    """A mask turns the zeros that stand for lost samples into NaN, however the chunks cut them.

    A run of `LOST_RUN` zeros is lost on a channel that has carried a signal, or on all channels at once. A channel
    that has only ever been zero is an unused input, and stays flat. A single sample is lost if four or more channels
    are all zero and one of them was over 200 µV from zero before, which in-phase test signals never are.
    """

    def __init__(self, n_channels: int) -> None:
        self._before = np.zeros((n_channels, LOST_RUN - 1), bool)
        self._carried = np.zeros((n_channels, 1), bool)
        self._level = 0.0

    def settle(self, data: Array, everything: bool = False) -> Array:
        """Return the masked samples of a chunk in µV, of shape (n_channels, n_samples).

        Zeros at the end may yet become a run. Unless `everything` is set, they are left for the caller to offer again.
        """
        zero, lost, count = data == 0, ~np.isfinite(data), data.shape[1]
        if not count:
            return data
        silent = zero.all(axis=0)
        carried = self._carried | np.logical_or.accumulate(~zero & ~lost, axis=1)
        zero &= carried | silent
        levels = np.concatenate(([self._level], np.abs(np.where(lost, 0, data)).max(axis=0)))
        levels = levels[np.maximum.accumulate(np.where(silent, 0, np.arange(1, count + 1)))]
        flags = np.hstack([self._before, zero])
        if zero.any():
            ends = np.pad(sliding_window_view(flags, LOST_RUN, axis=1).all(axis=2), ((0, 0), (0, LOST_RUN - 1)))
            lost |= sliding_window_view(ends, LOST_RUN, axis=1).any(axis=2)
            if len(data) >= _FEWEST_CHANNELS:
                lost |= silent & (levels > _LEAST_JUMP)
            open_runs = np.logical_and.accumulate(zero[:, ::-1], axis=1) & ~lost[:, ::-1]
            if not everything and open_runs.any():
                count -= int(np.flatnonzero(open_runs.any(axis=0))[-1]) + 1
        self._before = flags[:, count : count + LOST_RUN - 1]
        if count:
            self._carried, self._level = carried[:, count - 1 : count], float(levels[count - 1])
        return np.where(lost, np.nan, data)[:, :count]


def mask_losses(data: Array) -> None:
    """Put NaN for the lost samples of a whole recording, in place, exactly as a live `LossMask` would."""
    mask, done = LossMask(len(data)), 0
    while done < data.shape[1]:
        settled = mask.settle(data[:, done : done + _CHUNK], everything=done + _CHUNK >= data.shape[1])
        data[:, done : done + settled.shape[1]] = settled
        done += settled.shape[1]
