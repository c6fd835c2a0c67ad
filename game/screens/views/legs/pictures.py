"""This module makes the pictures of rings, emblems and calls."""

import pygame

from game.rules.legs.course import Call
from game.screens.views.signboards import board
from game.ui import appearance, art, theme
from game.ui.pen import Pen

_PAINTS = {"star": "#ffb41f", "heart": "#dc3a3a", "moon": "#3f7fdc"}
_ONE_PAINT = "#b48ad8"
EMBLEM_SHARE = 0.53
"""An emblem has this share of its ring's height."""


def emblem_picture(emblem: str, height: int, coloured: bool = True) -> pygame.Surface:
    return art.sprite(f"legs/{emblem}", height, paint=_PAINTS.get(emblem, _ONE_PAINT) if coloured else _ONE_PAINT)


@appearance.cached(maxsize=16)
def call_picture(call: Call, height: int) -> pygame.Surface:
    """Return a sample of what a call asks for: an emblem, an empty ring, or the one in the other."""
    if call.frame is None:
        return emblem_picture(call.emblem or "", height)
    picture = art.sprite(f"legs/{call.frame}", height).copy()
    if call.emblem:
        art.put(picture, emblem_picture(call.emblem, round(0.5 * height)), picture.get_rect().center)
    return picture


@appearance.cached(maxsize=8)
def banner_picture(call: Call, height: int) -> pygame.Surface:
    """Return the banner that the plane tows, which repeats the call where the player is looking."""
    banner = art.sprite("legs/banner", height).copy()
    art.put(banner, call_picture(call, round(0.77 * height)), (0.44 * banner.width, height / 2))
    return art.packed(banner)


@appearance.cached(maxsize=48)
def whole_ring(name: str, height: int, emblem: str | None, coloured: bool) -> pygame.Surface:
    """Return a ring with its emblem as one picture that is quick to draw. It must not be faded or cut."""
    picture = art.sprite(name, height).copy()
    if emblem:
        art.put(picture, emblem_picture(emblem, round(height * EMBLEM_SHARE), coloured), picture.get_rect().center)
    return art.packed(picture)


def draw_hidden_call(pen: Pen, rect: pygame.Rect) -> None:
    """Draw a sign with a star, the same sign gone blank, and the star's ring that is still the one to take."""
    side = min(rect.height * 3 // 4, rect.width // 6)
    places = [
        pygame.Rect(0, 0, side, side).move(rect.centerx + (4 * step - 1) * side // 2, rect.centery - side // 2)
        for step in (-1, 0, 1)
    ]
    for place in places[:2]:
        board(pen, place, theme.WHITE)
        pen.icon("next", side // 2, theme.INK, center=(place.right + side // 2, place.centery))
    art.put(pen.surface, emblem_picture("star", side * 2 // 3), places[0].center)
    art.put(pen.surface, call_picture(Call("star", "round"), side), places[2].center)
