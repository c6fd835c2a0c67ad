"""Headsets' text exports and plain tables: find the layout, then read its columns."""

from collections.abc import Sequence
from itertools import compress
from operator import itemgetter
from pathlib import Path

import numpy as np

from bci.channels import is_numbered, is_site
from bci.devices import MIN_SFREQ, Overrides
from bci.errors import BciError
from bci.formats import cells
from bci.formats.delimited import DelimitedTable
from bci.formats.layouts import Layout, named_layout
from bci.formats.parsed import CUT_SHORT, ParsedRecording, check_size
from bci.formats.timing import delivered_rates, from_unix
from bci.formats.unnamed import unnamed_layout
from bci.recording import Array

_UNIX_TICKS = (1.0, 1e-3, 1e-6, 1e-9)


def read(path: Path, overrides: Overrides) -> ParsedRecording:
    table = DelimitedTable(path)
    layout = _layout(table, overrides)
    check_size(len(layout.eeg), path.stat().st_size / table.line_length)
    reader = _Reader(table, layout)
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
    layout = named if trusted else unnamed_layout(table, overrides) or named
    if layout is None:
        raise BciError(
            "Its columns name no EEG channels and match no headset's export. Add a header row with a time column "
            "and the channel names, or give each column's name (Overrides.channels) and the rate (Overrides.sfreq)."
        )
    return layout


class _Reader:
    """Turns blocks of rows into samples, stamps and events."""

    def __init__(self, table: DelimitedTable, layout: Layout) -> None:
        self._table, self._layout = table, layout
        self.width = max([*layout.eeg, *layout.markers, layout.time or 0]) + 1
        self._data: list[Array] = []
        self._stamps: list[Array] = []
        self._events: list[tuple[float, str]] = []
        self._held = dict.fromkeys(layout.markers, "")
        self._count = self._damaged = 0
        self._first_time = ""
        self._clock = layout.time is not None and any(map(cells.is_clock, table.column(layout.time)))

    def add(self, rows: list[list[str]]) -> None:
        texts = [list(map(itemgetter(place), rows)) for place in self._layout.eeg]
        data = np.array([cells.numbers(column) for column in texts])
        is_sample = np.ones(len(rows), dtype=bool)
        for row in np.flatnonzero(np.isnan(data).any(axis=0)):
            is_sample[row] = self._is_sample(rows[row], data[:, row])
        places = self._count + np.cumsum(is_sample) - is_sample
        for place in self._layout.markers:
            self._add_events(place, list(map(itemgetter(place), rows)), places.tolist(), is_sample.tolist())
        if self._layout.time is not None:
            times = list(compress(map(itemgetter(self._layout.time), rows), is_sample))
            self._stamps.append(cells.seconds_of_day(times) if self._clock else cells.numbers(times))
            self._first_time = self._first_time or next(iter(times), "")
        self._data.append(data[:, is_sample])
        self._count += int(is_sample.sum())
        check_size(len(data), self._count)

    def _is_sample(self, row: list[str], values: Array) -> bool:
        """For a row with a hole in its EEG: is it a sample, or a blank line, an event or words?"""
        holes = [row[place] for place, value in zip(self._layout.eeg, values, strict=True) if np.isnan(value)]
        words = not all(map(cells.is_absent, holes))
        if len(holes) < len(values):
            self._damaged += words
            return True
        if any(map(str.strip, holes)) and not words:
            return True
        dated = any(map(cells.is_value, row))
        self._damaged += words and dated
        return dated and (words or not self._layout.mixed_rows)

    def _add_events(self, column: int, labels: Sequence[str], places: list[int], is_sample: list[bool]) -> None:
        """A code that is held over several samples is one event."""
        codes = {label: _code(label) for label in set(labels)}
        held = self._held[column]
        for label, place, sample in zip(labels, places, is_sample, strict=True):
            code = codes[label]
            if code and (code != held if sample else self._layout.mixed_rows and label not in self._table.header):
                self._events.append((place, code))
            held = code if sample else held
        self._held[column] = held

    def finish(self) -> ParsedRecording:
        layout = self._layout
        parsed = ParsedRecording(
            layout.format, self._joined(), list(layout.eeg.values()), layout.scales, layout.sfreq, layout.rates
        )
        parsed.events, parsed.device, parsed.zeros_are_losses, parsed.warnings = (
            self._events,
            layout.device,
            True,
            layout.warnings,
        )
        if self._stamps and self._count:
            self._add_times(parsed, np.concatenate(self._stamps))
        if parsed.start_time is None and layout.format != "table":
            parsed.start_time = cells.date_in_name(self._table.path.name)
        if self._damaged:
            parsed.warnings.append(
                f"{self._damaged} row(s) have text where EEG should be. Those values are kept as NaN."
            )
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
            unix = next((tick for tick in _UNIX_TICKS if from_unix(float(np.median(known)) * tick)), None)
            tick = self._layout.seconds_in_tick or unix or _guess_tick(parsed, stamps)
            parsed.stamps, parsed.start_time = stamps * tick, from_unix(known[0] * tick)


def _code(label: str) -> str:
    """A marker's label; empty for none. "1.000000" is 1."""
    number = cells.numbers([label.strip()])[0]
    return "" if number == 0 or cells.is_absent(label) else label.strip() if np.isnan(number) else f"{number:.12g}"


def _guess_tick(parsed: ParsedRecording, stamps: Array) -> float:
    """Times that count from the start are seconds, unless they step as milliseconds of EEG would."""
    rates = delivered_rates(stamps)
    if rates and MIN_SFREQ <= rates[0] * 1000 < 700:
        parsed.warnings.append("The time column gives no unit and was read as milliseconds. Name it time_ms or time_s.")
        return 1e-3
    return 1.0
