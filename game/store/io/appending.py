"""Append-only files that outlast a kill, a power cut and a full disk."""

import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from game.store.io.backlog import append_line
from game.store.io.records import DamagedFile, decode, encode

MAX_LINE = 2**22
MAX_WAITING = 64 * 2**20


def append_event(path: Path, event: Mapping[str, Any]) -> None:
    """Add one line for good, even after a line that a crash cut short."""
    append_line(path, encode(event))


def read_entries(path: Path) -> Iterator[dict[str, Any]]:
    """Yield each line of a log that is a JSON object with a `type`. A damaged line costs that line alone."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        while line := file.readline(MAX_LINE):
            with suppress(DamagedFile):
                if isinstance((entry := decode(line, dict[str, Any], path)).get("type"), str):
                    yield entry


class AppendFile:
    """What a full disk refuses waits in memory, and is written once there is room."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.error: OSError | None = None
        """Why something is still unwritten."""
        self._waiting = bytearray()
        self._adding, self._writing = threading.Lock(), threading.Lock()
        self._descriptor: int | None = None

    def append(self, piece: bytes) -> None:
        with self._adding:
            if len(self._waiting) < MAX_WAITING:  # whole pieces are dropped, so the file stays readable
                self._waiting += piece

    def flush(self, *, sync: bool) -> None:
        with self._writing:
            try:
                self._write(sync)
                self.error = None
            except OSError as error:
                self.error = error

    def close(self) -> None:
        self.flush(sync=True)
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def _write(self, sync: bool) -> None:
        if not self._waiting:
            return
        if self._descriptor is None:
            flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)
            self._descriptor = os.open(self.path, flags, 0o666)
        while self._waiting:
            with self._adding:
                content = bytes(self._waiting)
            written = os.write(self._descriptor, content)
            with self._adding:
                del self._waiting[:written]
        if sync:
            os.fsync(self._descriptor)


class Flusher:
    """Calls `flush` twice a second on a thread of its own, since a slow disk must not hold up a frame."""

    def __init__(self, flush: Callable[[], None]) -> None:
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(flush,), name="flusher", daemon=True)
        self._thread.start()

    def _run(self, flush: Callable[[], None]) -> None:
        while not self._stopping.wait(0.5):
            flush()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()
