"""This module draws a game from right to left, for a player whose good side is the right."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from operator import itemgetter
from typing import cast
from weakref import WeakKeyDictionary

import pygame
from pygame.typing import ColorLike, RectLike

from game.ui import appearance

_flipped: WeakKeyDictionary[pygame.Surface, pygame.Surface] = WeakKeyDictionary()
_Placed = Iterable[tuple[pygame.Surface, Sequence[float]]]


@contextmanager
def mirroring(surface: pygame.Surface) -> Iterator[pygame.Surface]:
    """Yield what to draw on. If the good side is the right, it mirrors everything except lettering."""
    if appearance.current().good_side != "right":
        yield surface
        return
    with appearance.changed(flipping=True):
        yield cast(pygame.Surface, Mirror(surface))


class Mirror:
    """A mirror stands in for a surface, and puts each picture on it flipped and at the opposite place.

    Flipping the finished frame instead would take longer than drawing it. Each picture is flipped only once, so it
    must not be changed after it has been drawn, except in its opacity.
    """

    def __init__(self, surface: pygame.Surface) -> None:
        self.surface = surface
        self.width, self.height = self.size = surface.size
        self.get_size, self.get_rect = surface.get_size, surface.get_rect
        self.get_width, self.get_height = surface.get_width, surface.get_height

    def get_clip(self) -> pygame.Rect:
        return _opposite(self.surface.get_clip(), self.width)

    def fill(self, colour: ColorLike, rect: RectLike | None = None) -> None:
        area = self.get_rect()
        self.surface.fill(colour, area if rect is None else _opposite(area.clip(rect), self.width))

    def blit(self, picture: pygame.Surface, place: Sequence[float], area: RectLike | None = None) -> None:
        part = picture.get_rect() if area is None else picture.get_rect().clip(area)
        target = (self.width - int(place[0]) - part.width, place[1])
        self.surface.blit(_flip(picture), target, _opposite(part, picture.width))

    def fblits(self, placed: _Placed) -> None:
        mirrored = []
        for picture, run in groupby(placed, itemgetter(0)):
            flipped, right = _flip(picture), self.width - picture.width
            mirrored += [(flipped, (right - int(at[0]), at[1])) for _, at in run]
        self.surface.fblits(mirrored)


def _opposite(rect: pygame.Rect, width: int) -> pygame.Rect:
    return pygame.Rect(width - rect.right, rect.top, rect.width, rect.height)


def _flip(picture: pygame.Surface) -> pygame.Surface:
    flipped = _flipped.get(picture)
    if flipped is None:
        flipped = _flipped[picture] = pygame.transform.flip(picture, True, False)
        if picture.get_flags() & pygame.RLEACCELOK:
            flipped.set_alpha(255, pygame.RLEACCEL)
    if flipped.get_alpha() != picture.get_alpha():
        flipped.set_alpha(picture.get_alpha())
    return flipped
