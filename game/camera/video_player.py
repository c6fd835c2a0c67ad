"""A few pictures of a video are kept ready, so that the game's thread never waits for the decoder."""

import queue
import threading
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from bci.translatable import Translatable
from game.camera.video_files import Pixels, Size, frames
from game.errors import GameError

_PICTURES_AHEAD = 6
_TOLERANCE_SECONDS = 1e-6
"""Stamps and ticks that are equal on paper can differ in their last bit."""
_MAX_SKIPPED = 10
"""A decoder that cannot catch up still shows a picture now and then."""


class _Picture(NamedTuple):
    """This is one picture that is ready to show, or the mark of the video's end."""

    time: float
    pixels: Pixels | None = None
    late: bool = False
    is_end: bool = False


class VideoPlayer:
    """A video player offers the current picture of one video.

    It has no clock: `seek` says how far the showing has come. Unless `threaded`, it decodes when asked.
    """

    def __init__(self, path: Path, *, threaded: bool) -> None:
        self.max_size: Size | None = None
        """Pictures are scaled to fit. Without it they are decoded and timed, but not made ready to draw."""
        self.pixels: Pixels | None = None
        self.n_due = 0
        """This many pictures have been due."""
        self.n_shown = 0
        """This many of those came in time to be the current one."""
        self.ended = False
        self.problem: str | None = None
        self._position = 0.0
        self._pictures = self._decode(path)
        self._next: _Picture | None = None
        self._ready: queue.Queue[_Picture] = queue.Queue(_PICTURES_AHEAD)
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="video", daemon=True) if threaded else None

    def seek(self, position: float) -> None:
        """Advance to `position`, in seconds. The player cannot go back."""
        self._position, fresh = position, False
        while not self.ended and (picture := self._peek()) and picture.time <= position + _TOLERANCE_SECONDS:
            self._next, self.ended = None, picture.is_end
            self.n_due += not picture.is_end
            if not (picture.is_end or picture.late):
                self.pixels, fresh = picture.pixels, True
        self.n_shown += fresh

    def close(self) -> None:
        """Stop decoding."""
        self._closed.set()
        if self._thread and self._thread.ident:
            self._thread.join(0.5)
        else:
            self._pictures.close()

    def _peek(self) -> _Picture | None:
        if self._thread and self._thread.ident is None:
            self._thread.start()
        if self._next is None and self._thread is None:
            self._next = next(self._pictures)
        elif self._next is None and not self._ready.empty():
            self._next = self._ready.get()
        return self._next

    def _run(self) -> None:
        with closing(self._pictures):
            for picture in self._pictures:
                while self._ready.full() and not self._closed.wait(0.01):
                    pass
                if self._closed.is_set():
                    return
                self._ready.put(picture)

    def _decode(self, path: Path) -> Generator[_Picture, None, None]:
        end, skipped = 0.0, 0
        try:
            for frame in frames(path):
                end = frame.time + frame.seconds
                skipped = skipped + 1 if end < self._position and skipped < _MAX_SKIPPED else 0
                pixels = frame.pixels(self.max_size) if self.max_size and not skipped else None
                yield _Picture(frame.time, pixels, skipped > 0)
        except GameError as error:
            self.problem = str(error).replace(str(path), path.name)
        except Exception as error:  # FFmpeg's own kinds; without an end, the block would wait for ever
            self.problem = Translatable(
                "The video {name} cannot be shown ({error}). Save it again as an MP4 file.", name=path.name, error=error
            )
        yield _Picture(end, is_end=True)
