"""A manifest: a table of labelled recordings, with the columns person, run, label and file."""

import os
import re
import unicodedata
from pathlib import Path, PureWindowsPath

from bci.devices import Overrides
from bci.errors import BciError
from bci.formats import read
from bci.formats.tables import Row, read_table
from bci.recording import Block, Recording

_COLUMNS = {
    "person": ("person id", "participant", "participant id", "subject", "subject id", "player", "player id"),
    "run": ("run number", "run no", "run id", "session"),
    "label": ("class", "condition", "state", "task"),
    "file": ("file name", "file path", "path", "recording", "eeg file"),
}


def read_manifest(
    path: str | os.PathLike[str], person: str | None = None, overrides: Overrides | None = None
) -> list[Block]:
    """The blocks of everyone, or of one person. Every row is checked before any recording is read."""
    rows = [row for row in read_table(path, _COLUMNS, optional=("person", "run")) if not _is_note(row)]
    if not rows:
        raise BciError(f"{path} lists no recordings. Give each row a person, a run, a label and a file.")
    for row in rows:
        if empty := [key for key, cell in row.cells.items() if not cell]:
            raise row.error(f"{empty[0]} is empty. Fill it in on every row.")
    people = {row["person"].casefold(): row["person"] for row in reversed(rows)}
    if person is not None and "" not in people:
        rows = [row for row in rows if row["person"].casefold() == person.strip().casefold()]
        if not rows:
            raise BciError(
                f"{path} has no person {person!r}. Choose one of: {', '.join(sorted(people.values())[:40])}."
            )
    return [
        Block(
            _recording(row, file, overrides),
            row["label"].casefold(),
            _run(row),
            people[row["person"].casefold()] or person,
        )
        for file, row in _files(rows).items()
    ]


def _is_note(row: Row) -> bool:
    """A line of words under the table."""
    filled = [cell for cell in row.cells.values() if cell]
    return len(filled) == 1 and not row["file"] and " " in filled[0]


def _run(row: Row) -> str:
    """1, 01 and 1.0 are one run."""
    number = re.fullmatch(r"0*(\d+)([.,]0*)?", row["run"])
    return number[1] if number else row["run"].casefold() or "1"


def _files(rows: list[Row]) -> dict[Path, Row]:
    files: dict[Path, Row] = {}
    for row in rows:
        file = _locate(row)
        if file in files:
            raise row.error(
                f"{row['file']} is already listed in row {files[file].number}. List each recording once, "
                "or a model would be tested on what it was trained on."
            )
        files[file] = row
    return files


def _locate(row: Row) -> Path:
    """The file, also when the manifest was written where slashes lean the other way and letter case is ignored."""
    folder, written = row.path.parent, row["file"]
    try:
        for name in (written, PureWindowsPath(written).as_posix()):
            if (folder / name).is_file():
                return (folder / name).resolve()
        for part in PureWindowsPath(written).parts:
            folder = next((entry for entry in folder.iterdir() if _folded(entry.name) == _folded(part)), folder / part)
        if folder.is_file():
            return folder.resolve()
    except (OSError, ValueError):
        pass  # an impossible name is a missing file
    raise row.error(
        f"the file {written[:300]} does not exist. Give its path from the manifest's folder, {row.path.parent}."
    )


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _recording(row: Row, file: Path, overrides: Overrides | None) -> Recording:
    try:
        return read(file, overrides)
    except BciError as error:
        raise row.error(str(error)) from error
