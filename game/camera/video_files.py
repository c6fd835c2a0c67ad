"""This module reads a video file's pictures, upright and in their true proportions. Sound is never decoded."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bci.installation import extra_advice
from bci.translatable import Translatable
from game.errors import GameError

Pixels = NDArray[np.uint8]
"""Pixels have the shape (height, width, 3), in red, green and blue."""
Size = tuple[int, int]

MAX_PIXELS = 8192 * 4320
_USUAL_RATE = 30
_LONGEST_STEP = 600.0
"""A longer wait between two pictures is a broken time stamp."""
_DAMAGED_IN_A_ROW = 50
_NOT_VIDEO = ("tty", "bin", "xbin", "idf", "adf", "image2", "hls", "dash", "concat")
"""FFmpeg would play text as pictures, and follow a playlist to other files."""


@dataclass(frozen=True)
class Frame:
    """A frame is one decoded picture of a video, not yet scaled."""

    time: float
    """The time is counted in seconds from the first picture."""
    seconds: float
    """The picture stays this long if it is the last."""
    _picture: Any
    _pixel_shape: float

    def pixels(self, max_size: Size) -> Pixels:
        """Return the upright picture, as large as fits into `max_size`."""
        turns = round(self._picture.rotation / 90)
        shape = (self._picture.width * self._pixel_shape, self._picture.height)
        width, height = fit_size(shape, max_size[::-1] if turns % 2 else max_size)
        upright = np.rot90(self._picture.to_ndarray(width=width, height=height, format="rgb24"), turns)
        return np.ascontiguousarray(upright)


def fit_size(shape: tuple[float, float], max_size: Size) -> Size:
    """Return the largest size of these proportions that fits into `max_size`."""
    scale = min(max_size[0] / shape[0], max_size[1] / shape[1])
    return max(1, round(shape[0] * scale)), max(1, round(shape[1] * scale))


def frames(path: Path) -> Iterator[Frame]:
    """Yield at least one frame, or raise `GameError`. Damaged pictures are passed over."""
    av = _load_av()
    if not path.is_file():
        raise GameError(Translatable("There is no video file {path}. Check the name and the folder.", path=path))
    try:
        options = {"protocol_whitelist": "file"}
        with av.open(str(path.resolve()), container_options=options, metadata_errors="ignore") as container:
            stream = _video_stream(container, path)
            found = _timed(_decoded(av, container, stream), stream)
            if (first := next(found, None)) is None:
                raise _unreadable(path, Translatable("none of its pictures can be decoded"))
            yield from itertools.chain([first], found)
    except (av.FFmpegError, OSError) as error:
        raise _unreadable(path, str(error.strerror or error).lower()) from error


def check_video(path: Path) -> None:
    """Raise `GameError` unless the file is a video that can be shown."""
    next(frames(path))


def _load_av() -> Any:
    try:
        import av
    except ImportError as error:
        raise GameError(
            Translatable(
                "Video files need the extra `video`, which is not installed. {install}", install=extra_advice("video")
            )
        ) from error
    return av


def _unreadable(path: Path, cause: str) -> GameError:
    return GameError(
        Translatable(
            "The video {path} cannot be read ({cause}). Save it again as an MP4 file with H.264 video.",
            path=path,
            cause=cause,
        )
    )


def _video_stream(container: Any, path: Path) -> Any:
    kind = container.format.name
    moving = [each for each in container.streams.video if not each.disposition & each.disposition.attached_pic]
    if not moving or kind in _NOT_VIDEO or kind.endswith("_pipe") or moving[0].codec_context is None:
        raise _unreadable(path, Translatable("it holds no moving pictures"))
    stream = moving[0]
    if stream.width * stream.height > MAX_PIXELS:
        raise _unreadable(
            path,
            Translatable(
                "{width} × {height} pixels are more than the limit of 8192 × 4320",
                width=stream.width,
                height=stream.height,
            ),
        )
    stream.thread_type = "AUTO"
    return stream


def _decoded(av: Any, container: Any, stream: Any) -> Iterator[Any]:
    damaged = 0
    for packet in container.demux(stream):
        try:
            yield from packet.decode()
            damaged = 0
        except av.InvalidDataError:
            damaged += 1
            if damaged > _DAMAGED_IN_A_ROW:
                raise


def _timed(pictures: Iterator[Any], stream: Any) -> Iterator[Frame]:
    """Time the pictures by their stamps, so that a variable rate keeps its pace, or else by the usual rate."""
    rate, shape = float(stream.average_rate or 0), float(stream.sample_aspect_ratio or 1)
    usual = 1 / (rate if 1 / _LONGEST_STEP <= rate <= 1000 else _USUAL_RATE)
    time, previous = 0.0, None
    for index, picture in enumerate(pictures):
        if index:
            step = 0.0 if picture.time is None or previous is None else picture.time - previous
            time += step if 0 < step <= _LONGEST_STEP else usual
        previous = picture.time
        yield Frame(time, usual, picture, shape)
