"""This module renames and deletes, and waits for Windows to allow it.

Windows refuses at once while a virus scanner, a backup or another window has a file open, which seldom lasts long.
"""

import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from bci.translatable import Translatable

T = TypeVar("T")

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)
"""These add up to two seconds."""
_LOCKED = (5, 32, 33, 145)
"""Access is denied, the file is shared or locked, or a folder still lists a file whose deletion is pending."""


def rename(path: Path, target: Path) -> Path:
    """Give a file or a folder a name that is free, and return the new path."""
    return _retry(lambda: path.rename(target))


def replace_file(path: Path, target: Path) -> None:
    """Put a file in the place of another."""
    _retry(lambda: path.replace(target))


def delete_file(path: Path, *, missing_ok: bool = False) -> None:
    """Delete a file. Unless `missing_ok` is set, one that is not there raises FileNotFoundError."""
    _retry(lambda: path.unlink(missing_ok=missing_ok))


def delete_folder(folder: Path, *, ignore_errors: bool = False) -> None:
    """Delete a folder and all in it. With `ignore_errors`, delete as much as can be."""
    try:
        _retry(lambda: shutil.rmtree(folder))
    except OSError:
        if not ignore_errors:
            raise
        shutil.rmtree(folder, ignore_errors=True)


def _retry(attempt: Callable[[], T]) -> T:
    pauses = iter(_PAUSES)
    while True:
        try:
            return attempt()
        except OSError as error:
            if getattr(error, "winerror", None) not in _LOCKED:
                raise
            if (pause := next(pauses, None)) is None:
                error.strerror = Translatable("Another program has the file open, or it is read-only")
                raise
        time.sleep(pause)
