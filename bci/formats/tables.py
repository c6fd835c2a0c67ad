"""This module reads the small tables that people fill in, however their spreadsheet saved them."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from bci.errors import BciError, reporting_damage
from bci.formats.text import MAX_TEXT_BYTES, is_comment, read_start, read_text
from bci.formats.workbooks import OLD_EXCEL, worksheets

MAX_ROWS = 50_000
_TITLE_ROWS = 50
_DELIMITERS = ",;\t| "
_GROUPED = re.compile(r"\d{1,3}([,.' ’])\d{3}(\1\d{3})*")

Columns = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Row:
    """A row holds the cells that were asked for, by key, and can name itself in an error."""

    path: Path
    number: int
    """Rows are numbered as the spreadsheet shows them."""
    cells: Mapping[str, str]
    titles: Sequence[str] = ()
    """These are all the cells of the header, asked for or not."""
    written: Sequence[str] = ()
    """These are all the cells of the row."""

    def __getitem__(self, key: str) -> str:
        return self.cells.get(key, "")

    def error(self, problem: str) -> BciError:
        """Return an error that names the file and this row."""
        return BciError(f"{self.path}, row {self.number}: {problem}")

    def past_titles(self) -> list[str]:
        """Return the filled cells to the right of the last column that has a title."""
        titled = max((place for place, title in enumerate(self.titles, 1) if title), default=0)
        return [cell for cell in self.written[titled:] if cell]

    def count(self, key: str) -> float:
        """Return a number that is not negative, written with a decimal point or comma. A whole number is an int."""
        text = unicodedata.normalize("NFKC", self[key]).replace("−", "-").lstrip("'")
        if not text:
            raise self.error(f"{key} is empty. Fill it in; write 0 for none.")
        if grouped := _GROUPED.fullmatch(text):
            if grouped[1] not in ",." or grouped[2]:
                text = text.replace(grouped[1], "")
            elif not text.startswith("0") and not (text.endswith("000") and self._shows_three_decimals(grouped[1])):
                raise self.error(
                    f"{key} is {text}, which could be thousands or a fraction. Write it without the separator."
                )
        if not re.fullmatch(r"[+-]?(\d{1,15}([.,]\d*)?|[.,]\d+)([eE][+-]?\d\d?)?", text):
            raise self.error(f"{key} is {text[:40]!r}, which is not a number. Write it in digits.")
        value = float(text.replace(",", "."))
        if value < 0:
            raise self.error(f"{key} is {text}, and it cannot be negative. Correct that cell.")
        return int(value) if value.is_integer() else value

    def _shows_three_decimals(self, mark: str) -> bool:
        return sum(cell.endswith(f"{mark}000") for cell in self.cells.values()) > 1


def read_table(path: str | os.PathLike[str], columns: Columns, optional: Collection[str] = ()) -> list[Row]:
    """Return the rows under the header that names `columns`, each by its key or one of its other names.

    Letter case, punctuation, column order, other columns, titles above the header and blank rows make no difference.
    """
    path = Path(path)
    names = {_plain(name): key for key, others in columns.items() for name in (key, *others)}
    needed = [key for key in columns if key not in optional]
    nearest: dict[str, list[int]] = {}
    for grid in _grids(path):
        rows = enumerate(grid, 1)
        for number, cells in islice(((number, cells) for number, cells in rows if any(cells)), _TITLE_ROWS):
            places = _places(cells, names)
            if all(key in places for key in needed):
                return _rows(Row(path, number, {}, cells), rows, places, names)
            nearest = max(nearest, places, key=len)
    absent = ", ".join(key for key in needed if key not in nearest)
    raise BciError(f"{path} has no column for {absent}. Give it a header row with the columns {', '.join(needed)}.")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def _key(cell: str, names: Mapping[str, str]) -> str | None:
    """Return the column that is meant by "TC", "Total collected (TC)" or "TC [rings]"."""
    return next((names[part] for part in map(_plain, (cell, *re.split(r"[()\[\]]", cell)[:2])) if part in names), None)


def _places(cells: Sequence[str], names: Mapping[str, str]) -> dict[str, list[int]]:
    """Return each key's columns. One named outright hides those that resemble it, as "TC" hides "TC (scaled)"."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for place, cell in enumerate(cells[:1024]):
        if key := _key(cell[:200], names):
            rank = 0 if _plain(cell) == _plain(key) else 1 if _plain(cell) in names else 2
            ranked.setdefault(key, {}).setdefault(rank, []).append(place)
    return {key: places[min(places)] for key, places in ranked.items()}


def _rows(
    header: Row, rows: Iterable[tuple[int, list[str]]], places: dict[str, list[int]], names: Mapping[str, str]
) -> list[Row]:
    table = []
    for number, cells in rows:
        if not any(cells) or is_comment(cells[0]):
            continue
        values = {key: [cells[place] if place < len(cells) else "" for place in found] for key, found in places.items()}
        row = Row(header.path, number, {key: found[0] for key, found in values.items()}, header.titles, cells)
        for key, found in values.items():
            if len(set(found)) > 1:
                raise header.error(f"two columns are named {key}, and row {number} differs between them. Rename one.")
        repeats_header = all(_key(cell[:200], names) == key for key, cell in row.cells.items())
        if any(row.cells.values()) and not repeats_header:
            table.append(row)
        if len(table) > MAX_ROWS:
            raise BciError(f"{header.path} has more than the limit of {MAX_ROWS:,} rows. Split it.")
    if not table:
        raise BciError(f"{header.path} has no rows under its header. Fill it in and save it again.")
    return table


def _grids(path: Path) -> Iterator[Iterator[list[str]]]:
    """Yield each way to see the file as cells: a workbook's sheets, or a text split at each usual delimiter."""
    if read_start(path, 4, MAX_TEXT_BYTES) in (b"PK\x03\x04", OLD_EXCEL):
        try:
            with reporting_damage("spreadsheet"):
                sheets = [list(sheet) for sheet in worksheets(path)]
        except BciError as error:
            raise BciError(f"{path} cannot be used. {error}") from error
        yield from (([_tidy(cell) for cell in row] for row in sheet) for sheet in sheets)
    else:
        text = read_text(path)
        yield from (_split(path, text, delimiter) for delimiter in _DELIMITERS if delimiter in text or delimiter == ",")


def _split(path: Path, text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from ([_tidy(cell) for cell in row] for row in reader)
    except csv.Error as error:
        raise BciError(f"{path}, row {reader.line_num}: {error}. Look for a quotation mark left open.") from error


def _tidy(cell: str) -> str:
    cell = cell.strip().strip("\u200b\ufeff")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
