"""Text tables that name no channels, told apart by their width and by what their columns do."""

import re
import statistics
from itertools import pairwise

import numpy as np

from bci.devices import DEVICES, Overrides
from bci.errors import BciError
from bci.formats.cells import is_clock, numbers
from bci.formats.delimited import DelimitedTable
from bci.formats.layouts import Layout, as_unicorn, stated_rate
from bci.formats.timing import from_unix
from bci.recording import Array

# BrainFlow's files by width: device, first EEG column, EEG channels and rates. Time and marker come last.
_BRAINFLOW_BOARDS = {
    7: ("muse", 1, 4, (256,)),
    8: ("muse", 1, 4, (256,)),
    11: ("muse", 1, 4, (256,)),
    12: ("crown", 1, 8, (256, 250)),
    15: ("ganglion", 1, 4, (200,)),
    19: ("unicorn", 0, 8, (250,)),
    24: ("cyton", 1, 8, (250,)),
    25: ("ganglion", 1, 4, (1600,)),
    32: ("cyton", 1, 16, (125, 250)),
}
# The OpenBCI GUI's files by width: a counter, the EEG, then three of movement and up to two of time, or BrainFlow's.
_OPENBCI_CHANNELS = {
    **dict.fromkeys((8, 9, 10, 15, 16), 4),
    **dict.fromkeys((12, 13, 14, 24, 25), 8),
    **dict.fromkeys((20, 21, 22, 32, 33), 16),
}
_OPENBCI_RATES = {4: 200, 8: 250, 16: 125}
_SYNTHETIC_NAMES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8", "F5", "F7", "F3", "F1", "F2", "F4", "F6", "F8")
_EIGHT = 8
_MOST_ADDED = 3  # columns


