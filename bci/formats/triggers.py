"""This module turns a trigger channel, which has a value for every sample, into events."""

import numpy as np

from bci.formats.parsed import Event
from bci.recording import Array

_MOST_CHANGES = 0.2  # share of the samples; a channel that changes more often is an analogue one


def onsets(codes: Array) -> list[Event]:
    """Return an event for each change to a code other than the resting one. A channel that never changes has none."""
    codes = np.nan_to_num(codes)
    if (codes == codes[:1]).all():
        return []
    resting = float(np.median(codes))
    if not codes.all() or (codes == resting).mean() < 0.8:
        resting = 0.0
    starts = np.flatnonzero((codes != resting) & (codes != np.concatenate(([resting], codes[:-1]))))
    return [(float(start), f"{codes[start]:.12g}") for start in starts]


def trigger_events(values: Array) -> list[Event]:
    """Return the events of a channel that is named as a trigger. A noisy, analogue one gives a "1" for each pulse."""
    values = np.nan_to_num(values)
    if len(values) < 2:
        return []
    is_restless = (values[1:] != values[:-1]).mean() > _MOST_CHANGES
    height = np.abs(values - np.median(values))
    # Noise, unlike codes, also dips just below the resting level.
    dips = 0 < np.median(values) - values.min() < height.max() / 20 and (values < np.median(values)).mean() > 0.01
    if dips and (is_restless or len(onsets(values)) > len(values) / 50):
        return onsets((height > height.max() / 2).astype(float))
    return onsets(values) if not is_restless or ((values % 1 == 0).all() and values.min() == 0) else []


def pulse_events(values: Array) -> list[Event]:
    """Return the events of a channel that is not named as a trigger, if it rests at zero between whole codes."""
    values = np.nan_to_num(values).round(6)
    is_trigger = values.size and (values == 0).mean() > 0.5 and (values % 1 == 0).all() and values.min() >= 0
    return onsets(values) if is_trigger and np.count_nonzero(np.diff(values)) <= _MOST_CHANGES * len(values) else []
