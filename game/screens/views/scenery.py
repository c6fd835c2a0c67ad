"""Paints the sky and the layered landscape of each place in assets/art/places.toml."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

import pygame

from game.resources import resource
from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH
from game.screens.views.skyline import WIDTH, Skyline, mix
from game.text import tr
from game.ui import art

_PLACES = tomllib.loads(resource("assets", "art", "places.toml").read_text(encoding="utf-8"))
SCENERIES = tuple(_PLACES)

# From the farthest layer to the nearest: how fast it passes, how large its props are, and how hazy.
_DEPTHS = ((0.06, 0.3, 0.6), (0.14, 0.5, 0.36), (0.28, 0.8, 0.14), (0.5, 1.05, 0.04))
_PROP_HEIGHTS = {
    "barn": 112, "boat": 100, "cactus": 95, "castle": 240, "church": 170, "cottage": 80, "hay": 46,
    "lighthouse": 210, "oak": 100, "palm": 150, "pine": 110, "poplar": 115, "sheep": 38, "windmill": 200,
}  # fmt: skip
_BUILDINGS = ("barn", "castle", "church", "cottage", "lighthouse")
"""These sink into a slope until both corners touch it."""
_SLICE = 240
_LANDMARK = 160
"""A prop this tall stands on high ground."""
# Across and down as shares of the sky, height in units, and how fast it passes.
_CLOUDS = ((0.1, 0.42, 46, 0.04), (0.55, 0.34, 54, 0.05), (0.3, 0.1, 104, 0.09), (0.78, 0.19, 76, 0.08))


def scenery_name(scenery: int) -> str:
    return tr(f"places.{SCENERIES[scenery % len(SCENERIES)]}")


class _Strip(NamedTuple):
    """A picture that passes by, and comes round again every `period` pixels."""

    picture: pygame.Surface
    left: int
    top: int
    period: int
    pace: float


def draw_scenery(surface: pygame.Surface, scenery: int = 0, distance: float = 0.0) -> None:
    """Covers a surface of any shape. The last picture made is kept for all, so menus and games share it."""
    sky, strips = _paint(SCENERIES[scenery % len(SCENERIES)], surface.get_size())
    surface.blit(sky, (0, 0))
    width, in_view = surface.get_width(), []
    for picture, left, top, period, pace in strips:
        x = (left - round(distance * pace)) % period - period
        while x < width:
            if x + picture.width > 0:
                in_view.append((picture, (x, top)))
            x += period
    surface.blits(in_view, doreturn=False)


@lru_cache(maxsize=2)
def _paint(name: str, size: tuple[int, int]) -> tuple[pygame.Surface, list[_Strip]]:
    place, random = _PLACES[name], Random(name)
    scale = max(0.05, min(size[1] / FIELD_HEIGHT, 1.7 * size[0] / FIELD_WIDTH))
    skylines = [Skyline(layer, random) for layer in place["layers"]]
    strips = list(_clouds(place, size, scale))
    for depth in range(len(skylines)):
        picture, top = _layer(place, skylines, depth, scale)
        strips += _slices(picture, size[1] - top, _DEPTHS[depth][0] * scale)
    hidden = int(max(skyline.lowest for skyline in skylines) * scale) - 3
    return _sky(place, size, max(1, size[1] - hidden)), strips


def _slices(layer: pygame.Surface, top: int, pace: float) -> Iterator[_Strip]:
    """Narrow slices are read from memory in order, and only when in view, which saves a third of the time."""
    for left in range(0, layer.get_width(), _SLICE):
        part = layer.subsurface(layer.get_rect().clip(left, 0, _SLICE, layer.get_height()))
        used = part.get_bounding_rect()
        if used:
            yield _Strip(art.packed(part.subsurface(used).copy()), left + used.x, top + used.y, layer.get_width(), pace)


def _sky(place: Mapping[str, Any], size: tuple[int, int], height: int) -> pygame.Surface:
    """A wash with a low sun and the faint rays of a travel poster, down to where land always hides it."""
    sky = pygame.Surface((size[0], height))
    top, middle, horizon = map(pygame.Color, place["sky"])
    for y in range(height):
        share = 2 * y / height
        sky.fill(
            top.lerp(middle, share) if share < 1 else middle.lerp(horizon, min(1, 1.2 * (share - 1))),
            (0, y, size[0], 1),
        )
    x, y, reach = place["sun"][0] * size[0], place["sun"][1] * size[1], 2 * max(size)
    corners = [
        f"{x + reach * math.cos(n * math.tau / 28):.0f} {y + reach * math.sin(n * math.tau / 28):.0f}"
        for n in range(28)
    ]
    rays = "".join(f"M{x} {y} {corners[n]} {corners[n + 1]}Z" for n in range(0, 28, 2))
    discs = "".join(
        f'<circle cx="{x}" cy="{y}" r="{radius * min(size)}" fill="#fffbe8" opacity="{opacity}"/>'
        for radius, opacity in ((0.17, 0.18), (0.115, 0.3), (0.07, 0.85))
    )
    svg = f'<svg viewBox="0 0 {size[0]} {height}"><path d="{rays}" fill="#fffbe8" opacity=".09"/>{discs}</svg>'
    sky.blit(art.render(svg, height), (0, 0))
    return sky


def _clouds(place: Mapping[str, Any], size: tuple[int, int], scale: float) -> Iterator[_Strip]:
    period = max(size[0], round(FIELD_WIDTH * scale)) + round(500 * scale)
    for number, (across, down, height, pace) in enumerate(_CLOUDS):
        light = mix(place["sky"][1], "#ffffff", 0.85)
        svg = art.source(f"land/cloud{int(number != 2)}", light=light, shade=mix(light, place["sky"][0], 0.2))
        picture = art.packed(art.render(svg, round(height * scale)))
        yield _Strip(picture, round(across * period), round(down * size[1]), period, pace * scale)


def _layer(place: Mapping[str, Any], skylines: list[Skyline], depth: int, scale: float) -> tuple[pygame.Surface, int]:
    """The part of a layer that nearer ones do not always hide, and how many pixels above the bottom it begins."""
    skyline, (_, size, _) = skylines[depth], _DEPTHS[depth]
    top = math.ceil((skyline.top + max(_PROP_HEIGHTS.values()) * size) * scale)
    bottom = int(max((nearer.lowest for nearer in skylines[depth + 1 :]), default=0) * scale) - 3
    crest = math.ceil(skyline.top * scale) + 1
    land = art.render(skyline.svg(crest / scale, bottom / scale), crest - bottom)
    # The last column may be only partly covered, which would show as a seam.
    picture = pygame.Surface((max(1, land.get_width() - 2), top - bottom), pygame.SRCALPHA)
    for name, x, height in _place_props(place["layers"][depth].get("props", {}), skylines[depth:], size):
        prop = art.render(art.source(f"land/{name}", **_prop_colours(place, depth)), round(height * scale))
        half = 0.4 * prop.get_width() / scale if name in _BUILDINGS else 0
        ground = min(skyline.height(x - half), skyline.height(x + half)) - 4 * size
        picture.blit(prop, prop.get_rect(midbottom=(round(x * scale), top - round(ground * scale))))
    picture.blit(land, (0, top - crest))
    return picture, top


def _prop_colours(place: Mapping[str, Any], depth: int) -> dict[str, str]:
    colours = {"wall": "#fffaea", "dark": "#4b4a55", "leaf": place["leaf"], "roof": place["roof"]}
    return {key: mix(colour, place["sky"][1], _DEPTHS[depth][2]) for key, colour in colours.items()}


def _place_props(props: Mapping[str, int], skylines: list[Skyline], size: float) -> Iterator[tuple[str, float, float]]:
    """Each prop's name, place and height: on ground that no nearer layer hides, and clear of the others."""
    skyline, random = skylines[0], Random(str(props))
    water = max((nearer.lowest for nearer in skylines[1:]), default=0)
    free = [x for x in range(120, WIDTH - 120, 6) if skyline.height(x) > water + 14]
    for name, count in props.items():
        height = _PROP_HEIGHTS[name] * size
        for _ in range(count):
            if not free:
                return
            tries = 12 if _PROP_HEIGHTS[name] >= _LANDMARK else 1
            x = max(random.choices(free, k=tries), key=skyline.height)
            free = [other for other in free if abs(other - x) > 0.5 * height + 20 * size]
            yield name, x, height * random.uniform(0.85, 1.1)
