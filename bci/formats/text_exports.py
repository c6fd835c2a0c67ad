"""This module reads headsets' text exports and plain tables: it finds the layout, then reads its columns."""

import re
from collections.abc import Sequence
from itertools import compress
from operator import itemgetter
from pathlib import Path

import numpy as np

from bci.channels import is_numbered, is_site, is_unknown
from bci.devices import Overrides
from bci.errors import BciError
from bci.formats import cells
from bci.formats.delimited import DelimitedTable
from bci.formats.headerless import headerless_layout, unknown_layout
from bci.formats.layouts import Layout, named_layout
from bci.formats.parsed import CUT_SHORT, Event, ParsedRecording, check_size
from bci.formats.timing import from_unix, guess_tick
from bci.recording import Array

_TICK_NAMES = {1e-3: ("milliseconds", "ms"), 1e-6: ("microseconds", "us"), 1e-9: ("nanoseconds", "ns")}


def read(path: Path, overrides: Overrides) -> ParsedRecording:
    """Return the recording in a text table, which is read a piece at a time."""
    table = DelimitedTable(path)
    layout = _layout(table, overrides)
    check_size(len(layout.eeg), path.stat().st_size / table.line_length)
    reader = _RowReader(table, layout, overrides.sfreq)
    for rows in table.blocks(reader.width):
        reader.add(rows)
    return reader.finish()


def _layout(table: DelimitedTable, overrides: Overrides) -> Layout:
    named = named_layout(table)
    if not table.rows:
        raise BciError("It holds no rows of EEG samples. Check that it is the headset's recording, and not a summary.")
    if named and (named.format != "table" or any(map(is_site, named.eeg.values()))):
        return named
    # A user's own words above a vendor's columns say less than the columns do.
    trusted = named and (
        named.time is not None or named.sfreq or overrides.sfreq or all(map(is_numbered, named.eeg.values()))
    )
    layout = named if trusted else headerless_layout(table, overrides) or named
    if layout is None and sum(not is_unknown(name) for name in table.header) > max(1, len(table.header) / 2):
        raise BciError(
            f"It holds no raw EEG, only other values ({', '.join(name[:20] for name in table.header[:6])}). "
            "Export the recording again with the raw EEG included."
        )
    layout = layout or unknown_layout(table, overrides)
    if layout is None:
        raise BciError(
            "Its columns name no EEG channels and match no headset's export. Add a header row with a time column "
            "and the channel names, or give each column's name (Overrides.channels) and the rate (Overrides.sfreq)."
        )
    return layout


