"""This module draws the coloured smoke of stunts and of the finale."""

from collections import deque
from functools import lru_cache

import pygame

from game.screens.views.base import Frame
from game.ui import art

RED, WHITE, BLUE = "#e0483c", "#fffdf8", "#3f7fdc"
AGES = 16
SPACING = 15
_SECONDS = 2.3
_DRIFT = 45
"""Smoke drifts back this fast, so that it moves even while the course stands still."""


@lru_cache(maxsize=6)
def puffs(colour: str, scale: float) -> list[pygame.Surface]:
    """Return a puff at each of its AGES, as it grows and thins."""
    svg = art.source("plane/puff").replace(WHITE, colour)
    ages = [step / AGES for step in range(AGES)]
    return [
        art.render(svg.replace("{opacity}", f"{0.85 * (1 - age):.2f}"), round((38 + 30 * age) * scale)) for age in ages
    ]


class StuntSmoke:
    """This trail of red, white and blue hangs in the air long enough to show the shape of a stunt."""

    _BAND = 9
    """This many puffs in a row have one colour."""

    def __init__(self) -> None:
        self._puffs: deque[tuple[float, pygame.Vector2, str]] = deque()
        self._count = 0
        self._last: pygame.Vector2 | None = None

    def draw(
        self, surface: pygame.Surface, frame: Frame, tail: pygame.Vector2 | None, seconds: float, distance: float
    ) -> None:
        """Draw the trail, and extend it to `tail` while a stunt is being flown."""
        air = pygame.Vector2(distance + _DRIFT * seconds, 0)
        self._extend(None if tail is None else tail + air, seconds)
        while self._puffs and not 0 <= seconds - self._puffs[0][0] < _SECONDS:
            self._puffs.popleft()
        blits = []
        for born, place, colour in self._puffs:
            picture = puffs(colour, frame.scale)[int(max(0, seconds - born) / _SECONDS * AGES)]
            blits.append((picture, picture.get_rect(center=frame.point(place.x - air.x, place.y))))
        surface.fblits(blits)

    def _extend(self, place: pygame.Vector2 | None, seconds: float) -> None:
        if place is None or self._last is None:
            self._last = place
            return
        while self._last.distance_to(place) >= SPACING:
            self._last, self._count = self._last.move_towards(place, SPACING), self._count + 1
            self._puffs.append((seconds, self._last, (RED, WHITE, BLUE)[self._count // self._BAND % 3]))
