"""Makes the pictures of rings, emblems and calls."""

from functools import lru_cache

import pygame

from game.rules.legs.course import Call
from game.ui import art

_PAINTS = {"star": "#ffb41f", "heart": "#dc3a3a", "moon": "#3f7fdc"}
_ONE_PAINT = "#b48ad8"


def emblem_picture(emblem: str, height: int, coloured: bool = True) -> pygame.Surface:
    return art.sprite(f"legs/{emblem}", height, paint=_PAINTS.get(emblem, _ONE_PAINT) if coloured else _ONE_PAINT)


@lru_cache(maxsize=16)
def call_picture(call: Call, height: int) -> pygame.Surface:
    """Return a sample of what a call asks for: an emblem, an empty ring, or the one in the other."""
    if call.frame is None:
        return emblem_picture(call.emblem or "", height)
    picture = art.sprite(f"legs/{call.frame}", height).copy()
    if call.emblem:
        art.put(picture, emblem_picture(call.emblem, round(0.5 * height)), picture.get_rect().center)
    return picture
