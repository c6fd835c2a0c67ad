"""Draws the airfield that a leg takes off from and lands on."""

from functools import lru_cache

import pygame

from game.rules.base import FIELD_WIDTH
from game.rules.legs.manoeuvres import eased
from game.screens.views.base import Frame
from game.screens.views.legs.moment import Moment
from game.ui import art, theme

PARKED_Y = 942
"""The plane's middle is at this height while it stands on the runway."""
TOUCHDOWN = 0.56
"""The wheels touch at this share of the landing."""

_GRASS_TOP, _RUNWAY_TOP, _RUNWAY_BOTTOM = 918, 962, 1046
_GRASS, _VERGE, _RUNWAY = (116, 168, 92), (86, 138, 76), (96, 98, 110)
_ROLL = 2800
"""The ground passes by this distance during a take-off or a landing."""
_SINK = 480
_PROPS = (("van", 860, 122), ("hangar", 1320, 300), ("tower", 1690, 330), ("windsock", 150, 190))
"""Each prop has a name, a place across the field while the plane is parked, and a height."""
_DASH = 240


def altitude(moment: Moment) -> float:
    """Return how far the plane has risen from the runway towards the height that the player steers it to, 0 to 1."""
    if (progress := moment.progress("take_off")) is not None:
        return eased((progress - 0.42) / 0.45)
    if (progress := moment.progress("landing")) is not None:
        return 1 - eased((progress - 0.08) / (TOUCHDOWN - 0.08))
    return 1.0


def draw_airfield(moment: Moment) -> None:
    """Draw the ground passing and falling away, or rising and slowing. With reduced motion it fades instead."""
    if (progress := moment.progress("take_off")) is not None:
        rolled, away = _ROLL * progress**2, eased((progress - 0.52) / 0.48)
    elif (progress := moment.progress("landing")) is not None:
        rolled, away = -_ROLL * (1 - min(1, progress / 0.88)) ** 2, 1 - eased(progress / 0.36)
    else:
        return
    if moment.still:
        picture = _still_picture(moment.surface.get_size())
        art.put(moment.surface, picture, moment.surface.get_rect().center, 1 - away)
    else:
        _draw(moment.surface, rolled, away * (_SINK + moment.frame.top / moment.frame.scale))


@lru_cache(maxsize=1)
def _still_picture(size: tuple[int, int]) -> pygame.Surface:
    picture = pygame.Surface(size, pygame.SRCALPHA)
    _draw(picture, 0, 0)
    return picture


def _draw(surface: pygame.Surface, rolled: float, sunk: float) -> None:
    frame, (width, height) = Frame.of(surface.get_size()), surface.get_size()
    bands = (
        (_GRASS_TOP - 4, theme.INK), (_GRASS_TOP, _GRASS), (_RUNWAY_TOP - 4, theme.INK), (_RUNWAY_TOP, _RUNWAY),
        (_RUNWAY_BOTTOM, theme.INK), (_RUNWAY_BOTTOM + 4, _VERGE),
    )  # fmt: skip
    tops = [frame.point(0, top + sunk)[1] for top, _ in bands]
    for (_, colour), top, bottom in zip(bands, tops, [*tops[1:], height], strict=True):
        surface.fill(colour, (0, top, width, max(0, bottom - top)))
    margin = round(frame.left / frame.scale) // _DASH + 1
    for number in range(-margin, FIELD_WIDTH // _DASH + margin + 2):
        x = number * _DASH - rolled % _DASH
        surface.fill(
            theme.PAPER, frame.rect(x, (_RUNWAY_TOP + _RUNWAY_BOTTOM) / 2 + sunk, 120, 9).clip(surface.get_rect())
        )
    for name, x, size in _PROPS:
        picture = art.sprite(f"legs/{name}", frame.px(size))
        surface.blit(picture, picture.get_rect(midbottom=frame.point(x - rolled, _GRASS_TOP + 24 + sunk)))
