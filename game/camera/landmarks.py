"""What is kept of a picture: a few landmarks."""

from collections.abc import Sequence
from typing import NamedTuple

Point = Sequence[float]


class Hand(NamedTuple):
    places: Sequence[Point]
    """MediaPipe's 21 landmarks, as shares of the picture's width and height."""
    shape: Sequence[Point]
    """The same landmarks in three dimensions, in any one unit."""


class Landmarks(NamedTuple):
    time: float
    hand: Hand | None = None
    eyes: Sequence[Sequence[Point]] | None = None
    """Six landmarks an eye, in pixels: a corner, two of the upper lid, the other corner, two of the lower lid."""
