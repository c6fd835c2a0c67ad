"""Pictures come from a webcam, or from a video file in its place."""

import os
from collections.abc import Callable, Generator
from pathlib import Path

import numpy as np

from bci.translatable import Translatable
from game.camera.video_files import Pixels, fit_size, frames
from game.errors import GameError

Pictures = Generator[tuple[float, Pixels], None, None]
"""Each picture comes with its time on the given clock."""

_SIZE, _RATE = (640, 480), 30
"""Every webcam gives this, and the landmarkers need no more."""
_MAX_SIZE = (960, 960)
_FAILED_READS = 10
"""A webcam's first reads may fail while it wakes."""
_LATE_SECONDS = 0.1


def read_webcam(number: int, clock: Callable[[], float]) -> Pictures:
    """Yield the webcam's pictures, and raise `GameError` when it stops giving any."""
    os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")  # or Windows is slow to open one
    import cv2  # it comes with MediaPipe, and knows the cameras of every platform by number

    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)  # or each retry fills the terminal
    capture = cv2.VideoCapture(number)
    try:
        capture.set(cv2.CAP_PROP_FRAME_WIDTH, _SIZE[0])
        capture.set(cv2.CAP_PROP_FRAME_HEIGHT, _SIZE[1])
        capture.set(cv2.CAP_PROP_FPS, _RATE)
        capture.set(cv2.CAP_PROP_BUFFERSIZE, 1)  # a queue of old pictures would make the pointer lag
        failed = 0
        while capture.isOpened() and failed < _FAILED_READS:
            read, picture = capture.read()
            failed = 0 if read else failed + 1
            if read:
                time, size = clock(), picture.shape[1::-1]
                picture = cv2.resize(picture, fit_size(size, _MAX_SIZE)) if max(size) > max(_MAX_SIZE) else picture
                yield time, np.ascontiguousarray(picture[..., ::-1], np.uint8)
    finally:
        capture.release()
    raise GameError(
        Translatable(
            "Camera {number} gives no picture. Check that it is plugged in, that no other program is using it, "
            "and that the system's privacy settings let Barnstorm use it.",
            number=number,
        )
    )


def read_video_file(path: Path, clock: Callable[[], float]) -> Pictures:
    """Yield the file's pictures in a loop. As with a camera, those that nobody took in time are dropped."""
    start = clock()
    while True:
        for frame in frames(path):
            time = start + frame.time
            if clock() - time < _LATE_SECONDS or frame.time == 0:
                yield time, frame.pixels(_MAX_SIZE)
        start = max(time + frame.seconds, clock() - _LATE_SECONDS)
