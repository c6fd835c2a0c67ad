"""This module chooses the size at which a game is drawn, so that its frames are ready in time."""

from collections import deque
from functools import lru_cache

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE

_HEIGHTS = (1080, 900, 720, 540)
"""The field can be drawn at these heights in pixels, besides the window's own."""
_TALLEST_UNSCALED = 1440
_FRAMES = 90
"""So many frames are judged together. They fit into a game's lead-in, where a change of size disturbs nobody."""
_LATE_SHARE = 0.25
_LATE, _HEAVY, _LIGHT = 1.2 / TICK_RATE, 0.5 / TICK_RATE, 0.2 / TICK_RATE


class GameResolution:
    """This class lowers a game's resolution while its frames are late, and raises it again between games."""

    def __init__(self) -> None:
        self._steps_down = 0
        self._frames: deque[tuple[float, float]] = deque(maxlen=_FRAMES)

    def size(self, window: tuple[int, int]) -> tuple[int, int]:
        """Return the size to draw at, which has the shape of the window."""
        sizes = _sizes(window)
        return sizes[min(self._steps_down, len(sizes) - 1)]

    def note_frame(self, work: float, interval: float, window: tuple[int, int]) -> None:
        """Take the seconds that a frame took to make, and the seconds from its start to the next one's.

        A late frame that was quick to make was held up by something else, such as a 30 Hz screen, and does not count.
        """
        self._frames.append((work, interval))
        late = sum(work > _HEAVY and interval > _LATE for work, interval in self._frames)
        if late > _LATE_SHARE * _FRAMES and self._steps_down < len(_sizes(window)) - 1:
            self._steps_down += 1
            self._frames.clear()

    def game_stopped(self) -> None:
        """Take one step back up if the last frames were light, since the computer may only have been busy."""
        if self._steps_down and sum(work < _LIGHT for work, _ in self._frames) > _FRAMES / 2:
            self._steps_down -= 1
        self._frames.clear()


def rescaled(point: tuple[int, int], before: tuple[int, int], after: tuple[int, int]) -> tuple[int, int]:
    """Return the same place in a picture of another size."""
    return round(point[0] * after[0] / max(1, before[0])), round(point[1] * after[1] / max(1, before[1]))


@lru_cache(maxsize=2)
def _sizes(window: tuple[int, int]) -> list[tuple[int, int]]:
    """Return the sizes at which a game can be drawn in a window, from the largest."""
    own = max(1, min(window[1], window[0] * FIELD_HEIGHT / FIELD_WIDTH))
    smaller = [(round(window[0] * each / own), round(window[1] * each / own)) for each in _HEIGHTS if each < 0.9 * own]
    return smaller if own > _TALLEST_UNSCALED else [window, *smaller]
