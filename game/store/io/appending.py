"""These append-only files outlast a kill, a power cut, a full disk, and being deleted or replaced while open."""

import errno
import io
import os
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO
from weakref import WeakValueDictionary, finalize

from bci.atomic import replacing
from bci.translatable import Translatable
from game.store.io.backlog import read_file, unwritten
from game.store.io.copies import file_size

MAX_LINE = 2**22
MAX_WAITING = 64 * 2**20
_CHUNK = 2**20


class LostData(OSError):
    """Something that was recorded is gone for good, so waiting for room will not help."""

    def __init__(self, cause: str) -> None:
        super().__init__(errno.EIO, cause)


class AppendFile:
    """An append file collects pieces in memory, and `flush` writes them. What the disk refuses waits for the next.

    If its name no longer leads to what was written, the file is saved again from the open descriptor, which outlives
    the name. Only if that has been overwritten too is anything lost.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.error: OSError | None = None
        """This says why something is still unwritten."""
        self.loss: LostData | None = None
        self.restorations = 0
        self._waiting = bytearray()
        self._size = self._checksum = 0
        self._adding, self._writing = threading.Lock(), threading.Lock()
        self._descriptor: int | None = None
        _open_files[path] = self

    def append(self, piece: bytes) -> None:
        """Add a piece. Beyond `MAX_WAITING` it is dropped whole, so that the file stays readable."""
        with self._adding:
            if len(self._waiting) < MAX_WAITING:
                self._waiting += piece
            else:
                self.loss = LostData(
                    Translatable("the disk was full for too long to keep all of {name}", name=self.path.name)
                )

    def flush(self, *, sync: bool, verify: bool = False) -> None:
        """Write what is waiting, and check the file's size; with `verify`, its whole content. This never raises."""
        with self._writing:
            try:
                self._write(sync)
                if self._size and not self.loss and not self._is_in_place(verify):
                    self._restore()
                self.error = None
            except OSError as error:
                self.error = error

    def close(self) -> None:
        """Flush, and give up the descriptor unless something is still unwritten."""
        self.flush(sync=True)
        if not self.error:
            self._release()

    def content(self) -> bytes:
        """Return what has been written, followed by what is waiting."""
        with self._writing, self._adding:
            written = b""
            with suppress(OSError):
                written = self.path.read_bytes()
            return written + self._waiting

    def _open(self) -> int:
        if self._descriptor is None:
            flags = os.O_RDWR | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)
            self._descriptor = os.open(self.path, flags, 0o666)
            self._close_descriptor = finalize(self, os.close, self._descriptor)
            self._close_descriptor.atexit = False  # the backlog's last try comes at exit too
        return self._descriptor

    def _release(self) -> None:
        if self._descriptor is not None:
            self._descriptor = None
            self._close_descriptor()

    def _write(self, sync: bool) -> None:
        if not self._waiting:
            return
        descriptor = self._open()
        while self._waiting:
            with self._adding:
                content = bytes(self._waiting[:_CHUNK])
            written = os.write(descriptor, content)
            self._size, self._checksum = self._size + written, zlib.crc32(content[:written], self._checksum)
            with self._adding:
                del self._waiting[:written]
        if sync:
            os.fsync(descriptor)

    def _is_in_place(self, verify: bool) -> bool:
        if file_size(self.path) != self._size:
            return False
        if not verify:
            return True
        with self.path.open("rb") as file:
            return self._is_ours(file.fileno())

    def _is_ours(self, descriptor: int) -> bool:
        checksum = 0
        for chunk in _chunks(descriptor):
            checksum = zlib.crc32(chunk, checksum)
        return checksum == self._checksum

    def _restore(self) -> None:
        if self._descriptor is None or not self._is_ours(self._descriptor):
            self.loss = LostData(
                Translatable("{name} was deleted or overwritten by another program", name=self.path.name)
            )
            self._release()  # so that the rest goes to whatever has its name now
            return
        with replacing(self.path) as file:
            file.writelines(_chunks(self._descriptor))
        self._release()
        self._open()
        self.restorations += 1


_open_files: WeakValueDictionary[Path, AppendFile] = WeakValueDictionary()


def open_log(path: Path) -> BinaryIO:
    """Open a log for reading, with whatever this program could not yet write to it. A missing log is empty."""
    if (file := _open_files.get(path)) and file.error:
        return io.BytesIO(file.content())
    if unwritten(path):
        return io.BytesIO(read_file(path))
    return path.open("rb") if path.is_file() else io.BytesIO()


def list_logs(folder: Path, pattern: str) -> list[Path]:
    """Return the logs in a folder that match, with those that this program could not yet make."""
    waiting = (each() for each in _open_files.valuerefs())
    unmade = {file.path for file in waiting if file and file.error and file.path.parent == folder}
    return sorted({*folder.glob(pattern), *(path for path in unmade if path.match(pattern))})


def _chunks(descriptor: int) -> Iterator[bytes]:
    os.lseek(descriptor, 0, os.SEEK_SET)
    while chunk := os.read(descriptor, _CHUNK):
        yield chunk


class Flusher:
    """A flusher calls `flush` twice per second on a thread of its own, since a slow disk must not hold up a frame."""

    def __init__(self, flush: Callable[[], None]) -> None:
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(flush,), name="flusher", daemon=True)
        self._thread.start()

    def _run(self, flush: Callable[[], None]) -> None:
        while not self._stopping.wait(0.5):
            flush()

    def stop(self) -> None:
        """End the thread, after any flush that is under way."""
        self._stopping.set()
        self._thread.join()
