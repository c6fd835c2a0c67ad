"""This module writes a session as it happens: its header, its events and its raw EEG."""

import threading
from pathlib import Path

from filelock import FileLock

from bci.sources.base import Chunk, SourceInfo
from game.store.io.appending import AppendFile, Flusher
from game.store.io.formats import SESSION
from game.store.io.records import encode, to_plain
from game.store.sessions import eeg
from game.store.sessions.events import Event
from game.store.sessions.header import Header
from game.store.sessions.layout import EVENTS, HEADER, LOCK


class SessionLog:
    """A log appends to one session's files.

    `connected` and `chunk` may be called from the headset's thread, the rest from the game's.
    """

    def __init__(self, folder: Path, header: Header, origin: float, *, threaded: bool) -> None:
        SESSION.write(folder / HEADER, header)
        self.folder, self._origin = folder, origin
        self._running = FileLock(folder / LOCK, thread_local=False)
        self._running.acquire()
        self._files = [AppendFile(folder / EVENTS)]
        self._closing = threading.Lock()
        self._connections = 0
        spare_header = {"type": "start", "t": 0.0, "version": SESSION.version, **to_plain(header)}
        self._files[0].append(encode(spare_header))
        self.flush()
        self._flusher = Flusher(lambda: self.flush(sync=True)) if threaded else None

    @property
    def error(self) -> OSError | None:
        """Return why something is still unwritten."""
        return next((file.error for file in self._files if file.error), None)

    def write(self, event: Event) -> None:
        self._files[0].append(encode(event))

    def connected(self, info: SourceInfo) -> None:
        self._connections += 1
        self._eeg = AppendFile(self.folder / f"eeg-{self._connections:04}.raw")
        self._eeg.append(eeg.encode_header(info))
        self._files.append(self._eeg)

    def chunk(self, chunk: Chunk) -> None:
        self._eeg.append(eeg.encode_chunk(chunk, self._origin))

    def flush(self, *, sync: bool = False) -> None:
        with self._closing:
            for file in self._files[:]:
                file.flush(sync=sync)
            for file in self._files[1:-1]:  # a flaky headset must not use up the open files
                file.close()
                if not file.error:
                    self._files.remove(file)

    def close(self) -> None:
        if self._flusher:
            self._flusher.stop()
        for file in self._files:
            file.close()
        self._running.release()
        (self.folder / LOCK).unlink(missing_ok=True)
