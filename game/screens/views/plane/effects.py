"""Smoke and stars. They are ornament, and reduced motion leaves them out."""

import math
from collections import deque
from functools import lru_cache

import pygame

from game.screens.views.base import Frame
from game.ui import art
from game.ui.art import put

_PUFF_SECONDS, _PUFF_SPACING, _PUFF_AGES = 1.1, 11, 30
_TRAIL = 380
_SLIPSTREAM = 90
"""Smoke is blown back this fast, so that a slow plane has a trail too."""
_STARS = 8


@lru_cache(maxsize=2)
def _puffs(scale: float) -> list[pygame.Surface]:
    svg, ages = art.source("plane/puff"), (step / _PUFF_AGES for step in range(_PUFF_AGES))
    return [art.render(svg.replace("{opacity}", f"{0.5 * (1 - a):.2f}"), round((20 + 34 * a) * scale)) for a in ages]


def faded(picture: pygame.Surface, opacity: float) -> pygame.Surface:
    if opacity >= 1:
        return picture
    copy = picture.copy()
    copy.set_alpha(round(255 * max(0, opacity)))
    return copy


class Smoke:
    """The trail of a display pilot."""

    def __init__(self) -> None:
        self._puffs: deque[tuple[float, pygame.Vector2]] = deque()

    def draw(self, surface: pygame.Surface, frame: Frame, tail: pygame.Vector2, flown: tuple[float, float]) -> None:
        """`flown` is the flight's seconds and distance."""
        now, air = flown[0], pygame.Vector2(flown[1] + _SLIPSTREAM * flown[0], 0)
        self._trail_to(tail + air, now)
        pictures = _puffs(frame.scale)
        for born, place in self._puffs:
            age = max((now - born) / _PUFF_SECONDS, (tail.x + air.x - place.x) / _TRAIL)
            if 0 <= age < 1:
                put(surface, pictures[int(age * _PUFF_AGES)], frame.point(*place - air))

    def _trail_to(self, place: pygame.Vector2, now: float) -> None:
        """Evenly spaced, so that the trail does not break into beads at speed."""
        while self._puffs and not 0 <= now - self._puffs[0][0] < _PUFF_SECONDS:
            self._puffs.popleft()
        if not self._puffs or self._puffs[-1][1].distance_to(place) > _TRAIL:
            self._puffs.append((now, place))
        while self._puffs[-1][1].distance_to(place) >= _PUFF_SPACING:
            self._puffs.append((now, self._puffs[-1][1].move_towards(place, _PUFF_SPACING)))


def draw_stars(surface: pygame.Surface, frame: Frame, middle: tuple[float, float], progress: float) -> None:
    """Stars that spring from a ring and fade, as `progress` goes from 0 to 1."""
    reach = 1 - (1 - progress) ** 3
    star = faded(art.sprite("plane/star", frame.px(44)), 2.5 * (1 - progress))
    for number in range(_STARS):
        angle = (number + 0.5) * math.tau / _STARS
        x = middle[0] + (40 + 105 * reach) * math.cos(angle)
        y = middle[1] + (90 + 75 * reach) * math.sin(angle) + 30 * progress**2
        put(surface, star, frame.point(x, y))
