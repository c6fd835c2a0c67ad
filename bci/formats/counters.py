"""This module finds lost samples from a headset's counter, which may wrap, step by two or count packets."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bci.recording import Array

_REGULAR = 0.7  # share of the steps that must be the usual one
_LATEST = 4  # packets
_GANGLION_FIRST_PACKETS = (0, 101)  # its uncompressed packet 0 leads into the compressed ones, 101 to 200


class CounterLosses(NamedTuple):
    """These are the losses that a counter shows."""

    missing: NDArray[np.int64]
    """So many samples are missing before each row."""
    cycle: int | None
    """The counter comes round after so many samples, and cannot show whole rounds. None means that it never wraps."""
    at_zero: NDArray[np.int64]
    """At these rows it jumps to zero, as it also does when streaming is stopped and started again."""


def count_losses(counter: Array | None, period: int | None = None) -> CounterLosses | None:
    """Return the losses, or None if the column does not count regularly. `period` is where it is known to wrap."""
    if counter is None or len(rows := np.flatnonzero(np.abs(counter) < 2**53)) < 8:
        return None
    counts = np.round(counter[rows]).astype(np.int64)
    starts = np.flatnonzero(np.diff(counts, prepend=counts[0] - 1))
    rows, counts = rows[starts], counts[starts]
    if len(rows) < 5:
        return None
    steps, lengths = np.diff(counts), np.diff(rows)
    step, length = int(np.median(steps)), int(np.median(lengths))
    if step < 1 or (steps == step).mean() < _REGULAR or (lengths == length).mean() < _REGULAR:
        return None
    # One damaged count between two good ones is no loss.
    damaged = np.flatnonzero((counts[2:] - counts[:-2] == 2 * step) & (steps[:-1] != step)) + 1
    counts[damaged] = counts[damaged - 1] + step
    steps = np.diff(counts)
    period = _period(counts, step, period)
    if period:
        # Packets that come twice or out of order step back a little, and then forward again.
        slack = min(_LATEST * step, period // 8)
        steps = (steps + slack) % period - slack
    else:
        steps[steps < -_LATEST * step] = step  # the counter began again
    # A jump that every round makes is part of the round, as where a battery level takes the counter's last place.
    _, count_of, visits = np.unique(counts[:-1], return_inverse=True, return_counts=True)
    steps[((np.bincount(count_of, steps != step) == visits) & (visits >= 3))[count_of]] = step
    if length == 2:
        steps[(counts[:-1] == _GANGLION_FIRST_PACKETS[0]) & (counts[1:] == _GANGLION_FIRST_PACKETS[1])] = step
    # Rows whose count is blank or repeated are present all the same.
    present = np.maximum(np.round(lengths / length), 1).astype(np.int64)
    skipped = np.round(steps / step).astype(np.int64) - np.where(steps > step, np.minimum(present, steps // step), 1)
    # A packet that turns up a few places late was not lost.
    behind = np.pad(np.cumsum(np.append(0, skipped)), (0, _LATEST), mode="edge")
    behind = np.maximum.accumulate(sliding_window_view(behind, _LATEST + 1).min(axis=1).clip(0))
    missing = np.zeros(len(counter), np.int64)
    missing[rows[1:]] = np.diff(behind) * length
    at_zero = rows[(counts == 0) & (missing[rows] > 0)]
    return CounterLosses(missing, period // step * length if period else None, at_zero)


def _period(counts: NDArray[np.int64], step: int, stated: int | None) -> int | None:
    """Return how far the counter runs before it wraps, or None if it is not seen to."""
    lowest, highest = int(counts.min()), int(counts.max())
    if stated and lowest >= 0 and 0.8 * stated < highest < stated:
        return stated
    wraps = np.flatnonzero(np.diff(counts) < -(highest - lowest) / 2)
    if not len(wraps):
        return None
    tops = counts[wraps]
    # Emotiv's counter reaches its top, 128, only now and then. The usual top keeps that from counting as a loss.
    top = int(np.median(tops)) if len(tops) > 2 and highest - np.median(tops) <= step else highest
    return top - lowest + step
