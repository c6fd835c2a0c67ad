"""This module reads a manifest: a table of labelled recordings, with the columns person, run, label and file."""

import os
import re
import unicodedata
import warnings
from pathlib import Path, PureWindowsPath

from bci.devices import Overrides
from bci.errors import BciError, BciWarning
from bci.formats.reading import read
from bci.formats.tables import Row, read_table
from bci.formats.text import is_comment
from bci.recording import Block, Recording

_COLUMNS = {
    "person": ("person id", "participant", "participant id", "subject", "subject id", "player", "player id"),
    "run": ("run number", "run no", "run id", "session"),
    "label": ("class", "condition", "state", "task"),
    "file": ("file name", "file path", "path", "recording", "eeg file"),
}
_UNKNOWN = ("na", "n/a", "nan", "null")  # as R and pandas write an empty cell


def read_manifest(
    path: str | os.PathLike[str], person: str | None = None, overrides: Overrides | None = None
) -> list[Block]:
    """Return the blocks of everyone, or of one person. Every row is checked before any recording is read."""
    rows = _rows(path)
    people = {_word(row["person"]): row["person"] for row in reversed(rows)}
    if person is not None and "" not in people:
        rows = [row for row in rows if _word(row["person"]) == _word(person)]
        if not rows:
            known = ", ".join(sorted(people.values())[:40])
            raise BciError(f"{path} has no person {person!r}. Choose one of: {known}.")
    files = [_locate(row) for row in rows]
    _warn_of_repeats(rows, files)
    return [
        Block(_recording(row, file, overrides), _word(row["label"]), _run(row), people[_word(row["person"])] or person)
        for row, file in zip(rows, files, strict=True)
    ]


def _rows(path: str | os.PathLike[str]) -> list[Row]:
    """Rows that give neither label nor file are notes, units or totals."""
    table = read_table(path, _COLUMNS, optional=("person", "run"))
    rows = [row for row in table if re.search(r"\w", row["label"] + row["file"])]
    if not rows:
        raise BciError(f"{path} lists no recordings. Give each row a person, a run, a label and a file.")
    for row in rows:
        # A cell too many before the file's name shows as a missing file. After it, nothing else would show it.
        is_file_last = [cell for cell in row.written[: len(row.titles)] if cell][-1:] == [row["file"]]
        if (extra := row.past_titles()) and not is_file_last and row.written[len(row.titles) :][:1] == extra[:1]:
            raise row.error(f"{extra[0][:40]} stands in a column without a title. Remove it, or give the column one.")
        for key, cell in row.cells.items():
            unknown = key != "person" and cell.lower() in _UNKNOWN  # NA can be someone's initials
            if not cell or unknown or (cell.startswith("#") and not is_comment(cell)):
                raise row.error(f"{key} is {cell or 'empty'}. Fill it in on every row.")
    return rows


def _word(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold().strip().rstrip(".")


def _run(row: Row) -> str:
    """Return the row's run, spelt so that 1, 01 and 1.0 are the same."""
    run = _word(row["run"]) or "1"
    whole = re.fullmatch(r"\d{1,15}([.,]0*)?|\d([.,]\d+)?e\+0\d", run)
    return f"{float(run.replace(',', '.')):.15g}" if whole else run


def _warn_of_repeats(rows: list[Row], files: list[Path]) -> None:
    first: dict[Path, Row] = {}
    for row, file in zip(rows, files, strict=True):
        if first.setdefault(file, row) is not row:
            problem = row.error(
                f"{row['file']} is already listed in row {first[file].number}. A model that is tested on what it was "
                "trained on scores too high, so list each recording once."
            )
            warnings.warn(str(problem), BciWarning, stacklevel=3)
            return


def _locate(row: Row) -> Path:
    """Return the row's file, also if the manifest was written with Windows' slashes and in another letter case."""
    folder, written = row.path.parent, row["file"]
    try:
        for name in (written, PureWindowsPath(written).as_posix()):
            if (folder / name).is_file():
                return (folder / name).resolve()
        for part in PureWindowsPath(written).parts:
            folder = next((entry for entry in folder.iterdir() if _word(entry.name) == _word(part)), folder / part)
        if folder.is_file():
            return folder.resolve()
    except (OSError, ValueError):
        pass  # an impossible name is a missing file
    raise row.error(
        f"the file {written[:300]} does not exist. Give its path from the manifest's folder, {row.path.parent}."
    )


def _recording(row: Row, file: Path, overrides: Overrides | None) -> Recording:
    try:
        return read(file, overrides)
    except BciError as error:
        raise row.error(str(error)) from error
