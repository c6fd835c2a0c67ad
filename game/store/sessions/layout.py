"""This module names the files of a session. It imports nothing heavy, since the home screen needs it at launch."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from bci.locked_files import delete_folder
from game.store.io.copies import file_size, group_copies, longest_copy

HEADER, EVENTS, LOCK = "session.json", "events.jsonl", ".running"


def find_session_folders(parents: Iterable[Path]) -> dict[str, list[Path]]:
    """Return the folders of each session by its name, oldest first. A session has several if it has been copied."""
    folders = []
    for parent in parents:
        with suppress(FileNotFoundError, NotADirectoryError), os.scandir(parent) as entries:
            folders += [parent / entry.name for entry in entries if entry.is_dir() and not entry.name.startswith(".")]
    return group_copies(folders)


def fullest_folder(folders: Sequence[Path]) -> Path:
    """Return the one of a session's folders whose log is longest. A tie goes to the first."""
    return folders[0] if len(folders) == 1 else max(folders, key=lambda each: file_size(longest_copy(each / EVENTS)))


def join_copies(folders: Sequence[Path], proper: Path) -> Path:
    """Leave a session in its proper folder alone, with the longest version of each file, and return that folder."""
    proper.mkdir(parents=True, exist_ok=True)
    for original, files in group_copies(path for each in folders for path in each.glob("[!.]*")).items():
        if (longest := max(files, key=file_size)) != proper / original:
            longest.replace(proper / original)
    for folder in folders:
        if folder != proper:
            delete_folder(folder)
    return proper


def is_blank(folder: Path) -> bool:
    """Return whether a session's folder holds nothing, because a kill or a full disk stopped it before it began."""
    return not any(file_size(path) > 0 for path in folder.glob("[!.]*"))


def is_running(folder: Path) -> bool:
    """Return whether a copy of the game is writing this session now."""
    if not (folder / LOCK).exists():
        return False
    from filelock import FileLock, Timeout

    try:
        with FileLock(folder / LOCK, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:  # nobody is writing to a read-only disk
        return False
