"""This module writes a session as it happens: its header, its events and its raw EEG."""

import threading
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from bci.atomic import write_atomically
from bci.locked_files import delete_file
from bci.sources.base import Chunk, SourceInfo
from game.store.io.appending import AppendFile, Flusher, LostData
from game.store.io.backlog import waiting_for_room, write_object
from game.store.io.formats import SESSION
from game.store.io.records import encode, to_plain
from game.store.sessions import eeg
from game.store.sessions.events import Event
from game.store.sessions.header import Header
from game.store.sessions.layout import EVENTS, HEADER, LOCK


class SessionLog:
    """A log appends to one session's files. No fault of the disk makes it raise: `error` and `loss` report those.

    Each flush makes the folder if it is not there, whether the disk had refused it so far or someone has deleted it.
    `connected` and `chunk` may be called from the headset's thread, the rest from the game's.
    """

    def __init__(self, folder: Path, header: Header, origin: float, *, threaded: bool) -> None:
        self.folder, self._origin, self._header = folder, origin, SESSION.encode(header)
        self._header_writes = 0
        self._folder_error: OSError | None = None
        self._running: FileLock | None = FileLock(folder / LOCK, thread_local=False)
        self._files = [AppendFile(folder / EVENTS)]
        """The events come first, and then the EEG of each connection."""
        self._finished: set[AppendFile] = set()
        self._flushing = threading.Lock()
        spare_header = {"type": "start", "t": 0.0, "version": SESSION.version, **to_plain(header)}
        self._files[0].append(encode(spare_header))
        self.flush()
        self._flusher = Flusher(lambda: self.flush(sync=True)) if threaded else None

    @property
    def error(self) -> OSError | None:
        """Return why something is still unwritten."""
        return self._folder_error or next((file.error for file in self._files if file.error), None)

    @property
    def loss(self) -> LostData | None:
        """Return why something is gone for good."""
        return next((file.loss for file in self._files if file.loss), None)

    @property
    def restorations(self) -> int:
        """Return how often a file had to be saved again, because another program had deleted or replaced it."""
        return max(0, self._header_writes - 1) + sum(file.restorations for file in self._files)

    def write(self, event: Event) -> None:
        """Add an event, which the next flush writes."""
        self._files[0].append(encode(event))

    def connected(self, info: SourceInfo) -> None:
        """Begin the EEG file of a new connection."""
        self._eeg = AppendFile(self.folder / f"eeg-{len(self._files):04}.raw")
        self._eeg.append(eeg.encode_header(info))
        self._files.append(self._eeg)

    def chunk(self, chunk: Chunk) -> None:
        """Add samples to the EEG file of the present connection."""
        self._eeg.append(eeg.encode_chunk(chunk, self._origin))

    def flush(self, *, sync: bool = False, verify: bool = False) -> None:
        """Write all that is waiting. With `verify`, also read back every file."""
        with self._flushing:
            try:
                self._keep_folder()
                self._folder_error = None
            except OSError as error:
                self._folder_error = error
            files = self._files[:]
            for file in files:
                if verify or file.error or file not in self._finished:
                    file.flush(sync=sync, verify=verify)
            for file in set(files[1:-1]) - self._finished:  # a flaky headset must not use up the open files
                file.close()
                if not file.error:
                    self._finished.add(file)

    def close(self) -> None:
        """End the log. What the disk still refuses joins the backlog, and is written if room is made in time."""
        if self._flusher:
            self._flusher.stop()
        running, self._running = self._running, None
        with waiting_for_room():
            write_object(self.folder / LOCK, self, self._finish)
        with suppress(OSError):
            if running:
                running.release()
            delete_file(self.folder / LOCK)

    def _keep_folder(self) -> None:
        header = b""
        with suppress(OSError):
            header = (self.folder / HEADER).read_bytes()
        if header != self._header:
            write_atomically(self.folder / HEADER, self._header)
            self._header_writes += 1
        if self._running and not (self._running.is_locked and (self.folder / LOCK).exists()):
            self._running.release()
            self._running.acquire(timeout=1)

    def _finish(self) -> None:
        self.flush(sync=True)
        for file in self._files:
            file.close()
        if error := self.error:
            raise error
