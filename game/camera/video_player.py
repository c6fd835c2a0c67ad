"""Keeps a few pictures of a video ready, so that the game's thread never waits for the decoder."""

import queue
import threading
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from game.camera.video_files import Pixels, Size, frames
from game.errors import GameError

_AHEAD = 6
_EARLY = 1e-6
"""Stamps and ticks that are equal on paper can differ in their last bit."""
_MOST_SKIPPED = 10
"""A decoder that cannot catch up still shows a picture now and then."""


class _Slide(NamedTuple):
    time: float
    pixels: Pixels | None = None
    late: bool = False
    is_end: bool = False


class VideoPlayer:
    """It has no clock: `seek` says how far the showing has come. Unless `threaded`, it decodes when asked."""

    def __init__(self, path: Path, *, threaded: bool) -> None:
        self.room: Size | None = None
        """Pictures are scaled to fit. Without it they are decoded and timed, but not made ready to draw."""
        self.pixels: Pixels | None = None
        self.passed = 0
        """How many pictures have been due."""
        self.shown = 0
        """How many of those came in time to be the current one."""
        self.ended = False
        self.problem: str | None = None
        self._position = 0.0
        self._slides = self._decode(path)
        self._next: _Slide | None = None
        self._ready: queue.Queue[_Slide] = queue.Queue(_AHEAD)
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="video", daemon=True) if threaded else None

    def seek(self, position: float) -> None:
        """Forwards only."""
        self._position, fresh = position, False
        while not self.ended and (slide := self._peek()) and slide.time <= position + _EARLY:
            self._next, self.ended = None, slide.is_end
            self.passed += not slide.is_end
            if not (slide.is_end or slide.late):
                self.pixels, fresh = slide.pixels, True
        self.shown += fresh

    def close(self) -> None:
        self._closed.set()
        if self._thread and self._thread.ident:
            self._thread.join(0.5)
        else:
            self._slides.close()

    def _peek(self) -> _Slide | None:
        if self._thread and self._thread.ident is None:
            self._thread.start()
        if self._next is None and self._thread is None:
            self._next = next(self._slides)
        elif self._next is None and not self._ready.empty():
            self._next = self._ready.get()
        return self._next

    def _run(self) -> None:
        with closing(self._slides):
            for slide in self._slides:
                while self._ready.full() and not self._closed.wait(0.01):
                    pass
                if self._closed.is_set():
                    return
                self._ready.put(slide)

    def _decode(self, path: Path) -> Generator[_Slide, None, None]:
        end, skipped = 0.0, 0
        try:
            for frame in frames(path):
                end = frame.time + frame.seconds
                skipped = skipped + 1 if end < self._position and skipped < _MOST_SKIPPED else 0
                yield _Slide(frame.time, frame.pixels(self.room) if self.room and not skipped else None, skipped > 0)
        except GameError as error:
            self.problem = str(error).replace(str(path), path.name)
        except Exception as error:  # FFmpeg's own kinds; without an end, the block would wait for ever
            self.problem = f"The video {path.name} cannot be shown ({error}). Save it again as an MP4 file."
        yield _Slide(end, is_end=True)
