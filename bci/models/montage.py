"""These functions match a signal's channels to a model's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci.channels import canonical, position
from bci.recording import Array
from bci.translatable import Translatable

MAX_CHANNELS = 128
_BACK = -0.35  # positions from the P row backwards


class Montage(NamedTuple):
    """A model reads these channels, and was trained at this sampling rate in Hz."""

    channels: tuple[str, ...]
    sfreq: float


def rows_of(wanted: Sequence[str], found: Sequence[str]) -> np.ndarray:
    """Return the row of each wanted channel among those found, under any spelling, or -1 if it is absent."""
    exact = {name: row for row, name in enumerate(found)}
    loose = {canonical(name).casefold(): row for row, name in enumerate(found)}
    return np.array([exact.get(name, loose.get(canonical(name).casefold(), -1)) for name in wanted])


def pick(data: Array, rows: np.ndarray) -> Array:
    """Return these rows of the data, with NaN for an absent one."""
    picked = data[rows]
    picked[rows < 0] = np.nan
    return picked


def posterior(channels: Sequence[str]) -> np.ndarray:
    """Return which channels are parietal or occipital. A channel of unknown position is neither."""
    return np.array([(position(name) or (0, 0))[1] < _BACK for name in channels])


def listed(names: Sequence[object], limit: int = 8) -> str:
    """Join names for a message, and count those beyond the limit."""
    first = ", ".join(map(str, names[:limit]))
    return (
        Translatable("{names} and {count} more", names=first, count=len(names) - limit) if len(names) > limit else first
    )
