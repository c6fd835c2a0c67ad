"""This module judges the quality of a whole recording, channel by channel."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from bci.recording import Recording
from bci.signal.quality import Quality, assess


def quality_report(recording: Recording, mains: float | None = None) -> dict[str, Any]:
    """Judge each second as it would be live. Return how many are usable, and each channel's states and SNR."""
    length = round(recording.sfreq)
    windows = [
        assess(recording.data[:, end - length : end], recording.sfreq, recording.channels, mains)
        for end in range(length, recording.n_samples + 1, length)
    ]
    return {
        "windows": len(windows),
        "usable": sum(window.usable for window in windows),
        "channels": [{"name": name, **_channel(windows, row)} for row, name in enumerate(recording.channels)],
    }


def _channel(windows: Sequence[Quality], row: int) -> dict[str, Any]:
    snr = [window.snr[row] for window in windows if np.isfinite(window.snr[row])]
    return {
        "states": dict(Counter(window.states[row] for window in windows).most_common()),
        "snr_db": round(float(np.median(snr)), 2) if snr else None,
    }
