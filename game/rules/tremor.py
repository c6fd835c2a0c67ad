"""This module notices a shaking hand in the path of a pointer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from game.rules.base import TICK_RATE

_LEAST_SWING = 10
"""A pointer must turn back by this many field units, about 1 % of the screen's height, for it to be a swing."""
_SHORTEST, _LONGEST = TICK_RATE / 30, TICK_RATE / 6.5
"""A swing of a tremor, which lies between about 3.5 and 12 Hz, lasts this many ticks. Corrections are slower."""
_SWINGS_IN_A_ROW = 6
"""An overshoot and its correction make two or three quick swings, but not this many."""
_LEAST_SECONDS = 3.0

Position = tuple[int, int, int]
"""A position holds a tick, and the x and y that the pointer reached at it."""


def hand_shakes(path: Sequence[Position]) -> bool:
    """Return whether a pointer went quickly to and fro, along either axis, for some seconds in all."""
    return any(
        _shaking_ticks([(position[0], position[axis]) for position in path]) >= _LEAST_SECONDS * TICK_RATE
        for axis in (1, 2)
    )


def _shaking_ticks(path: Sequence[tuple[int, int]]) -> int:
    runs: list[list[int]] = [[]]
    for earlier, later in pairwise(_turning_ticks(path)):
        if _SHORTEST <= later - earlier <= _LONGEST:
            runs[-1].append(later - earlier)
        else:
            runs.append([])
    return sum(sum(run) for run in runs if len(run) >= _SWINGS_IN_A_ROW)


def _turning_ticks(path: Iterable[tuple[int, int]]) -> Iterator[int]:
    """Yield the tick of each farthest point from which the pointer came back by a whole swing."""
    heading, farthest, reached = 1, None, 0
    for tick, value in path:
        if farthest is None or (value - farthest) * heading > 0:
            farthest, reached = value, tick
        elif (farthest - value) * heading >= _LEAST_SWING:
            yield reached
            heading, farthest, reached = -heading, value, tick