class _RowReader:
    """A row reader turns blocks of rows into samples, stamps, counts and events."""

    def __init__(self, table: DelimitedTable, layout: Layout, sfreq: float | None) -> None:
        self._table, self._layout, self._sfreq = table, layout, sfreq
        markers = [*layout.markers, *layout.possible_markers]
        self.width = max([*layout.eeg, *markers, layout.time or 0, layout.counter or 0]) + 1
        self._data: list[Array] = []
        self._stamps: list[Array] = []
        self._counts: list[Array] = []
        self._events: dict[int, list[Event]] = {column: [] for column in markers}
        self._held, self._filled = dict.fromkeys(markers, ""), dict.fromkeys(markers, 0)
        self._count = self._damaged = 0
        self._first_time = ""
        self._clock = layout.time is not None and any(map(cells.is_clock, table.column(layout.time)))

    def add(self, rows: list[list[str]]) -> None:
        texts = [list(map(itemgetter(place), rows)) for place in self._layout.eeg]
        data = np.array([cells.numbers(column) for column in texts])
        is_sample = np.ones(len(rows), dtype=bool)
        for row in np.flatnonzero(np.isnan(data).any(axis=0)):
            is_sample[row] = self._is_sample(rows[row], data[:, row])
            if not is_sample[row] and not all(cells.is_absent(column[row]) for column in texts):
                rows[row] = [""] * self.width  # a repeated header or a row of units holds no events
        places = self._count + np.cumsum(is_sample) - is_sample
        for place in list(self._events):
            self._add_events(place, list(map(itemgetter(place), rows)), places.tolist(), is_sample.tolist())
        if self._layout.time is not None:
            times = list(compress(map(itemgetter(self._layout.time), rows), is_sample))
            self._stamps.append(cells.seconds_of_day(times) if self._clock else cells.numbers(times))
            self._first_time = self._first_time or next(iter(times), "")
        if self._layout.counter is not None:
            self._counts.append(cells.numbers(list(compress(map(itemgetter(self._layout.counter), rows), is_sample))))
        self._data.append(data[:, is_sample])
        self._count += int(is_sample.sum())
        check_size(len(data), self._count)

    def _is_sample(self, row: list[str], values: Array) -> bool:
        """Tell whether a row with a hole in its EEG is a sample, and not a blank line, an event or words."""
        holes = [row[place] for place, value in zip(self._layout.eeg, values, strict=True) if np.isnan(value)]
        words = not all(map(cells.is_absent, holes))
        if len(holes) < len(values):
            self._damaged += words
            return True
        if any(map(str.strip, holes)) and not words:
            return True
        dated = any(map(cells.is_value, row))
        self._damaged += words and dated
        is_event = any(_code(row[column]) for column in self._layout.markers)
        return dated and (words or not (self._layout.mixed_rows or is_event))

    def _add_events(self, column: int, labels: Sequence[str], places: list[int], is_sample: list[bool]) -> None:
        """Note the events of one column. A code that is held over several samples is one event."""
        codes = {label: _code(label) for label in set(labels)}
        if column not in self._layout.markers and any(re.fullmatch(r"-?\d+\.\d+", code) for code in codes.values()):
            del self._events[column]  # fractions are measurements
            return
        held = self._held[column]
        for label, place, sample in zip(labels, places, is_sample, strict=True) if any(codes.values()) else ():
            code = codes[label]
            if code and (code != held if sample else column in self._layout.markers):
                self._events[column].append((place, code))
            self._filled[column] += bool(code)
            held = code if sample else held
        self._held[column] = held if any(codes.values()) else ""

    def _markers(self) -> list[Event]:
        """Return the events of the marker columns, and of the untitled ones that are mostly zero or blank."""
        return [
            event
            for column, events in self._events.items()
            if column in self._layout.markers or 2 * self._filled[column] < self._count > 5 * len(events)
            for event in events
        ]

    def finish(self) -> ParsedRecording:
        layout = self._layout
        parsed = ParsedRecording(
            layout.format,
            self._joined(),
            list(layout.eeg.values()),
            layout.scales,
            layout.sfreq,
            layout.rates,
            layout.rate_is_guessed,
            counter=np.concatenate(self._counts) if self._counts else None,
            counter_period=256 if layout.device == "cyton" else None,
            events=self._markers(),
            device=layout.device,
            names_assumed=layout.names_assumed,
            zeros_are_losses=True,
            simulated=layout.simulated,
            warnings=layout.warnings,
        )
        if self._stamps and self._count:
            self._add_times(parsed, np.concatenate(self._stamps))
        if parsed.start_time is None and layout.format != "table":
            parsed.start_time = cells.date_in_name(self._table.path.name)
        if self._damaged:
            parsed.warnings.append(
                f"{self._damaged} row(s) have text where EEG should be. Those values are kept as NaN."
            )
        if layout.format == "NeuroSky" and not np.nansum(parsed.data % 1):
            parsed.warnings.append("The values are the converter's counts and not µV, so their scale is arbitrary.")
        if self._table.is_cut():
            parsed.warnings.append(CUT_SHORT)
        return parsed

    def _joined(self) -> Array:
        """Each block is let go as it is copied, so that the recording is never in memory twice."""
        data, end = np.empty((len(self._layout.eeg), self._count)), self._count
        while self._data:
            block = self._data.pop()
            data[:, end - block.shape[1] : end] = block
            end -= block.shape[1]
        return data

    def _add_times(self, parsed: ParsedRecording, stamps: Array) -> None:
        stamps[~(np.abs(stamps) < 1e20)] = np.nan  # beyond Unix time in nanoseconds
        known = stamps[np.isfinite(stamps)]
        if self._clock:
            cells.unwrap_clock(stamps)
            parsed.stamps, parsed.start_time = stamps, cells.date_and_time(self._first_time)
        elif known.size and np.ptp(known) > 0:
            tick = self._layout.seconds_in_tick or guess_tick(stamps, parsed.data, parsed.sfreq or self._sfreq)
            parsed.stamps, parsed.start_time = stamps * tick, from_unix(known[0] * tick)
            if tick != 1 and not (self._layout.seconds_in_tick or parsed.start_time or parsed.format == "Bitbrain"):
                unit, short = _TICK_NAMES[tick]
                parsed.warnings.append(
                    f"The time column gives no unit and was read as {unit}. Name it time_{short} or time_s."
                )


def _code(label: str) -> str:
    """Return a marker's label, which is empty for none. "1.000000" becomes "1"."""
    number = cells.numbers([label.strip()])[0]
    return "" if number == 0 or cells.is_absent(label) else label.strip() if np.isnan(number) else f"{number:.12g}"
