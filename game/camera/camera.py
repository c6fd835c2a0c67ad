"""The camera runs the detector on a source of pictures, off the game's thread."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from time import monotonic, sleep

from bci.translatable import Translatable, message_of
from game.camera import sources, video_files
from game.camera.detector import Detector
from game.camera.landmarks import Landmarks
from game.camera.setup import CameraSetup
from game.errors import GameError

_RETRY_SECONDS = 3.0
_STALL_SECONDS = 3.0
_STARTUP_SECONDS = 20.0
_MAX_UNPOLLED_PICTURES = 300


class Camera:
    """A camera delivers the landmarks that it finds in each picture of a webcam or a video file.

    Making one checks the extra, the models and any file. After that it never raises, and reconnects by itself. If
    `stepped` it has no thread: `poll` reads a file up to the clock's time, reproducibly.
    """

    def __init__(self, setup: CameraSetup, clock: Callable[[], float], *, stepped: bool = False) -> None:
        setup.check()
        if setup.number is None:
            video_files.check_video(Path(setup.source))
        self.setup, self._clock = setup, clock
        self.wants_hand = False
        self.latest: tuple[video_files.Pixels, Landmarks] | None = None
        """The latest picture and its landmarks serve a preview. Each replaces the one before, in memory."""
        self._detector = Detector(setup)
        self._unpolled: deque[Landmarks] = deque(maxlen=_MAX_UNPOLLED_PICTURES)
        self._failure: str | None = None
        self._stalled_after = clock() + _STARTUP_SECONDS
        self._closed = threading.Event()
        self._thread = None if stepped else threading.Thread(target=self._run, name="camera", daemon=True)
        self._pictures = self._open()
        self._next: tuple[float, video_files.Pixels] | None = None
        if self._thread:
            self._thread.start()

    @property
    def problem(self) -> str | None:
        """Return why no pictures are arriving, or None if they are."""
        if self._failure is None and self._thread and self._clock() > self._stalled_after:
            return Translatable("The camera has stopped sending pictures. Unplug it and plug it in again.")
        return self._failure

    def poll(self) -> list[Landmarks]:
        """Return the landmarks of the pictures since the last call."""
        if self._thread is None and self._failure is None:
            self._record_failure_of(self._catch_up)
        return [self._unpolled.popleft() for _ in range(len(self._unpolled))]

    def close(self) -> None:
        """Release the camera. A driver that hangs is left to its thread."""
        self._closed.set()
        if self._thread:
            self._thread.join(1.0)
        else:
            self._pictures.close()
            self._detector.close()

    def _open(self) -> sources.Pictures:
        if (number := self.setup.number) is None:
            return sources.read_video_file(Path(self.setup.source), self._clock)
        return sources.read_webcam(number, self._clock)

    def _catch_up(self) -> None:
        self._next = self._next or next(self._pictures)
        while self._next[0] <= self._clock():
            self._detect(*self._next)
            self._next = next(self._pictures)

    def _run(self) -> None:
        with closing(self._detector):
            self._record_failure_of(self._detect_until_closed)
            while not self._closed.wait(_RETRY_SECONDS):
                self._pictures = self._open()
                self._record_failure_of(self._detect_until_closed)

    def _detect_until_closed(self) -> None:
        with closing(self._pictures):
            for time, pixels in self._pictures:
                if self._closed.wait(max(0.0, time - self._clock())):
                    return
                self._detect(time, pixels)

    def _detect(self, time: float, pixels: video_files.Pixels) -> None:
        landmarks = self._detector.detect(time, pixels, hand=self.wants_hand)
        self._unpolled.append(landmarks)
        self.latest, self._failure, self._stalled_after = (pixels, landmarks), None, self._clock() + _STALL_SECONDS

    def _record_failure_of(self, work: Callable[[], None]) -> None:
        try:
            work()
        except GameError as error:
            self.latest, self._failure = None, message_of(error)
        except Exception as error:  # drivers and MediaPipe raise kinds of their own, and none may end a game
            self.latest, self._failure = (
                None,
                Translatable(
                    "The camera failed ({kind}: {error}). Plug it in again.", kind=type(error).__name__, error=error
                ),
            )


def measure_frame_rate(setup: CameraSetup, seconds: float = 2.0) -> float:
    """Return how many pictures per second get through the detector. Raise `GameError` if none does."""
    found: list[Landmarks] = []
    with closing(Camera(setup, monotonic)) as camera:
        camera.wants_hand = True
        while not found or found[-1].time - found[0].time < seconds:
            if problem := camera.problem:
                raise GameError(problem)
            sleep(0.05)
            found += camera.poll()
    return (len(found) - 1) / (found[-1].time - found[0].time)
