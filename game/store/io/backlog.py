"""This module writes the data folder's files, and keeps in memory what a full or read-only disk refuses.

A refused write normally raises OSError, so that whoever asked for it is told at once. Inside `waiting_for_room` it
joins the backlog instead: it is tried again twice a second for as long as the program runs, and readers already see it.
"""

import atexit
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bci.atomic import write_atomically

RETRY_SECONDS = 0.5


@dataclass(eq=False)
class _Write:
    """This is one change to one file, which has not reached the disk yet."""

    path: Path
    perform: Callable[[], object]
    content: object
    appends: bool = False
    batch: object = None
    """The writes of one `waiting_for_room` block share it, and reach the disk in their order."""
    error: OSError | None = None


_backlog: list[_Write] = []
_lock = threading.RLock()
_batch: ContextVar[object] = ContextVar("batch", default=None)
_retrying = threading.Lock()


@contextmanager
def waiting_for_room() -> Iterator[None]:
    """Let the writes of this block wait in the backlog if the disk refuses them."""
    token = _batch.set(_batch.get() or object())
    try:
        yield
    finally:
        _batch.reset(token)


def may_wait() -> bool:
    """Return whether the caller is inside `waiting_for_room`."""
    return _batch.get() is not None


def write_file(path: Path, content: bytes) -> None:
    """Replace a file atomically."""
    write_object(path, content, partial(write_atomically, path, content))


def write_object(path: Path, content: object, save: Callable[[], object]) -> None:
    """Replace a file by calling `save`. While that has to wait, `waiting_object` returns `content`."""
    _submit(_Write(path, save, content))


def append_line(path: Path, line: bytes) -> None:
    """Add a line to a log, whole or not at all, and after any lines that are waiting."""
    _submit(_Write(path, partial(_append, path, line), line, appends=True))


def read_file(path: Path) -> bytes:
    """Return a file as it will be once the backlog is written. If there is no such file, raise FileNotFoundError."""
    if not _backlog:
        return path.read_bytes()
    with _lock:
        writes = [write for write in _backlog if write.path == path and isinstance(write.content, bytes)]
        content = path.read_bytes() if not writes or (writes[0].appends and path.is_file()) else b""
    if writes and content and not content.endswith(b"\n"):
        content += b"\n"
    return content + b"".join(write.content for write in writes if isinstance(write.content, bytes))


def waiting_object(path: Path) -> object:
    """Return what is waiting to replace that file, or None."""
    return next((write.content for write in _backlog[:] if write.path == path and not write.appends), None)


def list_folder(folder: Path, pattern: str = "*") -> list[Path]:
    """Return the folder's files and folders that match, as they will be once the backlog is written."""
    waiting = {folder / write.path.relative_to(folder).parts[0] for write in _within(folder) if write.path != folder}
    return sorted({*folder.glob(pattern), *(path for path in waiting if path.match(pattern))})


def unwritten(folder: Path) -> OSError | None:
    """Return why something in that folder is still waiting, or None if nothing is."""
    return next((write.error for write in _within(folder)), None)


def wait_until_written(folder: Path, seconds: float = 0) -> OSError | None:
    """Try the backlog now and for up to that long. Return why something in the folder is still waiting, if it is."""
    deadline = time.monotonic() + seconds
    _retry()
    while unwritten(folder) and time.monotonic() < deadline:
        time.sleep(0.1)
        _retry()
    return unwritten(folder)


def discard_waiting(folder: Path) -> None:
    """Forget what waits for a folder that is being erased, or the next try would bring it back."""
    with _lock:
        for write in _within(folder):
            _backlog.remove(write)


def _within(folder: Path) -> list[_Write]:
    return [write for write in _backlog[:] if write.path.is_relative_to(folder)]


def _submit(write: _Write) -> None:
    write.batch = _batch.get()
    with _lock:
        if write.batch is None:
            _retry()
        earlier = [each for each in _backlog if each.path == write.path]
        ahead = [each for each in _backlog if each.batch is write.batch or (write.appends and each in earlier)]
        write.error = ahead[0].error if ahead else _attempt(write)
        if write.error and write.batch is None:
            raise write.error
        if write.error:
            _backlog.append(write)
            if _retrying.acquire(blocking=False):
                threading.Thread(target=_keep_retrying, name="backlog", daemon=True).start()
        if not write.appends:
            for replaced in earlier:
                _backlog.remove(replaced)


def _attempt(write: _Write) -> OSError | None:
    try:
        write.perform()
    except OSError as error:
        return error
    return None


@atexit.register
def _retry() -> None:
    with _lock:
        blocked: set[object] = set()
        for write in _backlog[:]:
            if not blocked & {write.path, write.batch}:
                if (error := _attempt(write)) is None:
                    _backlog.remove(write)
                    continue
                write.error = error
            blocked |= {write.path, write.batch}


def _keep_retrying() -> None:
    while True:
        time.sleep(RETRY_SECONDS)
        with _lock:
            _retry()
            if not _backlog:
                _retrying.release()
                return


def _append(path: Path, line: bytes) -> None:
    """A line that a crash cut short is closed first. What a full disk took of this line is taken back."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(0, size - 1))
        rest = b"\n" * (file.read(1) not in (b"", b"\n")) + line
        try:
            while rest:
                rest = rest[os.write(file.fileno(), rest) :]
            os.fsync(file.fileno())
        except OSError as error:
            error.filename = error.filename or str(path)
            with suppress(OSError):
                file.truncate(size)
            raise