class _Columns:
    """A table's first rows, from column `first` on, without the blank columns at its end."""

    def __init__(self, table: DelimitedTable, first: int = 0) -> None:
        self.titles, self.name = table.titles, table.path.name
        end = statistics.mode(max(place for place, cell in enumerate(row, 1) if cell) for row in table.rows)
        self.texts = [table.column(place) for place in range(first, end)]
        self.values = np.array([numbers(column) for column in self.texts])
        self.width = len(self.texts)
        self.clocks = [place for place, column in enumerate(self.texts) if is_clock(column[len(column) // 2])]


def unnamed_layout(table: DelimitedTable, overrides: Overrides) -> Layout | None:
    columns = _Columns(table)
    indexed = _added_in_front(columns)
    for row, following in pairwise(columns.values[indexed:].T):
        if not _is_placeholder(row, following):
            break
        table.drop_first_row()
    columns = _Columns(table)
    if overrides.channels and len(overrides.channels) == columns.width:
        return Layout("table", dict.fromkeys(range(columns.width), ""), time=_unix_column(columns))
    layout = _recognise(_Columns(table, indexed), overrides)
    if layout:
        layout.eeg = {place + indexed: name for place, name in layout.eeg.items()}
        layout.markers = [place + indexed for place in layout.markers]
        layout.time = None if layout.time is None else layout.time + indexed
    return layout


def _added_in_front(table: _Columns) -> int:
    """How many columns a user has put before the headset's own counter: row numbers, a name, a condition."""
    front = 0
    for place, column in enumerate(table.values[: min(_MOST_ADDED + 1, table.width - 1)]):
        if _is_counter(column):
            front = place
        elif len(set(table.texts[place])) > 1 and np.isfinite(_typical(column)):
            break
    return front


def _recognise(table: _Columns, overrides: Overrides) -> Layout | None:
    if "openbci" in table.titles.lower():
        return _openbci(table)
    return _brainflow(table, overrides) or _neurosity(table) or _bare_openbci(table) or _unicorn(table)


def _is_placeholder(row: Array, following: Array) -> bool:
    """OpenBCI's row of zeros, or the column numbers that pandas writes, where the header should be."""
    zero_time = bool(((row == 0) & (following > 1e9)).any())
    return not row.any() or zero_time or (len(row) > 2 and bool((row == np.arange(len(row))).all()))


def _typical(column: Array) -> float:
    known = column[np.isfinite(column)]
    return float(np.median(known)) if 2 * known.size > column.size else np.nan


def _is_unix_time(column: Array) -> bool:
    return any(from_unix(_typical(column) / ticks) for ticks in (1, 1e3, 1e6))


def _unix_column(table: _Columns) -> int | None:
    return next((place for place, column in enumerate(table.values) if _is_unix_time(column)), None)


def _is_counter(column: Array) -> bool:
    """It goes up by one, by two on a Daisy, or by one every other sample on a Ganglion, and may wrap."""
    steps = np.diff(column)
    if not steps.size or (column % 1 == 0).mean() <= 0.9:
        return False
    return bool(np.isin(steps, (0, 1, 2)).mean() > 0.85 and (steps > 0).mean() > 0.3)  # a railed channel stands still


def _is_signal(column: Array) -> bool:
    return bool(np.isfinite(_typical(column))) and not _is_counter(column) and not _is_unix_time(column)


def _moves_like_eeg(column: Array) -> bool:
    return _is_signal(column) and _typical(np.abs(np.diff(column))) > 0.3


def _openbci(table: _Columns) -> Layout:
    stated = re.search(r"Number of channels\D{1,6}(\d{1,4})", table.titles)
    most = max((count for count in _OPENBCI_RATES if count < table.width), default=table.width - 1)
    count = int(stated[1]) if stated else _channels_before_acceleration(table) or most
    if not 0 < count < table.width:
        raise BciError(f"Its rows are too short for {count} channels. Export it again from the OpenBCI GUI.")
    layout = Layout("OpenBCI", dict.fromkeys(range(1, count + 1), ""), "ganglion" if count == 4 else "cyton")
    layout.sfreq, layout.rates = stated_rate(table.titles), (_OPENBCI_RATES.get(count, 250),)
    unix = _unix_column(table)
    layout.time = unix or next(iter(table.clocks), None)
    if unix and unix + 2 in table.clocks:
        layout.markers = [unix + 1]
    return layout


def _channels_before_acceleration(table: _Columns) -> int | None:
    """How many channels the width suggests, if three columns of acceleration in g do follow them."""
    count = _OPENBCI_CHANNELS.get(table.width)
    after = table.values[count + 1 : count + 4] if count else ()
    return count if all(abs(_typical(column)) < 16 and not _moves_like_eeg(column) for column in after) else None


def _bare_openbci(table: _Columns) -> Layout | None:
    """Its comments were deleted."""
    return _openbci(table) if _channels_before_acceleration(table) and _is_counter(table.values[0]) else None


def _brainflow(table: _Columns, overrides: Overrides) -> Layout | None:
    if table.width not in _BRAINFLOW_BOARDS or not from_unix(_typical(table.values[-2])):
        return None
    if table.clocks:
        return None  # the OpenBCI GUI's own file
    key, first, count, rates = _BRAINFLOW_BOARDS[table.width]
    names = DEVICES[key].channels or ("",) * count
    layout = Layout(
        "BrainFlow", dict(enumerate(names, first)), key, table.width - 2, 1.0, [table.width - 1], rates=rates
    )
    if count == 16:
        _tell_daisy_from_synthetic(layout, table, overrides)
    return layout


def _tell_daisy_from_synthetic(layout: Layout, table: _Columns, overrides: Overrides) -> None:
    """Both have 32 columns. The synthetic board reports a battery, in per cent, where a Daisy has an analog input."""
    span, count = np.ptp(table.values[-2]), table.values.shape[1]
    if count > 100 and 0 < span < count / 180 and _typical(table.values[29]) > 50:
        layout.format, layout.device = "BrainFlow (simulated signal of the synthetic board)", None
        layout.eeg, layout.rates = dict(enumerate(_SYNTHETIC_NAMES, 1)), (250,)
    elif not span > 0 and not overrides.sfreq:
        raise BciError(
            "32 columns can be either of two BrainFlow boards, and its times do not tell which. Give the board's rate "
            "(Overrides.sfreq): 125 for a Cyton with Daisy, 250 for the synthetic board."
        )


def _neurosity(table: _Columns) -> Layout | None:
    """A counter, eight channels, a mostly blank marker and Unix time, among whatever columns the user added."""
    time, crown = _unix_column(table), DEVICES["crown"]
    if time is None:
        return _neurosity_without_time(table)
    starts = [
        first
        for first in range(1, time - _EIGHT + 1)
        if not _is_signal(table.values[first - 1]) and all(map(_is_signal, table.values[first : first + _EIGHT]))
    ]
    first = next((first for first in starts if _is_counter(table.values[first - 1])), next(iter(starts), None))
    if first is None:
        return None
    between = range(first + _EIGHT, time)
    blank = [place for place in between if statistics.fmean(map(bool, table.texts[place])) < 0.5]
    if len(between) > 1 and not blank:
        return None
    return Layout(
        "Neurosity",
        dict(enumerate(crown.channels, first)),
        crown.key,
        time,
        None,
        blank[:1] or [*between],
        rates=crown.rates,
    )


def _neurosity_without_time(table: _Columns) -> Layout | None:
    counter, *eeg = table.values
    if len(eeg) != _EIGHT or not _is_counter(counter) or not all(map(_is_signal, eeg)):
        return None
    crown = DEVICES["crown"]
    layout = Layout("Neurosity", dict(enumerate(crown.channels, 1)), crown.key, rates=crown.rates)
    layout.warnings.append("A counter and eight columns were read as a Crown's. Give Overrides.channels if not.")
    return layout


def _unicorn(table: _Columns) -> Layout | None:
    """Eight channels first, then any of movement, battery, counter, validity and trigger."""
    eeg, rest = table.values[:_EIGHT], table.values[_EIGHT:]
    named = "unicorn" in table.name.lower()
    if len(eeg) < _EIGHT or len(rest) > 12 or not all(map(_is_signal, eeg)):
        return None
    counter = next((place for place, column in enumerate(rest, _EIGHT) if _is_counter(column)), None)
    lively = sum(map(_moves_like_eeg, rest))
    is_gyroscope = lively <= 3 < len(rest) and (counter is not None or not _moves_like_eeg(rest[0]))
    if lively and not is_gyroscope and not named:
        return None
    layout = as_unicorn(Layout("", dict.fromkeys(range(_EIGHT), "")), counter)
    if not named and not len(rest):
        layout.warnings.append(
            "Eight columns without names or times were read as a Unicorn's, at 250 Hz. "
            "Give Overrides.channels and Overrides.sfreq if they are another headset's."
        )
    return layout
