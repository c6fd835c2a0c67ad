"""This module replaces files atomically: a kill or a power cut leaves either the old file or the new one."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bci.locked_files import replace_file
from bci.translatable import Translatable

DRAFTS = ".barnstorm-????????.tmp"
_OPENING_SECONDS = 2


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a hidden draft, which takes the place of `path` if the block ends without an error.

    A failure leaves neither the draft nor any folder that was made for it. Drafts that a kill left there are deleted.
    """
    if path.exists() and not path.is_file():  # the rename would put a file in a device's place
        raise OSError(
            errno.EINVAL, Translatable("Expected the name of a file, found a folder, a device or a pipe"), str(path)
        )
    target = path.resolve() if path.is_symlink() else path
    draft = target.with_name(DRAFTS.replace("?" * 8, os.urandom(4).hex()))
    new_folders = [folder for folder in path.parents if not folder.exists()]
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        delete_abandoned_drafts(target.parent)
        with draft.open("wb") as file:
            _claim(file)
            yield file
            file.flush()
            os.fsync(file.fileno())
            if sys.platform == "win32":  # it cannot rename an open file
                file.close()
            replace_file(draft, target)
    except BaseException as error:
        with suppress(OSError):
            draft.unlink()
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError) and error.filename in (None, str(draft)):
            error.filename = str(path)
        raise


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file with `content`, making its folder if need be."""
    with replacing(path) as file:
        file.write(content)


def delete_abandoned_drafts(folder: Path, pattern: str = DRAFTS) -> None:
    """Delete the drafts in a folder that no running program is writing."""
    with suppress(OSError):
        for draft in list(folder.glob(pattern)):
            with suppress(OSError):
                if _is_abandoned(draft):
                    draft.unlink()


def _is_abandoned(draft: Path) -> bool:
    """A writer holds a lock, except just after it has made the draft and, on Windows, just before the rename."""
    if not draft.is_file():
        return False
    status = draft.stat()
    if abs(time.time() - status.st_mtime) < _OPENING_SECONDS and (sys.platform == "win32" or not status.st_size):
        return False
    with draft.open("rb") as file:
        return _claim(file)


def _claim(file: BinaryIO) -> bool:
    """Lock a draft until it is closed or the process dies. Windows needs no lock: it never deletes an open file."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True
