"""This module draws the finale: two escorts trace a heart in smoke, and the player's plane flies through it."""

import math
from functools import cache

import pygame

from game.rules.legs.manoeuvres import eased
from game.rules.plane.flight import PLANE_X
from game.screens.views import biplane
from game.screens.views.base import between
from game.screens.views.legs import smoke
from game.screens.views.legs.moment import Moment
from game.screens.views.plane.effects import draw_stars
from game.ui.art import put

HEART_Y = 560
_START_X, _END_X = 1180, -520
_SIZE = 23
_ESCORT_HEIGHT = 150
# These are shares of the finale.
_DRAWN_FROM, _DRAWN_BY, _PASSING_FROM = 0.14, 0.52, 0.54
_BURSTS = ((-330, -250, 0.5), (330, -250, 0.53), (-290, 200, 0.56), (290, 200, 0.59), (0, 0, 0.745))
"""Each burst of stars has a place relative to the heart's middle, and a time."""


def pull_to_heart(moment: Moment) -> float:
    """Return how far the plane has left the player's line for the middle of the heart, from 0 to 1."""
    progress = moment.progress("finale")
    return 0.0 if progress is None else eased((progress - 0.1) / 0.3) * eased((1 - progress) / 0.12)


def draw_finale(moment: Moment) -> None:
    """With reduced motion the heart appears whole and still, with no escorts."""
    if (progress := moment.progress("finale")) is None:
        return
    outline, frame = _half_outline(), moment.frame
    drawn = (progress - _DRAWN_FROM) / (_DRAWN_BY - _DRAWN_FROM) * len(outline)
    x, thinning = between(_START_X, _END_X, eased((progress - _PASSING_FROM) / (1 - _PASSING_FROM))), 0.0
    if moment.still:
        x, drawn, thinning = _START_X, len(outline), 1 - min(1, 5 * progress, 5 * (1 - progress))
    pictures = smoke.puffs(smoke.RED, frame.scale)
    blits = []
    for number, point in enumerate(outline[: max(0, int(drawn))]):
        age = max(min(0.35, (drawn - number) / 90), thinning, (progress - 0.9) * 10)
        if age < 1:
            picture = pictures[int(age * smoke.AGES)]
            blits += [
                (picture, picture.get_rect(center=frame.point(x + side * point.x, HEART_Y + point.y)))
                for side in (-1, 1)
            ]
    moment.surface.fblits(blits)
    if not moment.still:
        _draw_escorts(moment, x, drawn)
        for across, down, start in _BURSTS:
            if 0 <= (burst := (progress - start) / 0.13) < 1:
                draw_stars(moment.surface, frame, (x + across if across else PLANE_X, HEART_Y + down), burst)


def _draw_escorts(moment: Moment, x: float, step: float) -> None:
    """They climb side by side to the heart's cleft, part to draw a half each, and cross at its point."""
    place, ahead = _escort_place(step + 3), _escort_place(step + 5) - _escort_place(step + 1)
    if abs(place.y) > 900:
        return
    level = biplane.biplane(moment.frame.px(_ESCORT_HEIGHT))
    picture = pygame.transform.rotate(level, -math.degrees(math.atan2(ahead.y, ahead.x)))
    apart = 45 * eased(-step / 12)
    put(moment.surface, picture, moment.frame.point(x + place.x + apart, HEART_Y + place.y))
    mirrored = pygame.transform.flip(picture, True, False)
    put(moment.surface, mirrored, moment.frame.point(x - place.x - apart, HEART_Y + place.y))


def _escort_place(step: float) -> pygame.Vector2:
    outline = _half_outline()
    if step < 0:
        return outline[0] + pygame.Vector2(0, -step * smoke.SPACING * (1 - step / 20))
    if step >= len(outline) - 1:
        return outline[-1] + pygame.Vector2(-0.6, 0.8) * (step - len(outline) + 1) * smoke.SPACING * 1.3
    return outline[int(step)].lerp(outline[int(step) + 1], step % 1)


@cache
def _half_outline() -> list[pygame.Vector2]:
    """Return evenly spaced points down the right half of the heart curve, from its cleft to its point."""
    points: list[pygame.Vector2] = []
    for turn in (math.pi * step / 1500 for step in range(1400)):
        height = 13 * math.cos(turn) - 5 * math.cos(2 * turn) - 2 * math.cos(3 * turn) - math.cos(4 * turn)
        point = _SIZE * pygame.Vector2(16 * math.sin(turn) ** 3, -height - 1)
        if not points or point.distance_to(points[-1]) >= smoke.SPACING - 1:
            points.append(point)
    return points
