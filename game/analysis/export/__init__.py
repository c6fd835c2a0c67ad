"""These modules write data for other tools: tidy tables, EEG-BIDS and EDF+."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from bci.errors import BciWarning
from bci.locked_files import delete_file, delete_folder, rename
from bci.translatable import Translatable
from game.analysis.export.bids import BidsWriter
from game.analysis.export.edf import EdfWriter
from game.analysis.export.rows import session_tables, subject_tables
from game.analysis.export.sheets import Tables
from game.analysis.export.subjects import ExportedSession, Subject
from game.analysis.pages import Progress
from game.errors import GameError
from game.store.sessions.stored import UNREADABLE

FORMATS = {"bids": "sourcedata/tables", "csv": ".", "edf": "tables"}
"""Every format brings the tables, in this folder."""
_LOCK = ".exporting"
_WRITERS: dict[str, type[BidsWriter | EdfWriter]] = {"bids": BidsWriter, "edf": EdfWriter}


def export(subjects: Sequence[Subject], form: str, folder: Path, progress: Progress | None = None) -> int:
    """Write into a new or empty folder, which is left as it was if anything fails. Return the number of sessions."""
    total, done, exported = sum(len(subject.sessions) for subject in subjects), 0, 0
    with _draft(folder) as draft, ExitStack() as files:
        writer = _WRITERS[form](draft) if form in _WRITERS else None
        tables = Tables(draft / FORMATS[form], files)
        for subject in subjects:
            session_rows = {}
            for number, stored in enumerate(subject.sessions, 1):
                try:
                    session = ExportedSession(subject, number, stored)
                    rows = session_tables(session)
                except UNREADABLE as error:
                    cause = (
                        error
                        if isinstance(error, GameError)
                        else Translatable("{folder} is damaged.", folder=stored.folder)
                    )
                    warnings.warn(f"A session was left out: {cause}", BciWarning, stacklevel=2)
                else:
                    tables.add(rows)
                    if writer:
                        writer.add(session, rows["events"])
                    session_rows[stored.id] = rows["sessions"][0]
                done += 1
                if progress:
                    progress(done, total)
            tables.add(subject_tables(subject, session_rows))
            exported += len(session_rows)
        if not exported:
            raise GameError(
                Translatable("There is no session to export. Play one first, or check the player's or study's name.")
            )
        if writer:
            writer.finish(tables)
    return exported


@contextmanager
def _draft(folder: Path) -> Iterator[Path]:
    """Yield a folder to write in, whose content moves up when all is written. A killed export's draft is replaced."""
    draft, lock = folder / "unfinished", folder / _LOCK
    left_by_a_kill = {draft, lock} if lock.is_file() else set()
    if folder.exists() and (not folder.is_dir() or set(folder.iterdir()) - left_by_a_kill):
        raise GameError(
            Translatable(
                "{folder} is not an empty folder, and was left as it is. Give a new folder with --out.", folder=folder
            )
        )
    new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(lock).acquire(timeout=0)
    except Timeout as error:
        raise GameError(
            Translatable("Another export is writing to {folder}. Give a new folder with --out.", folder=folder)
        ) from error
    try:
        with held:
            delete_folder(draft, ignore_errors=True)
            draft.mkdir()
            yield draft
            for path in list(draft.iterdir()):
                rename(path, folder / path.name)
    finally:
        delete_folder(draft, ignore_errors=True)
        delete_file(lock, missing_ok=True)
        with suppress(OSError):  # it goes only if nothing was written
            if new:
                folder.rmdir()
