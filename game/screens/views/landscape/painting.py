"""A landscape is painted once, as strips that then pass by at different speeds."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from functools import cache
from random import Random
from typing import NamedTuple

import pygame
from msgspec.structs import replace

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH
from game.rules.journey import Scenery
from game.screens.views.landscape.palette import Palette, mix
from game.screens.views.landscape.sky import paint_sky
from game.screens.views.landscape.skyline import WIDTH, Skyline
from game.ui import art


class _Depth(NamedTuple):
    """A layer's depth sets how fast it passes, how large its props are, and how hazy."""

    pace: float
    size: float
    haze: float


_DEPTHS = (_Depth(0.06, 0.3, 0.6), _Depth(0.14, 0.5, 0.36), _Depth(0.28, 0.8, 0.14), _Depth(0.5, 1.05, 0.04))
_PROP_HEIGHTS = {
    "barn": 112, "boat": 100, "cactus": 95, "castle": 240, "church": 170, "cottage": 80, "hay": 46,
    "lighthouse": 210, "oak": 100, "palm": 150, "pine": 110, "poplar": 115, "sheep": 38, "windmill": 200,
}  # fmt: skip
_BUILDINGS = ("barn", "castle", "church", "cottage", "lighthouse")
"""These sink into a slope until both corners touch it."""
_PROP_SIZES = (0.88, 0.98, 1.08)
"""Props vary in size, but in few steps, since each step has to be rendered."""
_SLICE = 240
_TALL_PROP = 160
"""A prop this tall stands on high ground."""
# Each cloud is across and down as shares of the sky, with its height in units and how fast it passes.
_CLOUDS = ((0.1, 0.42, 46, 0.04), (0.55, 0.34, 54, 0.05), (0.3, 0.1, 104, 0.09), (0.78, 0.19, 76, 0.08))
_MORE_CLOUDS = ((0.02, 0.06, 120, 0.1), (0.52, 0.03, 96, 0.07), (0.92, 0.3, 66, 0.06), (0.2, 0.27, 70, 0.06))
_FALLING = {
    "rain": (
        '<svg viewBox="0 0 14 40"><path d="M12 2 2 38" stroke="#fff" stroke-width="2.4" opacity=".6"/></svg>',
        40,
        1.1,
    ),
    "snow": ('<svg viewBox="0 0 10 10"><circle cx="5" cy="5" r="4.6" fill="#fff" opacity=".85"/></svg>', 10, 0.16),
}
"""Each has its picture, its height in units, and how far it falls for each unit that is flown."""
_DROPS = 56


class _Strip(NamedTuple):
    """A strip is a picture that passes by, and comes round again every `period` pixels."""

    picture: pygame.Surface
    left: int
    top: int
    period: int
    pace: float


