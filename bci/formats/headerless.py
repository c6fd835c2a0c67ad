"""This module finds the layout of a text table that names no channels, from its width and from what its columns do.

A make is named only where the file says so or the whole pattern of columns is that make's. Any other table gets
numbered channels, and a warning that says which columns were taken.
"""

import re
import statistics
from itertools import pairwise, takewhile
from pathlib import Path

import numpy as np

from bci.devices import DEVICES, Overrides
from bci.errors import BciError
from bci.formats import cells
from bci.formats.delimited import DelimitedTable
from bci.formats.layouts import Layout, as_unicorn, stated_rate
from bci.formats.text import read_text
from bci.formats.timing import from_unix
from bci.recording import Array
from bci.screening import holds_codes, is_counter, is_unix_time, looks_like_spectra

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
_ENOBIO_CHANNELS = (32, 20, 8)
_EIGHT = 8
_MOST_ADDED = 3  # columns


class _Columns:
    """These are a table's first rows as columns, from column `first` on, without the blank columns at its end."""

    def __init__(self, table: DelimitedTable, first: int = 0) -> None:
        self.titles, self.path = table.titles, table.path
        end = statistics.mode(max(place for place, cell in enumerate(row, 1) if cell) for row in table.rows)
        self.texts = [table.column(place) for place in range(first, end)]
        self.values = np.array([cells.numbers(column) for column in self.texts])
        self.width = len(self.texts)
        self.clocks = [place for place, column in enumerate(self.texts) if cells.is_clock(column[len(column) // 2])]
        self.unix = next((place for place, column in enumerate(self.values) if _is_unix_time(column)), None)

    def mentions(self, make: str) -> bool:
        """Tell whether the file's name or its titles match a regular expression."""
        return bool(re.search(make, f"{self.path.name} {self.titles}", re.IGNORECASE))

    def rate(self) -> float:
        """Return the samples per second by a column of Unix seconds, or 0 if the first rows do not show it."""
        span = np.ptp(self.values[self.unix]) if self.unix is not None else 0
        return (self.values.shape[1] - 1) / span if self.values.shape[1] > 100 and span > 0 else 0.0


def headerless_layout(table: DelimitedTable, overrides: Overrides) -> Layout | None:
    """Return the layout of a table without channel names, or None if its columns are not like EEG."""
    columns = _Columns(table)
    added = _added_in_front(columns)
    for row, following in pairwise(columns.values[added:].T):
        if not _is_placeholder(row, following):
            break
        table.drop_first_row()
    columns = _Columns(table)
    layout = _known_make(_Columns(table, added), overrides)
    if layout:
        layout.shift(added)
    if len(overrides.channels or ()) == columns.width and not (layout and len(layout.eeg) == columns.width):
        layout = Layout("table", dict.fromkeys(range(columns.width), ""), time=_time_column(columns))
        layout.sfreq, layout.rate_is_guessed = stated_rate(table.titles), True
        layout.rates = (250,) if layout.time is None and columns.width == _EIGHT else ()
    return layout


def unknown_layout(table: DelimitedTable, overrides: Overrides) -> Layout | None:
    """Return the first run of signal columns as numbered channels, if the table has times or can be given a rate."""
    columns = _Columns(table)
    time, sfreq = _time_column(columns), stated_rate(table.titles)
    signals = [place for place, column in enumerate(columns.values) if place != time and _is_signal(column)]
    signals = [place for place in signals if not holds_codes(columns.values[place])]
    run = [place for count, place in enumerate(signals) if place == signals[0] + count]
    if looks_like_spectra(columns.values[run]):
        raise BciError("It holds spectra or band powers, not raw EEG. Export the raw signal.")
    sizes = {place: _typical(np.abs(np.diff(columns.values[place]))) for place in run}
    usual = statistics.median([size for size in sizes.values() if size > 0][:4] or [0])
    # Acceleration, a battery level and the like follow the EEG, and move far less.
    run = list(takewhile(lambda place: not 0 < sizes[place] < usual / 30, run))
    while run and not sizes[run[-1]] > 0 and (len(run) > _EIGHT or columns.values[run[-1]].any()):
        run.pop()
    if not run or not usual or not (time is not None or sfreq or overrides.sfreq or len(run) == _EIGHT):
        return None
    layout = Layout("table", dict.fromkeys(run, ""), time=time, sfreq=sfreq, rate_is_guessed=True)
    others = [place for place in range(columns.width) if place not in run and place != time]
    layout.counter = next((place for place in others if is_counter(columns.values[place])), None)
    layout.possible_markers = [place for place in others if place > run[-1] and place != layout.counter]
    if time is None and len(run) == _EIGHT:
        layout.rates = (250,)
    if not overrides.channels:
        layout.warnings.append(
            f"Its columns have no names and match no headset's export. Columns {run[0] + 1} to {run[-1] + 1} of "
            f"{columns.width} were read as EEG. To choose others, give each column's name (Overrides.channels)."
        )
    return layout


def _added_in_front(table: _Columns) -> int:
    """Return how many columns a user has put before the headset's own counter: row numbers, a name, a condition."""
    front = 0
    for place, column in enumerate(table.values[: min(_MOST_ADDED + 1, table.width - 1)]):
        if is_counter(column):
            front = place
        elif len(set(table.texts[place])) > 1 and np.isfinite(_typical(column)):
            break
    return front


def _known_make(table: _Columns, overrides: Overrides) -> Layout | None:
    if "openbci" in table.titles.lower():
        return _openbci(table)
    return (
        _brainflow(table, overrides) or _enobio(table) or _neurosity(table) or _bare_openbci(table) or _unicorn(table)
    )


def _is_placeholder(row: Array, following: Array) -> bool:
    """Tell whether a row is OpenBCI's zeros, or the column numbers that pandas writes, where the header should be."""
    zero_time = bool(((row == 0) & (following > 1e9)).any())
    return not row.any() or zero_time or (len(row) > 2 and bool((row == np.arange(len(row))).all()))


def _typical(column: Array) -> float:
    known = column[np.isfinite(column)]
    return float(np.median(known)) if 2 * known.size > column.size else np.nan


def _is_unix_time(column: Array) -> bool:
    return bool(np.isfinite(_typical(column))) and is_unix_time(column)


def _keeps_time(column: Array) -> bool:
    """Tell whether a column only rises, and not by ones or twos as a counter does."""
    steps = np.diff(column[np.isfinite(column)])
    rises = np.count_nonzero(steps) >= 8 and (steps >= 0).mean() > 0.98
    return bool(rises and np.median(steps[steps != 0]) not in (1, 2))


def _time_column(table: _Columns) -> int | None:
    """Return the column of Unix time, of a clock, or of a number that only rises and does not count rows."""
    rising = (place for place in (0, 1, table.width - 1) if place < table.width and _keeps_time(table.values[place]))
    return table.unix if table.unix is not None else next(iter(table.clocks), next(rising, None))


def _is_signal(column: Array) -> bool:
    return bool(np.isfinite(_typical(column))) and not is_counter(column) and not _is_unix_time(column)


def _moves_like_eeg(column: Array) -> bool:
    return _is_signal(column) and _typical(np.abs(np.diff(column))) > 0.3


def _openbci(table: _Columns) -> Layout:
    stated, sfreq = re.search(r"Number of channels\D{1,6}(\d{1,4})", table.titles), stated_rate(table.titles)
    most = max((count for count in _OPENBCI_RATES if count < table.width), default=table.width - 1)
    count = int(stated[1]) if stated else _channels_before_acceleration(table) or most
    could_be_ganglion = sfreq in (None, 200, 1600)
    if count == 4 and not stated and not could_be_ganglion:
        count = most
    if not 0 < count < table.width:
        raise BciError(f"Its rows are too short for {count} channels. Export it again from the OpenBCI GUI.")
    device = "ganglion" if count == 4 and could_be_ganglion else "cyton"
    layout = Layout("OpenBCI", dict.fromkeys(range(1, count + 1), ""), device, counter=0)
    layout.sfreq, layout.rates = sfreq, (_OPENBCI_RATES.get(count, 250),)
    layout.time = table.unix or next(iter(table.clocks), None)
    if table.unix and table.unix + 2 in table.clocks:
        layout.markers = [table.unix + 1]
    return layout


def _channels_before_acceleration(table: _Columns) -> int | None:
    """Return how many channels the width suggests, if three columns of acceleration in g and then times follow them."""
    count = _OPENBCI_CHANNELS.get(table.width)
    if not count:
        return None
    # Eight inputs, the last ones unused, are as wide as a Ganglion's four with acceleration and times.
    if table.width in (9, 10) and not all(place in (table.unix, *table.clocks) for place in range(8, table.width)):
        return None
    after = table.values[count + 1 : count + 4]
    return count if all(abs(_typical(column)) < 16 and not _moves_like_eeg(column) for column in after) else None


def _bare_openbci(table: _Columns) -> Layout | None:
    """Return the layout of an OpenBCI file whose comments were deleted."""
    count = _channels_before_acceleration(table)
    if not count or not is_counter(table.values[0]) or np.nanmax(table.values[0]) > 255:
        return None
    if not np.nansum(np.abs(table.values[count + 1 : count + 4])) and not table.clocks and not table.mentions("bci"):
        return None  # three empty columns are no proof of an accelerometer
    layout = _openbci(table)
    layout.rate_is_guessed = True
    return layout


def _brainflow(table: _Columns, overrides: Overrides) -> Layout | None:
    if table.width < 4 or table.clocks or not from_unix(_typical(table.values[-2])):
        return None  # a clock column is the OpenBCI GUI's own
    key, first, count, rates = _BRAINFLOW_BOARDS.get(table.width, ("", 1, 0, ()))
    rest = table.values[first + count : -2]
    if _is_brainbit(table):
        key, count, rates = "brainbit", 4, (250,)
    elif not key or not _fits_board(table, key, rest):
        return None
    names = DEVICES[key].channels or ("",) * count
    layout = Layout("BrainFlow", dict(enumerate(names, first)), key, table.width - 2, 1.0, [table.width - 1])
    layout.rates, layout.names_assumed, layout.counter = rates, bool(names[0]), 15 if key == "unicorn" else 0
    if count == 16:
        _tell_daisy_from_synthetic(layout, table, overrides)
    return layout


def _is_brainbit(table: _Columns) -> bool:
    """A BrainBit's file is as wide as a Crown's or a Muse's, but has a battery level after four moving channels."""
    if table.width not in (8, 12) or not 0 < _typical(table.values[-3]) <= 100:
        return False
    return all(_typical(np.abs(np.diff(column))) == 0 for column in table.values[5:-2])


def _fits_board(table: _Columns, key: str, rest: Array) -> bool:
    """Tell whether the columns after the EEG, and the rate, are this board's. Several boards share a width."""
    if key == "muse":
        return table.mentions("muse") or not 247 < table.rate() < 252
    return table.width != 25 or not _moves_like_eeg(rest[0])


def _tell_daisy_from_synthetic(layout: Layout, table: _Columns, overrides: Overrides) -> None:
    """Both have 32 columns. The synthetic board reports a battery, in per cent, where a Daisy has an analog input."""
    if table.rate() > 180 and _typical(table.values[29]) > 50:
        layout.format, layout.device = "BrainFlow (simulated signal of the synthetic board)", None
        layout.eeg, layout.rates, layout.simulated = dict(enumerate(_SYNTHETIC_NAMES, 1)), (250,), True
    elif not np.ptp(table.values[-2]) > 0 and not overrides.sfreq:
        raise BciError(
            "32 columns can be either of two BrainFlow boards, and its times do not tell which. Give the board's rate "
            "(Overrides.sfreq): 125 for a Cyton with Daisy, 250 for the synthetic board."
        )


def _enobio(table: _Columns) -> Layout | None:
    """An Enobio writes whole nanovolts, perhaps acceleration and an external input, a trigger and Unix milliseconds."""
    time = table.width - 1
    count = next((count for count in _ENOBIO_CHANNELS if 0 <= time - 1 - count <= 4), None)
    if not count or table.unix != time or not from_unix(_typical(table.values[time]) / 1e3):
        return None
    eeg = np.nan_to_num(table.values[:count])
    in_nanovolts = np.median(np.abs(eeg)) > 2000 and np.median(np.abs(np.diff(eeg))) > 200
    if (eeg % 1).any() or is_counter(eeg[0]) or not (in_nanovolts or table.mentions(r"\.easy|enobio")):
        return None
    layout = Layout("Enobio", dict(enumerate(_enobio_names(table.path, count))), "enobio", time, 1e-3, [time - 1])
    layout.rates, layout.scales = DEVICES["enobio"].rates, [1e-3] * count
    return layout


def _enobio_names(path: Path, count: int) -> list[str]:
    """Return the electrodes that the .info file beside the recording lists, or empty names without one."""
    try:
        listed = re.findall(r"(?m)^\s*Channel (\d{1,2}):[ \t]*(\S+)", read_text(path.with_suffix(".info")))
    except BciError:
        listed = []
    names = {int(number): name for number, name in reversed(listed)}
    return [names.get(number, "") for number in range(1, count + 1)]


def _neurosity(table: _Columns) -> Layout | None:
    """A Crown writes a counter, eight channels, a mostly blank marker and Unix time, and users add columns."""
    crown, named = DEVICES["crown"], table.mentions(DEVICES["crown"].pattern)
    end = table.width if table.unix is None else table.unix
    starts = [
        first
        for first in range(1, end - _EIGHT + 1)
        if is_counter(table.values[first - 1]) and all(map(_is_signal, table.values[first : first + _EIGHT]))
    ]
    if not starts:
        return None
    between = range(starts[0] + _EIGHT, end)
    blank = [place for place in between if statistics.fmean(map(bool, table.texts[place])) < 0.5]
    if not (named and len(between) <= 1) and not (blank and table.unix is not None):
        return None
    layout = Layout("Neurosity", dict(enumerate(crown.channels, starts[0])), crown.key, table.unix, names_assumed=True)
    layout.markers, layout.rates, layout.counter = blank[:1] or [*between], crown.rates, starts[0] - 1
    return layout


def _unicorn(table: _Columns) -> Layout | None:
    """A Unicorn writes eight channels, then any of movement, battery, counter, validity and trigger, and no time."""
    eeg, rest = table.values[:_EIGHT], table.values[_EIGHT:]
    if len(eeg) < _EIGHT or len(rest) > 12 or table.unix is not None or not all(map(_is_signal, eeg)):
        return None
    counter = next((place for place, column in enumerate(rest, _EIGHT) if is_counter(column)), None)
    # A battery level in per cent, a counter and a validity flag of 1, in that order, are no other headset's.
    has_signature = (
        counter in (9, 12, 15)
        and counter + 1 < table.width
        and 0 < _typical(table.values[counter - 1]) <= 100
        and not _moves_like_eeg(table.values[counter - 1])
        and _typical(table.values[counter + 1]) == 1
    )
    if not has_signature and not table.mentions("unicorn"):
        return None
    layout = as_unicorn(Layout("", dict.fromkeys(range(_EIGHT), ""), counter=counter))
    layout.possible_markers = [place for place in range(counter or _EIGHT, table.width) if place != counter]
    return layout
