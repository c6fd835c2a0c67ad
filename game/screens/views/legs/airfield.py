"""This module draws the airfield that a leg takes off from and lands on."""

import pygame

from game.rules.base import FIELD_WIDTH
from game.rules.journey import Scenery
from game.rules.legs.manoeuvres import eased
from game.screens.views.base import Frame
from game.screens.views.landscape.palette import Palette, mix
from game.screens.views.legs.moment import Moment
from game.ui import appearance, art, theme

PARKED_Y = 942
"""The plane's middle is at this height while it stands on the runway."""
TOUCHDOWN = 0.56
"""The wheels touch at this share of the landing."""

_GRASS_TOP, _RUNWAY_TOP, _RUNWAY_BOTTOM = 918, 962, 1046
_GRASS, _RUNWAY = "#8cbc68", "#60626e"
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
    surface, scenery = moment.surface, moment.context.scenery
    if moment.still:
        art.put(surface, *_still_picture(surface.get_size(), scenery), 1 - away)
    else:
        _draw(surface, scenery, rolled, away * (_SINK + moment.frame.top / moment.frame.scale))


@appearance.cached(maxsize=1)
def _still_picture(size: tuple[int, int], scenery: Scenery) -> tuple[pygame.Surface, tuple[int, int]]:
    """Return the airfield without the sky above it, and the place of its middle."""
    picture = pygame.Surface(size, pygame.SRCALPHA)
    _draw(picture, scenery, 0, 0)
    used = picture.get_bounding_rect()
    return picture.subsurface(used).copy(), used.center


def _draw(surface: pygame.Surface, scenery: Scenery, rolled: float, sunk: float) -> None:
    frame, area = Frame.of(surface.get_size()), surface.get_rect()
    bands = _bands(scenery)
    tops = [frame.point(0, top + sunk)[1] for top, _ in bands]
    for (_, colour), top, bottom in zip(bands, tops, [*tops[1:], area.bottom], strict=True):
        surface.fill(colour, (0, top, area.width, max(0, bottom - top)))
    margin = round(frame.left / frame.scale) // _DASH + 1
    for number in range(-margin, FIELD_WIDTH // _DASH + margin + 2):
        dash = frame.rect(number * _DASH - rolled % _DASH, (_RUNWAY_TOP + _RUNWAY_BOTTOM) / 2 + sunk, 120, 9)
        surface.fill(theme.PAPER, dash.clip(area))
    for name, x, size in () if appearance.current().high_contrast else _PROPS:
        picture = _prop(name, frame.px(size), scenery)
        surface.blit(picture, picture.get_rect(midbottom=frame.point(x - rolled, _GRASS_TOP + 24 + sunk)))


@appearance.cached(maxsize=2)
def _bands(scenery: Scenery) -> list[tuple[int, str]]:
    """Return the top and the colour of each strip of ground, in the light and the weather of a scenery."""
    if appearance.current().high_contrast:
        line, ground = (theme.paint(appearance.shown(colour)) for colour in (theme.LINE, theme.PAPER))
        return [(_RUNWAY_TOP - 4, line), (_RUNWAY_TOP, ground), (_RUNWAY_BOTTOM, line), (_RUNWAY_BOTTOM + 4, ground)]
    palette, ink = Palette(scenery), theme.paint(theme.INK)
    grass = palette.lit(palette.ground(mix(_GRASS, palette.region.leaf, 0.3)))
    return [
        (_GRASS_TOP - 4, ink),
        (_GRASS_TOP, grass),
        (_RUNWAY_TOP - 4, ink),
        (_RUNWAY_TOP, palette.lit(_RUNWAY)),
        (_RUNWAY_BOTTOM, ink),
        (_RUNWAY_BOTTOM + 4, mix(grass, ink, 0.15)),
    ]


@appearance.cached(maxsize=len(_PROPS))
def _prop(name: str, height: int, scenery: Scenery) -> pygame.Surface:
    return art.packed(Palette(scenery).picture(f"legs/{name}", height, tinted=0.5))
