"""This module splits a large text table of samples into cells, a piece at a time."""

import csv
import math
import statistics
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from bci.channels import is_site
from bci.errors import BciError
from bci.formats.cells import is_value
from bci.formats.parsed import MAX_FILE_BYTES
from bci.formats.text import MIXED_ENCODINGS, encoding_of, is_comment, is_summary, read_start

_PIECE = 1 << 19  # characters; also the longest line
_PREVIEW_LINES = 400
_MAX_COLUMNS = 4096


class DelimitedTable:
    """A table offers its `titles`, its `header` (empty if there is none) and its first `rows`, and then all rows."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._unfinished = ""  # the last line, if nothing ends it
        self._zeros_at_end = False
        self._encoding = encoding_of(read_start(path, _PIECE, MAX_FILE_BYTES))
        lines = [line for piece in islice(self._pieces(), 1) for line in piece][:_PREVIEW_LINES]
        body = [line for line in lines if line.strip(" \t,;") and not is_comment(line)]
        self.delimiter = _delimiter(body[len(body) // 2 :])
        table = [[cell.strip() for cell in self.split(line, _MAX_COLUMNS)] for line in lines]
        if any(len(row) > _MAX_COLUMNS for row in table):
            raise BciError(
                f"It has more than the limit of {_MAX_COLUMNS} columns. Give one row a sample and one column a channel."
            )
        first = _first_row(table)
        place = _header_place(table[:first])
        self.header = [] if place is None else [cell.lstrip("#% ") for cell in table[place]]
        self.titles = "\n".join(line for number, line in enumerate(lines[:first]) if number != place)
        self.rows = [row for row in table[first:] if any(row)]
        self._skipped = first if place is None else place + 1
        self.line_length = statistics.fmean(len(line) + 1 for line in lines[first:] or [""])

    def column(self, place: int) -> list[str]:
        return [row[place] if place < len(row) else "" for row in self.rows]

    def drop_first_row(self) -> None:
        self._skipped += 1
        del self.rows[0]

    def split(self, line: str, columns: int) -> list[str]:
        """Return at least the first `columns` cells of a line, where it has so many."""
        if '"' not in line:
            return line.split(self.delimiter, columns)
        try:
            return next(csv.reader([line], delimiter=self.delimiter or " ", skipinitialspace=True))
        except csv.Error:
            return [line]

    def blocks(self, columns: int) -> Iterator[list[list[str]]]:
        """Yield all rows under the header, a few thousand at a time, each with at least `columns` cells."""
        skipped = self._skipped
        for lines in self._pieces():
            if self._last_line_is_cut():
                lines = lines[:-1]
            rows = [self.split(line, columns) for line in lines[skipped:] if line and not is_comment(line)]
            rows = [row for row in rows if not (row and row[0][:1].isalpha() and is_summary(row[0]))]
            yield [row if len(row) >= columns else row + [""] * (columns - len(row)) for row in rows]
            skipped = 0

    def is_cut(self) -> bool:
        """Tell, once all blocks are read, whether a crash left half a line or zeros where lines should be."""
        return self._zeros_at_end or self._last_line_is_cut()

    def _last_line_is_cut(self) -> bool:
        """Many programs end a whole line without a line end, too."""
        if not self._unfinished.strip() or is_comment(self._unfinished):
            return False
        cells, earlier = self.split(self._unfinished, _MAX_COLUMNS), self.rows[:-1]
        if not earlier or len(cells) < min(map(len, earlier)):
            return bool(earlier)
        lasts = {row[-1] for row in earlier if len(row) == len(cells)}
        endings = {_ending(last) for last in lasts if not last or is_value(last)}
        ending = _ending(cells[-1].strip())
        return bool(endings) and (ending < min(endings) if len(endings) == 1 else ending == 0 < min(endings))

    def _pieces(self) -> Iterator[list[str]]:
        self._unfinished = rest = ""
        with self.path.open(encoding=self._encoding, errors=MIXED_ENCODINGS) as file:
            piece = file.read(_PIECE)
            while piece:
                following = file.read(_PIECE)
                *lines, rest = (rest + piece.replace("\0", "")).split("\n")
                if len(rest) >= _PIECE:
                    raise BciError("It has a line far longer than any row of samples. Give one row a sample.")
                self._zeros_at_end = piece.endswith("\0")
                if not following and rest:
                    self._unfinished = rest
                    lines.append(rest)
                yield lines
                piece = following


def _ending(cell: str) -> int:
    """Return how many decimals a number has, or how many digits if it is whole."""
    return len(cell.replace(",", ".").rpartition(".")[2].lstrip("-"))


def _delimiter(lines: list[str]) -> str | None:
    """Return the delimiter of most lines, or None for any run of spaces."""
    for delimiter in "\t;|,":
        if sum(delimiter in line for line in lines) > len(lines) / 2:
            return delimiter
    return None if any(" " in line.strip() for line in lines) else ","


def _first_row(table: list[list[str]]) -> int:
    """Return the first line that has about as many values as most lines have."""
    counts = [0 if row and is_comment(row[0]) else sum(map(is_value, row)) for row in table]
    filled = [count for count in counts if count]
    least = math.ceil(0.6 * statistics.median_high(filled)) if filled else 1
    for place, (row, count) in enumerate(zip(table, counts, strict=True)):
        if count >= least and not row[0].lower().startswith("time"):
            return place
    return len(table)


def _header_place(table: list[list[str]]) -> int | None:
    """Return the line that names most electrodes, else the fullest, but never a vendor's comment or title."""

    def rank(place: int) -> tuple[int, int]:
        return sum(is_site(cell[:40]) for cell in table[place]), sum(map(bool, table[place]))

    places = [place for place, row in enumerate(table) if any(row) and not row[0].startswith(("%", "title:"))]
    best = max(places, key=rank, default=None)
    return best if best is not None and rank(best) > (0, 1) else None
