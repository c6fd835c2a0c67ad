"""This module draws what the classic leg and the other legs have in common: smoke, stars, rings and balloons."""

import math
from collections import deque
from functools import lru_cache

import pygame

from game.screens.views.base import Frame
from game.ui import art
from game.ui.art import put

_PUFF_SECONDS, _PUFF_SPACING, _PUFF_AGES = 1.1, 13, 30
_TRAIL = 380
_SLIPSTREAM = 90
"""Smoke is blown back this fast, so that a slow plane has a trail too."""
_STAR_WAYS = [tuple(pygame.Vector2(1, 0).rotate(22.5 + 45 * number)) for number in range(8)]
_SWELLS = 18
_MOST_LEAN = 20
_BUMP_SECONDS = 1.2

RING_SIZE = 1.86
"""A ring's picture is this many radii high, so that a fuselage which grazes the rim collects the ring."""
BALLOON_HEIGHT = 164

Half = tuple[pygame.Surface, tuple[int, int], float]
"""The near half of a ring is a picture, its middle and its opacity."""


@lru_cache(maxsize=2)
def _puffs(scale: float) -> list[tuple[pygame.Surface, tuple[int, int]]]:
    """Return the picture of a puff at each age, with its middle."""
    svg, puffs = art.source("plane/puff"), []
    for age in (step / _PUFF_AGES for step in range(_PUFF_AGES)):
        picture = art.render(svg.replace("{opacity}", f"{0.75 * (1 - age):.2f}"), round((28 + 36 * age) * scale))
        puffs.append((picture, picture.get_rect().center))
    return puffs


@lru_cache(maxsize=4)
def swelling_rings(height: int) -> list[pygame.Surface]:
    """Return the pictures of a ring that grows quickly and then settles."""
    svg, steps = art.source("plane/ring"), (step / _SWELLS for step in range(_SWELLS))
    return [art.render(svg, round(height * (1.35 - 0.35 * (1 - step) ** 2))) for step in steps]


@lru_cache(maxsize=2)
def rocking_balloons(height: int) -> dict[int, pygame.Surface]:
    """Return a balloon's pictures by their angle of lean, in even degrees."""
    balloon = art.sprite("plane/balloon", height)
    return {angle: pygame.transform.rotozoom(balloon, angle, 1) for angle in range(-_MOST_LEAN, _MOST_LEAN + 1, 2)}


def draw_far_half(surface: pygame.Surface, ring: pygame.Surface, middle: tuple[int, int], opacity: float) -> Half:
    """Draw the half of a ring that lies behind the plane, and return the half that is to be drawn over it."""
    box = ring.get_rect(center=middle)
    far = pygame.Rect(0, 0, box.width // 2, box.height)
    near = pygame.Rect(far.right, 0, box.width - far.width, box.height)
    put(surface, ring.subsurface(far), far.move(box.topleft).center, opacity)
    return ring.subsurface(near), near.move(box.topleft).center, opacity


def draw_balloon(
    surface: pygame.Surface, frame: Frame, place: tuple[float, float], opacity: float, bumped: float | None, still: bool
) -> None:
    """Draw a balloon. One that was `bumped` so many seconds ago is unharmed: it rocks, floats off and fades."""
    (x, y), lean = place, 0
    if bumped is not None:
        opacity = 2 * (1 - bumped / _BUMP_SECONDS)
        if not still:
            y -= 170 * (1 - math.exp(-3 * bumped))
            lean = 2 * round(-_MOST_LEAN / 2 * math.sin(9 * bumped) * math.exp(-2 * bumped))
        put(surface, art.sprite("plane/bump", frame.px(200)), frame.point(x, y - 18), opacity)
    height = frame.px(BALLOON_HEIGHT)
    leaning = rocking_balloons(height)  # They are made with the first balloon, so that the first bump does not stutter.
    if lean:
        put(surface, leaning[lean], frame.point(x, y), opacity)
    else:
        art.put_sprite(surface, "plane/balloon", height, frame.point(x, y), opacity)


class Smoke:
    """This class draws the plane's trail of smoke."""

    def __init__(self) -> None:
        self._puffs: deque[tuple[float, pygame.Vector2]] = deque()

    def draw(self, surface: pygame.Surface, frame: Frame, tail: pygame.Vector2, flown: tuple[float, float]) -> None:
        """Draw the trail up to `tail`. `flown` holds the flight's seconds and distance."""
        now, air = flown[0], pygame.Vector2(flown[1] + _SLIPSTREAM * flown[0], 0)
        self._trail_to(tail + air, now)
        pictures, head = _puffs(frame.scale), tail.x + air.x
        scale, left, top = frame.scale, frame.left - air.x * frame.scale, frame.top
        puffs = []
        for born, place in reversed(self._puffs):
            age = max((now - born) / _PUFF_SECONDS, (head - place.x) / _TRAIL, 0)
            if age >= 1:
                break
            picture, half = pictures[int(age * _PUFF_AGES)]
            puffs.append((picture, (left + place.x * scale - half[0], top + place.y * scale - half[1])))
        surface.fblits(puffs)

    def _trail_to(self, place: pygame.Vector2, now: float) -> None:
        """Add evenly spaced puffs, so that the trail does not break up at speed."""
        while self._puffs and not 0 <= now - self._puffs[0][0] < _PUFF_SECONDS:
            self._puffs.popleft()
        if not self._puffs or self._puffs[-1][1].distance_to(place) > _TRAIL:
            self._puffs.append((now, place))
        while self._puffs[-1][1].distance_to(place) >= _PUFF_SPACING:
            self._puffs.append((now, self._puffs[-1][1].move_towards(place, _PUFF_SPACING)))


def draw_stars(surface: pygame.Surface, frame: Frame, middle: tuple[float, float], progress: float) -> None:
    """Draw stars that spring from a ring and fade, as `progress` goes from 0 to 1."""
    reach = 1 - (1 - progress) ** 3
    star = art.sprite("plane/star", frame.px(44))
    x, y = star.get_rect(center=frame.point(middle[0], middle[1] + 30 * progress**2)).topleft
    across, down = (40 + 105 * reach) * frame.scale, (90 + 75 * reach) * frame.scale
    star.set_alpha(round(255 * min(1, 2.5 * (1 - progress))))
    surface.fblits([(star, (x + across * cos, y + down * sin)) for cos, sin in _STAR_WAYS])
    star.set_alpha(255)
