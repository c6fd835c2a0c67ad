"""Matching a signal's channels and rate to a model's."""

from collections.abc import Sequence

import numpy as np

from bci.channels import canonical
from bci.devices import check_signal
from bci.errors import BciError
from bci.models.pipelines import Pipeline
from bci.recording import Array

MAX_CHANNELS = 128


def rows_of(wanted: Sequence[str], found: Sequence[str]) -> np.ndarray:
    """Where each wanted channel is among those found, under any spelling; -1 if it is absent."""
    exact = {name: row for row, name in enumerate(found)}
    loose = {canonical(name).casefold(): row for row, name in enumerate(found)}
    return np.array([exact.get(name, loose.get(canonical(name).casefold(), -1)) for name in wanted])


def pick(data: Array, rows: np.ndarray) -> Array:
    """These rows of the data, with NaN for an absent one."""
    picked = data[rows]
    picked[rows < 0] = np.nan
    return picked


def check_rate(pipeline: Pipeline, trained: float, found: float) -> None:
    """The default's filter bank is the same at any rate. The published features are not."""
    check_signal(1, found)
    if pipeline.filters and abs(found / trained - 1) > 0.005:
        raise BciError(
            f"{pipeline.name} needs one sampling rate throughout, but {found:g} Hz meets {trained:g} Hz. "
            f"Record at {trained:g} Hz, or use the default pipeline, which takes any rate."
        )


def listed(names: Sequence[object], most: int = 8) -> str:
    return ", ".join(map(str, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")
