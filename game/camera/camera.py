"""A source of pictures and the detector, off the game's thread."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from time import monotonic, sleep

from game.camera import sources, video_files
from game.camera.detector import Detector
from game.camera.landmarks import Landmarks
from game.camera.setup import CameraSetup
from game.errors import GameError

_RETRY_SECONDS = 3.0
_STALL_SECONDS = 3.0
_WAKING_SECONDS = 20.0
_KEPT_SIGHTS = 300


class Camera:
    """Making one checks the extra, the models and any file. After that it never raises, and reconnects by itself.

    If `stepped` it has no thread: `poll` reads a file up to the clock's time, reproducibly.
    """

    def __init__(self, setup: CameraSetup, clock: Callable[[], float], *, stepped: bool = False) -> None:
        setup.check()
        if setup.number is None:
            video_files.check_video(Path(setup.source))
        self.setup, self._clock = setup, clock
        self.wants_hand = False
        self.latest: tuple[video_files.Pixels, Landmarks] | None = None
        """For a preview. Each picture replaces the one before, in memory."""
        self._detector = Detector(setup)
        self._sights: deque[Landmarks] = deque(maxlen=_KEPT_SIGHTS)
        self._failure: str | None = None
        self._overdue = clock() + _WAKING_SECONDS
        self._closed = threading.Event()
        self._thread = None if stepped else threading.Thread(target=self._run, name="camera", daemon=True)
        self._pictures = self._open()
        self._next: tuple[float, video_files.Pixels] | None = None
        if self._thread:
            self._thread.start()

    @property
    def problem(self) -> str | None:
        if self._failure is None and self._thread and self._clock() > self._overdue:
            return "The camera has stopped sending pictures. Unplug it and plug it in again."
        return self._failure

    def poll(self) -> list[Landmarks]:
        """What was seen since the last call."""
        if self._thread is None and self._failure is None:
            self._guarded(self._catch_up)
        return [self._sights.popleft() for _ in range(len(self._sights))]

    def close(self) -> None:
        """A driver that hangs is left to its thread."""
        self._closed.set()
        if self._thread:
            self._thread.join(1.0)
        else:
            self._pictures.close()
            self._detector.close()

    def _open(self) -> sources.Pictures:
        if (number := self.setup.number) is None:
            return sources.recording(Path(self.setup.source), self._clock)
        return sources.webcam(number, self._clock)

    def _catch_up(self) -> None:
        self._next = self._next or next(self._pictures)
        while self._next[0] <= self._clock():
            self._look(*self._next)
            self._next = next(self._pictures)

    def _run(self) -> None:
        with closing(self._detector):
            self._guarded(self._watch)
            while not self._closed.wait(_RETRY_SECONDS):
                self._pictures = self._open()
                self._guarded(self._watch)

    def _watch(self) -> None:
        with closing(self._pictures):
            for time, pixels in self._pictures:
                if self._closed.wait(max(0.0, time - self._clock())):
                    return
                self._look(time, pixels)

    def _look(self, time: float, pixels: video_files.Pixels) -> None:
        sight = self._detector.see(time, pixels, hand=self.wants_hand)
        self._sights.append(sight)
        self.latest, self._failure, self._overdue = (pixels, sight), None, self._clock() + _STALL_SECONDS

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            work()
        except GameError as error:
            self.latest, self._failure = None, str(error)
        except Exception as error:  # drivers and MediaPipe raise kinds of their own, and none may end a game
            self.latest, self._failure = None, f"The camera failed ({type(error).__name__}: {error}). Plug it in again."


def try_out(setup: CameraSetup, seconds: float = 2.0) -> float:
    """How many pictures a second get through the detector. A GameError if none does."""
    sights: list[Landmarks] = []
    with closing(Camera(setup, monotonic)) as camera:
        camera.wants_hand = True
        while not sights or sights[-1].time - sights[0].time < seconds:
            if problem := camera.problem:
                raise GameError(problem)
            sleep(0.05)
            sights += camera.poll()
    return (len(sights) - 1) / (sights[-1].time - sights[0].time)
