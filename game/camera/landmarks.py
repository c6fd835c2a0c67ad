"""Only a few landmarks are kept of each picture."""

from collections.abc import Sequence
from typing import NamedTuple

Point = Sequence[float]


class Hand(NamedTuple):
    """A hand is described by MediaPipe's 21 landmarks."""

    image_points: Sequence[Point]
    """The landmarks are given as shares of the picture's width and height."""
    world_points: Sequence[Point]
    """The same landmarks are given in three dimensions, in any one unit."""


class Landmarks(NamedTuple):
    """These are the hand and the eyes that were found in the picture taken at `time`."""

    time: float
    hand: Hand | None = None
    eyes: Sequence[Sequence[Point]] | None = None
    """Each eye has six landmarks, in pixels: a corner, two of the upper lid, the other corner, two of the lower lid."""
