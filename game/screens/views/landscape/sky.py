"""This module paints the part of the sky that stands still: its colours, the sun or moon, stars and a rainbow."""

from random import Random

import pygame

from game.screens.views.landscape.palette import Palette
from game.ui import art

_SUNLIGHT = "#fffbe8"
_RAY_EDGES = 28
_LOW_SUNS = {"dawn": (0.24, 0.6), "evening": (0.8, 0.6)}
_RAINBOW = ("#e8756a", "#f2a65e", "#f6dc78", "#8fcf8a", "#76aee0", "#a58fd4")


def paint_sky(palette: Palette, size: tuple[int, int], height: int) -> pygame.Surface:
    """Return the sky of a picture of `size`, down to the `height` below which land always hides it."""
    sky = pygame.Surface((size[0], height))
    top, middle, horizon = map(pygame.Color, palette.sky)
    for y in range(height):
        share = 2 * y / height
        colour = top.lerp(middle, share) if share < 1 else middle.lerp(horizon, min(1, 1.2 * (share - 1)))
        sky.fill(colour, (0, y, size[0], 1))
    scenery = palette.scenery
    if scenery.light == "night":
        shapes = _stars(size) + _moon(size)
    elif scenery.weather in ("rain", "snow"):
        return sky
    else:
        _paint_sun(sky, _LOW_SUNS.get(scenery.light, palette.region.sun), size)
        shapes = ""
    if scenery.weather == "rainbow":
        shapes += _rainbow(size)
    if shapes:
        sky.blit(art.render(f'<svg viewBox="0 0 {size[0]} {height}">{shapes}</svg>', height), (0, 0))
    return sky


def _disc(x: float, y: float, radius: float, opacity: float, colour: str = _SUNLIGHT) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.2f}" fill="{colour}" opacity="{opacity:.2f}"/>'


def _paint_sun(sky: pygame.Surface, at: tuple[float, float], size: tuple[int, int]) -> None:
    """Paint a sun with the rays of a travel poster. They are too faint to need smooth edges, which are slow to make."""
    middle, reach = pygame.Vector2(at[0] * size[0], at[1] * size[1]), pygame.Vector2(2 * max(size), 0)
    rays, faint = pygame.Surface(sky.size, pygame.SRCALPHA), pygame.Color(f"{_SUNLIGHT}17")
    for ray in range(0, _RAY_EDGES, 2):
        ends = [middle + reach.rotate(edge * 360 / _RAY_EDGES) for edge in (ray, ray + 1)]
        pygame.draw.polygon(rays, faint, [middle, *ends])
    sky.blit(rays, (0, 0))
    discs = "".join(_disc(0, 0, radius, opacity) for radius, opacity in ((170, 0.18), (115, 0.3), (70, 0.85)))
    sun = art.render(f'<svg viewBox="-172 -172 344 344">{discs}</svg>', round(0.344 * min(size)))
    art.put(sky, sun, (middle.x, middle.y))


def _moon(size: tuple[int, int]) -> str:
    x, y, radius = 0.68 * size[0], 0.3 * size[1], 0.048 * min(size)
    discs = (_disc(x, y, share * radius, opacity) for share, opacity in ((2.6, 0.07), (1.7, 0.12), (1, 0.92)))
    craters = ((-0.3, -0.25, 0.24), (0.35, 0.2, 0.17), (-0.1, 0.5, 0.12))
    marks = (_disc(x + dx * radius, y + dy * radius, share * radius, 0.5, "#cfd0dc") for dx, dy, share in craters)
    return "".join([*discs, *marks])


def _stars(size: tuple[int, int]) -> str:
    random = Random(0)
    places = [(random.random() * size[0], random.random() * 0.6 * size[1]) for _ in range(90)]
    return "".join(_disc(x, y, random.uniform(0.0012, 0.003) * min(size), random.uniform(0.5, 1)) for x, y in places)


def _rainbow(size: tuple[int, int]) -> str:
    band = 0.017 * size[1]
    return "".join(
        f'<circle cx="{0.56 * size[0]:.0f}" cy="{0.92 * size[1]:.0f}" r="{0.66 * size[1] - number * band:.1f}" '
        f'fill="none" stroke="{colour}" stroke-width="{band:.1f}" opacity=".42"/>'
        for number, colour in enumerate(_RAINBOW)
    )
