"""Video files, landmarks of made-up hands and eyes, and a camera that sees what a test says."""

import math
from fractions import Fraction

import av
import numpy as np
import pytest

from game.camera.landmarks import Hand, Landmarks
from game.camera.setup import CameraSetup

FLAT, RELAXED, FIST = (0, 0, 0), (20, 25, 15), (85, 100, 65)
"""Degrees of bend at a finger's three joints."""


def write_video(path, pictures, rate=30, codec="libx264", stamps=None, rotation=0, pixel_shape=1):
    """`stamps` are in units of 1/rate."""
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate=rate)
        stream.height, stream.width = pictures[0].shape[:2]
        stream.codec_context.sample_aspect_ratio = Fraction(pixel_shape)
        if rotation:
            pytest.importorskip("av", "17.1")  # earlier releases read a rotation, but cannot write one
            stream.set_display_rotation(rotation)
        for index, picture in enumerate(pictures):
            frame = av.VideoFrame.from_ndarray(picture, format="rgb24")
            frame.pts = stamps[index] if stamps else index
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def counting(count, size=(64, 48)):
    """Picture k is a grey of 20 + 10 k."""
    return [np.full((size[1], size[0], 3), 20 + 10 * index, np.uint8) for index in range(count)]


def number_of(pixels):
    return round((float(np.mean(pixels)) - 20) / 10)


def hand(x=960, y=540, bend=RELAXED, stiff=None):
    """An adult's hand, in mm, whose palm points at (x, y) of the field. `stiff` is the bend of its first finger."""
    shape = [(0, 0, 0), (-25, 20, 0), (-45, 45, 0), (-55, 70, 0), (-60, 90, 0)]
    for across, joints in zip((-25, -5, 14, 32), (stiff or bend, bend, bend, bend), strict=True):
        shape.append((across, 85, 0))
        for length, angle in zip((43, 26, 22), np.radians(np.cumsum(joints)), strict=True):
            shape.append((across, shape[-1][1] + length * math.cos(angle), shape[-1][2] - length * math.sin(angle)))
    centre = np.mean([shape[index] for index in (0, 5, 9, 13, 17)], axis=0)
    palm = np.array([0.8 - 0.6 * x / 1920, 0.3 + 0.5 * y / 1080])
    return Hand([tuple(palm - (np.array(point) - centre)[:2] / 700) for point in shape], shape)


def eyes(ratio):
    """Two eyes, 30 wide and `ratio` times that high."""
    lid = 15.0 * ratio
    return [[(x, 0), (x + 10, -lid), (x + 20, -lid), (x + 30, 0), (x + 20, lid), (x + 10, lid)] for x in (0, 60)]


def blinking(time, every=3.0, seconds=0.3, usual=0.3):
    """The ratio falls straight to 0 and rises straight back in `seconds`, in the middle of each period."""
    return usual * min(1.0, abs(time % every - every / 2) / (seconds / 2))


class ScriptedCamera:
    """`script(time)` gives the hand and the eyes, 30 times a second."""

    def __init__(self, clock, script, use="both"):
        self.setup, self.script = CameraSetup("0", None, use), script
        self.problem = self.latest = None
        self._clock, self._count = clock, math.ceil(30 * clock())

    def poll(self):
        times = [count / 30 for count in range(self._count, math.floor(30 * self._clock() + 1e-6) + 1)]
        self._count += len(times)
        return [] if self.problem else [Landmarks(time, *self.script(time)) for time in times]

    def close(self):
        self.problem = "closed"
