"""This module tells from a column's values that it is no EEG. Live streams and files are screened alike.

`bci.channels.eeg_rows` judges by name first. The rules here catch what has no name, or a misleading one.
"""

from collections.abc import Mapping
from enum import Enum, auto

import numpy as np

from bci.channels import is_numbered, is_site
from bci.recording import Array
from bci.translatable import Translatable, joined

LARGEST_VALUE = 1e12
"""A sample beyond this size is damage, and would overflow when squared."""
_FEWEST_SAMPLES = 12
_STRETCH = 4096  # samples that are enough to see a counter or a clock
_FEWEST_BINS = 30
_TICKS_PER_SECOND = (1.0, 1e3, 1e6, 1e9)


class ColumnKind(Enum):
    """A column that is not EEG is of one of these kinds."""

    COUNTER = auto()
    CLOCK = auto()
    CODES = auto()
    CONSTANT = auto()


def real_values(samples: Array) -> Array:
    """Return the samples as one flat array, without zeros and without those that were lost or damaged."""
    return samples[(np.abs(samples) < LARGEST_VALUE) & (samples != 0)].astype(np.float64)


def is_counter(column: Array) -> bool:
    """Tell whether a column counts up in equal steps, once per sample or per packet. It may wrap and skip."""
    known = column[:_STRETCH][np.isfinite(column[:_STRETCH])].astype(np.float64)
    steps = np.diff(known)
    changes = np.flatnonzero(steps)
    if len(changes) < max(4, len(steps) / 40):
        return False
    step, spacing = np.median(steps[changes]), np.diff(changes)
    # EDF's scaling leaves a counter up to half a unit off, which rounding mends.
    whole = np.diff(np.round(known))[changes]
    equal = np.isclose(steps[changes], step, rtol=1e-3, atol=0) | ((whole == 1) & (len(known) > 100))
    return bool(step > 0 and equal.mean() > 0.8 and (spacing == np.median(spacing)).mean() > 0.7)


def is_unix_time(column: Array) -> bool:
    """Tell whether a column holds dates between 2001 and 2096 as Unix time, in seconds or a finer unit."""
    known = column[:_STRETCH][np.isfinite(column[:_STRETCH])]
    level = float(np.median(known)) if known.size else 0.0
    return any(1e9 < level / ticks < 4e9 for ticks in _TICKS_PER_SECOND)


def is_clock(column: Array, sfreq: float) -> bool:
    """Tell whether a column is Unix time, or rises by one second in `sfreq` samples."""
    known = column[:_STRETCH][np.isfinite(column[:_STRETCH])].astype(np.float64)
    if len(known) < _FEWEST_SAMPLES:
        return False
    per_second = (known[-1] - known[0]) / (len(known) - 1) * sfreq
    keeps_time = any(0.8 < per_second / ticks < 1.25 for ticks in _TICKS_PER_SECOND)
    return is_unix_time(known) or bool(keeps_time and (np.diff(known) >= 0).mean() > 0.98)


def holds_codes(column: Array) -> bool:
    """Tell whether a column holds a level and now and then jumps to another, as flags, scores and triggers do.

    EEG that leaves a rail or starts late goes on changing from sample to sample, so it does not pass for codes.
    """
    known = column[np.isfinite(column)]
    if len(known) < _FEWEST_SAMPLES or known.min() < -1 or known.max() > 65_535:
        return False
    changed = known[1:] != known[:-1]
    jumps = np.count_nonzero(np.diff(changed, prepend=False) & changed)
    if known.max() == 1 and np.isin(known, (0, 1)).all():
        return bool(jumps)
    return bool(jumps and changed.mean() < 0.1 and changed.sum() <= 2.5 * jumps)


def screen_columns(labels: Mapping[int, str], samples: Array, sfreq: float) -> dict[int, ColumnKind]:
    """Return those of the labelled rows of `samples`, of shape (n_columns, n_samples), that are not EEG.

    A flat channel is kept if it could be an unused input. An electrode's name is overruled only by a counter beside
    channels that are none.
    """
    kinds: dict[int, ColumnKind] = {}
    flat = [row for row in labels if (samples[row] == samples[row][:1]).all()]
    for row, label in labels.items():
        if not is_site(label) and is_clock(samples[row], sfreq):
            kinds[row] = ColumnKind.CLOCK
        elif is_counter(samples[row]):
            kinds[row] = ColumnKind.COUNTER
        elif is_site(label):
            continue
        elif holds_codes(samples[row]):
            kinds[row] = ColumnKind.CODES
        elif row in flat and len(flat) < len(labels) and label and not is_numbered(label):
            kinds[row] = ColumnKind.CONSTANT
    return {} if len(kinds) == len(labels) and all(map(is_site, labels.values())) else kinds


def _describe_column(name: str, kind: ColumnKind) -> str:
    return {
        ColumnKind.COUNTER: Translatable("{name} is a counter", name=name),
        ColumnKind.CLOCK: Translatable("{name} is a clock", name=name),
        ColumnKind.CODES: Translatable("{name} is a flag, a score or a trigger", name=name),
        ColumnKind.CONSTANT: Translatable("{name} is a constant", name=name),
    }[kind]


def describe_left_out(names: Mapping[int, str], kinds: Mapping[int, ColumnKind]) -> str:
    """Return the sentences that tell a user which columns were screened out, and how to overrule that."""
    findings = [_describe_column(names[row], kind) for row, kind in list(kinds.items())[:8]]
    listed = joined([*findings, Translatable("and more")] if len(kinds) > 8 else findings, ", ")
    return Translatable(
        "Left out, since the values are not EEG: {listed}. To keep them, name all {count} channels "
        "(Overrides.channels).",
        listed=listed,
        count=len(names),
    )


def looks_like_spectra(samples: Array) -> bool:
    """Tell whether columns are the bins of a spectrum: there are many, none is negative and most come near zero.

    EEG that is never negative rides on an offset, and so stays far from zero.
    """
    stretch = np.nan_to_num(samples[:, :_STRETCH].astype(np.float64))
    if len(stretch) < _FEWEST_BINS or not stretch.size or stretch.min() < 0:
        return False
    levels = np.median(stretch, axis=1)
    near_zero = (np.percentile(stretch, 2, axis=1) < 0.5 * levels).mean() > 0.5
    # A spectrum that is smoothed over time stays off zero, but it falls from bin to bin.
    falling = (np.diff(levels) < 0).mean() > 0.75 and levels[-1] < 0.2 * levels.max()
    return bool(near_zero or falling)
