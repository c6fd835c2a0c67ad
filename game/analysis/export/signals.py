"""This module puts a session's events on the clock of one recording."""

from collections.abc import Sequence

import numpy as np

from game.analysis.export.sheets import Row
from game.store.sessions.eeg import Stretch


def lost_samples(stretch: Stretch) -> np.ndarray:
    """Return which samples of each channel are lost. One beyond a volt is too, since it would spoil the scaling."""
    return ~(np.abs(stretch.recording.data) < 1e6)


def placed(events: Sequence[Row], stretch: Stretch) -> list[Row]:
    """Return the events within a recording, cut to it, with its gaps. Onsets are seconds from its first sample.

    They are placed by the samples' own times, so a headset whose clock runs fast does not make them drift.
    """
    sfreq, times = stretch.recording.sfreq, np.append(stretch.times, stretch.times[-1] + 1 / stretch.recording.sfreq)
    inside = [each for each in events if each["onset"] < times[-1] and each["onset"] + each["duration"] >= times[0]]
    edges = np.array([(each["onset"], each["onset"] + each["duration"]) for each in inside]).reshape(-1, 2)
    samples = np.interp(edges, times, np.arange(len(times)))
    gaps = np.flatnonzero(np.diff(lost_samples(stretch).all(axis=0), prepend=False, append=False)).reshape(-1, 2)
    rows = [*zip(inside, samples.tolist(), strict=True), *(({"trial_type": "BAD_gap"}, gap) for gap in gaps.tolist())]
    last = stretch.recording.n_samples - 1
    return [
        {
            **row,
            "onset": _down(start / sfreq),
            "duration": _down((stop - start) / sfreq),
            "sample": min(round(start), last),
        }
        for row, (start, stop) in sorted(rows, key=lambda pair: pair[1][0])
    ]


def _down(seconds: float) -> float:
    """Round to the microsecond below, so that no event outlasts the recording."""
    return int(seconds * 1e6 + 1e-3) / 1e6
