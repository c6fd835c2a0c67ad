"""Data for other tools: tidy tables, EEG-BIDS and EDF+."""

import shutil
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from bci.errors import BciWarning
from game.analysis.export.bids import BidsWriter
from game.analysis.export.edf import EdfWriter
from game.analysis.export.rows import session_tables, subject_tables
from game.analysis.export.sheets import Tables
from game.analysis.export.subjects import Subject, Visit
from game.analysis.pages import Progress
from game.errors import GameError
from game.store.sessions.stored import UNREADABLE

FORMATS = {"bids": "sourcedata/tables", "csv": ".", "edf": "tables"}
"""Every format brings the tables, in this folder."""
_WRITERS: dict[str, type[BidsWriter | EdfWriter]] = {"bids": BidsWriter, "edf": EdfWriter}


def export(subjects: Sequence[Subject], form: str, folder: Path, progress: Progress | None = None) -> int:
    """Into a new or empty folder, which is left as it was if anything fails. Returns the number of sessions."""
    total, done, exported = sum(len(subject.sessions) for subject in subjects), 0, 0
    with _draft(folder) as draft, ExitStack() as files:
        writer = _WRITERS[form](draft) if form in _WRITERS else None
        tables = Tables(draft / FORMATS[form], files)
        for subject in subjects:
            for number, stored in enumerate(subject.sessions, 1):
                try:
                    visit = Visit(subject, number, stored)
                    rows = session_tables(visit)
                except UNREADABLE as error:
                    cause = error if isinstance(error, GameError) else f"{stored.folder} is damaged."
                    warnings.warn(f"A session was left out: {cause}", BciWarning, stacklevel=2)
                else:
                    tables.add(rows)
                    if writer:
                        writer.add(visit, rows["events"])
                    exported += 1
                done += 1
                if progress:
                    progress(done, total)
            tables.add(subject_tables(subject, tables.kept["sessions"]))
        if not exported:
            raise GameError("There is no session to export. Play one first, or check the player's or study's name.")
        if writer:
            writer.finish(tables)
    return exported


@contextmanager
def _draft(folder: Path) -> Iterator[Path]:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise GameError(f"{folder} is not an empty folder, and was left as it is. Give a new folder with --out.")
    new, draft = not folder.exists(), folder / "unfinished"
    draft.mkdir(parents=True)  # a second export into this folder fails here
    try:
        yield draft
        for path in list(draft.iterdir()):
            path.rename(folder / path.name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        with suppress(OSError):  # it goes only if nothing was written
            if new:
                folder.rmdir()
