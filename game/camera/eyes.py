"""This module finds blinks in the eye aspect ratio (Soukupová and Čech 2016)."""

import math
import statistics
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from game.camera.landmarks import Point

LONGEST_STEP = 0.25
"""A whole blink could hide in a longer wait between two pictures."""
_SHUTS_BELOW, _OPEN_ABOVE = 0.7, 0.8
"""These are shares of the person's own ratio with open eyes, which age, glasses and the camera's angle change."""
_MEMORY_SECONDS, _LEARNING_SECONDS = 5.0, 0.5
_LONGEST_BLINK = 1.0
_LEAST_OPEN = 0.12
"""Eyes that are usually narrower than this are shut, and their dips are noise."""


class Blink(NamedTuple):
    """A blink has a start and a duration, both in seconds."""

    onset: float
    seconds: float


def aspect_ratio(eyes: Sequence[Sequence[Point]]) -> float | None:
    """Return the mean over the eyes of (|p2 − p6| + |p3 − p5|) / (2 |p1 − p4|), or None if these cannot be eyes."""
    ratio = statistics.fmean(
        (math.dist(p2, p6) + math.dist(p3, p5)) / max(2 * math.dist(p1, p4), 1e-9) for p1, p2, p3, p4, p5, p6 in eyes
    )
    return ratio if ratio < 10 else None


class BlinkFinder:
    """A blink finder follows one person's eye aspect ratio from picture to picture.

    A blink lasts from when the ratio falls below 70 % of the usual until it is back above 80 %.
    """

    def __init__(self) -> None:
        self._recent: deque[tuple[float, float]] = deque()
        self._onset: float | None = None
        self._usual = 0.0

    def update(self, time: float, ratio: float) -> Blink | None:
        """Take one picture's ratio, and return the blink that has just ended, if any."""
        blink = None
        if not self._recent or time - self._recent[-1][0] > LONGEST_STEP:
            self._onset = None
        elif self._onset is None:
            self._usual = self._usual_ratio()
            self._onset = self._crossing(time, ratio, _SHUTS_BELOW) if self._shuts(ratio) else None
        elif time - self._onset > _LONGEST_BLINK:
            self._onset = None
        elif ratio > _OPEN_ABOVE * self._usual:
            blink, self._onset = Blink(self._onset, self._crossing(time, ratio, _OPEN_ABOVE) - self._onset), None
        self._recent.append((time, ratio))
        while time - self._recent[0][0] > _MEMORY_SECONDS:
            self._recent.popleft()
        return blink

    def _usual_ratio(self) -> float:
        learnt = self._recent[-1][0] - self._recent[0][0] >= _LEARNING_SECONDS
        return statistics.median(ratio for _, ratio in self._recent) if learnt else 0.0

    def _shuts(self, ratio: float) -> bool:
        return self._usual >= _LEAST_OPEN and ratio < _SHUTS_BELOW * self._usual <= self._recent[-1][1]

    def _crossing(self, time: float, ratio: float, share: float) -> float:
        """Return when the ratio crossed the threshold, interpolating because a blink spans only a few pictures."""
        then, before = self._recent[-1]
        return then + (time - then) * (share * self._usual - before) / (ratio - before)
