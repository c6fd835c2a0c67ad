"""Smoke and stars. They are ornament, and reduced motion leaves them out."""

import math
from collections import deque
from functools import lru_cache

import pygame

from game.screens.views.base import Frame
from game.ui import art
from game.ui.art import put

_PUFF_EVERY, _PUFF_SECONDS = 0.03, 0.9
_STARS = 8


@lru_cache(maxsize=2)
def _puffs(scale: float) -> list[pygame.Surface]:
    ages = [step / 30 for step in range(30)]
    return [
        faded(art.render(art.source("plane/puff"), round((22 + 34 * age) * scale)), 0.6 * (1 - age)) for age in ages
    ]


def faded(picture: pygame.Surface, opacity: float) -> pygame.Surface:
    if opacity >= 1:
        return picture
    copy = picture.copy()
    copy.set_alpha(round(255 * max(0, opacity)))
    return copy


class Smoke:
    """The trail of a display pilot."""

    def __init__(self) -> None:
        self._puffs: deque[tuple[float, float, float]] = deque(maxlen=round(_PUFF_SECONDS / _PUFF_EVERY))

    def draw(
        self, surface: pygame.Surface, frame: Frame, tail: tuple[float, float], flown: tuple[float, float]
    ) -> None:
        """`flown` is the flight's seconds and distance."""
        now, distance = flown
        if not self._puffs or not 0 <= now - self._puffs[-1][0] < _PUFF_EVERY:
            self._puffs.append((now, tail[0] + distance, tail[1]))
        pictures = _puffs(frame.scale)
        for born, at, y in self._puffs:
            age = (now - born) / _PUFF_SECONDS
            if 0 <= age < 1:
                put(surface, pictures[int(age * len(pictures))], frame.point(at - distance - 60 * age, y))


def draw_stars(surface: pygame.Surface, frame: Frame, middle: tuple[float, float], progress: float) -> None:
    """Stars that spring from a ring and fade, as `progress` goes from 0 to 1."""
    reach = 1 - (1 - progress) ** 3
    star = faded(art.sprite("plane/star", frame.px(44)), 2.5 * (1 - progress))
    for number in range(_STARS):
        angle = (number + 0.5) * math.tau / _STARS
        x = middle[0] + (40 + 105 * reach) * math.cos(angle)
        y = middle[1] + (90 + 75 * reach) * math.sin(angle) + 30 * progress**2
        put(surface, star, frame.point(x, y))
