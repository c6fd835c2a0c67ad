"""This module draws the map of the route. It carries no words, so that the page's own text can be any size."""

from functools import lru_cache

import pygame

from game.rules.journey import Scenery, route
from game.screens.views.biplane import biplane
from game.screens.views.landscape.palette import Palette
from game.ui import appearance, art, theme
from game.ui.pen import Pen

_WIDTH, _HEIGHT = 1000, 600
_DECORATIONS = (
    ("downs", "land/windmill", 62, 150, 500),
    ("downs", "land/oak", 34, 55, 440),
    ("downs", "land/sheep", 16, 172, 412),
    ("bay", "land/lighthouse", 62, 365, 490),
    ("bay", "land/boat", 40, 330, 585),
    ("vale", "land/barn", 38, 290, 352),
    ("vale", "land/hay", 18, 215, 300),
    ("vale", "land/poplar", 40, 425, 312),
    ("peaks", "land/pine", 38, 205, 195),
    ("peaks", "land/pine", 30, 235, 205),
    ("canyon", "land/cactus", 42, 575, 172),
    ("canyon", "land/cactus", 30, 470, 210),
    ("lavender", "land/church", 52, 585, 315),
    ("lavender", "land/poplar", 40, 700, 320),
    ("loch", "land/castle", 62, 838, 182),
    ("loch", "land/oak", 32, 790, 268),
    ("isles", "land/palm", 46, 822, 470),
    ("isles", "land/palm", 38, 755, 530),
    ("isles", "land/boat", 36, 600, 470),
)
"""Each gives a region, a picture, its height, and the place of its foot on the map."""


def draw_map(reached: int, livery: str, pen: Pen, rect: pygame.Rect) -> None:
    """Draw the map as large as fits, with the plane at the last stop reached."""
    picture = _map(reached, livery, max(1, min(rect.height, rect.width * _HEIGHT // _WIDTH)))
    pen.surface.blit(picture, picture.get_rect(center=rect.center))


@lru_cache(maxsize=1)
def _map(reached: int, livery: str, height: int) -> pygame.Surface:
    scale, stops = height / _HEIGHT, route().stops
    picture = art.render(art.source("journey/map"), height)
    for region, name, size, x, y in _DECORATIONS:
        prop = Palette(Scenery(region)).picture(name, round(size * scale))
        picture.blit(prop, prop.get_rect(midbottom=(x * scale, y * scale)))
    done = (reached - 1) % len(stops) + 1 if reached else 0
    picture.blit(art.render(_route_svg(done, toured=reached >= len(stops)), height), (0, 0))
    x, y = stops[max(0, done - 1)].at
    with appearance.changed(high_contrast=False):  # The map stays light, so the plane keeps its dark outline.
        art.put(picture, biplane(round(96 * scale), -0.2, livery), (x * scale, (y - 30) * scale))
    return picture


def _route_svg(done: int, toured: bool) -> str:
    """Return the route: a solid line and filled stops as far as it is flown, then dots and open stops."""
    red, ink, white, gold = map(theme.paint, (theme.RED, theme.INK, theme.WHITE, theme.GOLD))
    points = [f"{x} {y}" for x, y in (stop.at for stop in route().stops)]
    line = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
    shapes = [f'<path d="M{" ".join(points)}" {line} stroke="{ink}" stroke-width="3" stroke-dasharray="1 8"/>']
    if done > 1:
        shapes.append(f'<path d="M{" ".join(points[:done])}" {line} stroke="{red}" stroke-width="6"/>')
    for index, stop in enumerate(route().stops):
        fill, edge, radius = (red, white, 10) if index < done else (gold if toured else white, ink, 7)
        circle = f'cx="{stop.at[0]}" cy="{stop.at[1]}" r="{radius}"'
        shapes.append(f'<circle {circle} fill="{fill}" stroke="{edge}" stroke-width="2.5"/>')
    return f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}">{"".join(shapes)}</svg>'