class Landscape:
    """This is one scenery, painted at one size.

    As a `backdrop` it leaves out the nearest layer and the large props, which would compete with a landmark.
    """

    def __init__(self, scenery: Scenery, size: tuple[int, int], backdrop: bool = False) -> None:
        self.palette, self._size, self._backdrop = Palette(scenery), size, backdrop
        self._scale = scale = max(0.05, min(size[1] / FIELD_HEIGHT, 1.7 * size[0] / FIELD_WIDTH))
        random = Random(scenery.region + scenery.stop)
        self._layers = [
            layer if layer.shape in ("waves", "peaks") else replace(layer, colour=self.palette.ground(layer.colour))
            for layer in self.palette.region.layers[: 3 if backdrop else 4]
        ]
        self._skylines = [Skyline(layer, random) for layer in self._layers]
        self._strips = list(self._clouds())
        for depth in range(len(self._layers)):
            picture, top = self._layer(depth)
            self._strips += _slices(picture, size[1] - top, _DEPTHS[depth].pace * scale)
        hidden = int(max(skyline.lowest for skyline in self._skylines) * scale) - 3
        self._sky = paint_sky(self.palette, size, max(1, size[1] - hidden))
        falling = _FALLING.get(scenery.weather)
        self._drop = art.render(falling[0], round(falling[1] * scale)) if falling else None
        self._fall = falling[2] if falling else 0.0
        self._drops = [(random.random(), random.random(), random.uniform(0.7, 1.3)) for _ in range(_DROPS)]

    def draw(self, surface: pygame.Surface, distance: float = 0.0) -> None:
        """Cover the surface with sky and land, as seen after flying `distance` units."""
        surface.blit(self._sky, (0, 0))
        width, in_view = surface.get_width(), []
        for picture, left, top, period, pace in self._strips:
            x = (left - round(distance * pace)) % period - period
            while x < width:
                if x + picture.width > 0:
                    in_view.append((picture, (x, top)))
                x += period
        surface.fblits(in_view)

    def draw_weather(self, surface: pygame.Surface, distance: float = 0.0) -> None:
        """Draw any rain or snow. It moves with `distance`, so it stands still whenever the land does."""
        if self._drop:
            (width, height), moved = self._size, distance * self._scale
            places = (
                ((x * width - 0.3 * moved * pace) % width, (y * height + self._fall * moved * pace) % height)
                for x, y, pace in self._drops
            )
            surface.fblits([(self._drop, place) for place in places])

    def _clouds(self) -> Iterator[_Strip]:
        (width, height), scale, sky = self._size, self._scale, self.palette.sky
        scenery = self.palette.scenery
        period = max(width, round(FIELD_WIDTH * scale)) + round(500 * scale)
        light = mix(
            sky[1], "#ffffff", 0.22 if scenery.light == "night" else 0.45 if scenery.weather == "rain" else 0.85
        )
        clouds = _CLOUDS + (_MORE_CLOUDS if scenery.weather in ("cloudy", "rain", "snow") else ())
        shift = Random(scenery.stop).random() if scenery.stop else 0
        for number, (across, down, size, pace) in enumerate(clouds):
            svg = art.source(f"land/cloud{int(number % 4 != 2)}", light=light, shade=mix(light, sky[0], 0.2))
            picture = art.packed(art.render(svg, round(size * scale)))
            yield _Strip(picture, round((across + shift) * period), round(down * height), period, pace * scale)

    def _layer(self, depth: int) -> tuple[pygame.Surface, int]:
        """Return the part of a layer that nearer ones do not always hide, and its top in pixels above the bottom."""
        skyline, scale, (_, size, haze) = self._skylines[depth], self._scale, _DEPTHS[depth]
        mist = 0.75 * haze if self.palette.scenery.weather == "mist" else 0
        top = math.ceil((skyline.top + max(_PROP_HEIGHTS.values()) * size) * scale)
        bottom = int(max((nearer.lowest for nearer in self._skylines[depth + 1 :]), default=0) * scale) - 3
        crest = math.ceil(skyline.top * scale) + 1
        land = art.render(self.palette.lit(skyline.svg(crest / scale, bottom / scale), mist), crest - bottom)
        # The last column may be only partly covered, which would show as a seam.
        picture = pygame.Surface((max(1, land.get_width() - 2), top - bottom), pygame.SRCALPHA)
        props = self._layers[depth].props
        if self._backdrop:
            props = {name: count for name, count in props.items() if _PROP_HEIGHTS[name] < _TALL_PROP and depth < 2}
        painted = cache(self.palette.picture)
        for name, x, height in _place_props(props, self._skylines[depth:], size):
            prop = painted(f"land/{name}", round(height * scale), haze + mist / 2)
            half = 0.4 * prop.get_width() / scale if name in _BUILDINGS else 0
            ground = min(skyline.height(x - half), skyline.height(x + half)) - 4 * size
            picture.blit(prop, prop.get_rect(midbottom=(round(x * scale), top - round(ground * scale))))
        picture.blit(land, (0, top - crest))
        return picture, top


def _slices(layer: pygame.Surface, top: int, pace: float) -> Iterator[_Strip]:
    """Narrow slices are read from memory in order, and only when in view, which saves a third of the time."""
    for left in range(0, layer.get_width(), _SLICE):
        part = layer.subsurface(layer.get_rect().clip(left, 0, _SLICE, layer.get_height()))
        used = part.get_bounding_rect()
        if used:
            yield _Strip(art.packed(part.subsurface(used).copy()), left + used.x, top + used.y, layer.get_width(), pace)


def _place_props(props: Mapping[str, int], skylines: list[Skyline], size: float) -> Iterator[tuple[str, float, float]]:
    """Yield each prop's name, place and height, on ground that no nearer layer hides and clear of the others."""
    skyline, random = skylines[0], Random(str(props))
    water = max((nearer.lowest for nearer in skylines[1:]), default=0)
    ground = {x: skyline.height(x) for x in range(120, WIDTH - 120, 6)} if props else {}
    free = [x for x, height in ground.items() if height > water + 14]
    for name, count in props.items():
        height = _PROP_HEIGHTS[name] * size
        for _ in range(count):
            if not free:
                return
            tries = 12 if _PROP_HEIGHTS[name] >= _TALL_PROP else 1
            x = max(random.choices(free, k=tries), key=ground.__getitem__)
            clear = 0.5 * height + 20 * size
            del free[bisect_left(free, x - clear) : bisect_right(free, x + clear)]
            yield name, x, height * _PROP_SIZES[int(random.random() * len(_PROP_SIZES))]
