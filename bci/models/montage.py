"""These functions match a signal's channels and sampling rate to a model's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci.channels import canonical
from bci.devices import check_signal
from bci.errors import BciError
from bci.models.pipelines import Pipeline
from bci.recording import Array

MAX_CHANNELS = 128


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


def check_rate(pipeline: Pipeline, trained: float, found: float) -> None:
    """Refuse a change of rate, unless the pipeline uses the filter bank, which is the same at any rate."""
    check_signal(1, found)
    if (pipeline.filters or pipeline.make_estimator) and abs(found / trained - 1) > 0.005:
        raise BciError(
            f"{pipeline.name} needs one sampling rate throughout, but {found:g} Hz meets {trained:g} Hz. "
            f"Record at {trained:g} Hz, or use the default pipeline, which takes any rate."
        )


def listed(names: Sequence[object], limit: int = 8) -> str:
    """Join names for a message, and count those beyond the limit."""
    return ", ".join(map(str, names[:limit])) + (f" and {len(names) - limit} more" if len(names) > limit else "")
