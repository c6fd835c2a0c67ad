"""This module draws one layer of land or water as SVG, so that its two ends join."""

import math
from bisect import bisect_right
from itertools import pairwise
from random import Random

from game.rules.journey import Layer
from game.screens.views.landscape.palette import mix

WIDTH = 2880
"""A layer repeats after this many units."""
_STEP = 8
_XS = range(0, WIDTH + 1, _STEP)

_Points = list[tuple[float, float]]


class Skyline:
    """Heights are measured up from the bottom of the picture."""

    def __init__(self, layer: Layer, random: Random) -> None:
        self._layer, self._random = layer, random
        self._foot, self._rise, self._bumps = layer.foot, layer.rise, layer.bumps
        self._details: list[str] = []
        shapes = {
            "hills": self._hills,
            "fields": self._fields,
            "waves": self._waves,
            "peaks": self._peaks,
            "mesas": self._mesas,
        }
        self._points = shapes[layer.shape]()
        self._xs, heights = zip(*self._points, strict=True)
        self.top, self.lowest = max(heights), min(heights)

    def height(self, x: float) -> float:
        after = bisect_right(self._xs, x % WIDTH)
        (left, start), (right, end) = self._points[after - 1 : after + 1]
        return start + (end - start) * (x % WIDTH - left) / (right - left)

    def svg(self, top: float, bottom: float) -> str:
        """Return the part between two heights as SVG."""
        colour = self._layer.colour
        outline = _path([(-9, self._points[0][1]), *self._points, (WIDTH + 9, self._points[-1][1])])
        return (
            f'<svg viewBox="0 {-top} {WIDTH} {top - bottom}">'
            f'<path d="{outline} V9 H-9Z" fill="{colour}"/>{"".join(self._details)}</svg>'
        )

    def _fill(self, points: _Points, towards: str, share: float) -> None:
        self._details.append(f'<path d="{_path(points)}Z" fill="{mix(self._layer.colour, towards, share)}"/>')

    def _rolling(self) -> _Points:
        parts = ((self._bumps, 1), (self._bumps - 1, 0.35), (2 * self._bumps + 1, 0.22))
        wave = [0.0] * len(_XS)
        for count, size in parts:
            phase = self._random.random()
            wave = [y + size * math.sin((count * x / WIDTH + phase) * math.tau) for x, y in zip(_XS, wave, strict=True)]
        low, high = min(wave), max(wave)
        return [(x, self._foot + self._rise * (y - low) / (high - low)) for x, y in zip(_XS, wave, strict=True)]

    def _hills(self) -> _Points:
        """Lit along the crest, where they face the sun."""
        points = self._rolling()
        ring = points[:-1]
        below = [(x, min(h, ring[(i - 7) % len(ring)][1] - 9)) for i, (x, h) in enumerate(points)]
        self._fill(points + below[::-1], "#fffbe0", 0.25)
        return points

    def _fields(self) -> _Points:
        """A patchwork that curves down the slope."""
        points = self._rolling()
        start = 0
        while (end := start + self._random.randint(9, 26)) < len(points) - 32:
            left, right = (
                [(points[i][0] + 240 * (n / 8) ** 0.7, points[i][1] - 22 * n) for n in range(9)] for i in (start, end)
            )
            shade = self._random.choice((("#fff6c0", 0.3), ("#fff6c0", 0.16), ("#2f5a3c", 0.11)))
            self._fill(points[start:end] + right + left[::-1], *shade)
            start = end + self._random.randint(6, 20)
        return points

    def _waves(self) -> _Points:
        glint = mix(self._layer.colour, "#ffffff", 0.45)
        for _ in range(70):
            x, height = self._random.uniform(9, WIDTH - 110), self._random.uniform(6, self._foot - 12)
            line = f"M{x:.0f} {-height:.0f}h{self._random.randint(24, 90)}"
            self._details.append(f'<path d="{line}" stroke="{glint}" stroke-width="3.5" stroke-linecap="round"/>')
        return [(x, self._foot + self._rise * (1 - abs(math.sin(x / WIDTH * math.pi * self._bumps)))) for x in _XS]

    def _plots(self) -> list[tuple[float, float]]:
        """The left and right of each mountain."""
        inner = [(n + self._random.uniform(-0.22, 0.22)) * WIDTH / self._bumps for n in range(1, self._bumps)]
        return list(pairwise([0, *inner, WIDTH]))

    def _peaks(self) -> _Points:
        points: _Points = [(0, self._foot)]
        for left, right in self._plots():
            x = left + (right - left) * self._random.uniform(0.4, 0.6)
            rise = self._rise * min(1, (right - left) / 560) * self._random.uniform(0.7, 1)
            top = self._foot + rise
            west, east = (x - (x - left) * 0.36, top - rise * 0.4), (x + (right - x) * 0.33, top - rise * 0.38)
            spine = [(x, top), (x - 16, top - rise * 0.22), (x + 10, top - rise * 0.46)]
            self._fill([(left, self._foot), west, *spine, (x - 40, self._foot), (x, 0), (left, 0)], "#33477a", 0.13)
            self._fill(
                [*spine[::-1], east, (east[0] - 30, east[1] + 14), (east[0] - 44, east[1] - 22)], "#ffffff", 0.95
            )
            self._fill([*spine[::-1], west, (west[0] + 36, west[1] + 12), (west[0] + 48, west[1] - 20)], "#ffffff", 0.6)
            points += [west, (x, top), east, (right, self._foot)]
        return points

    def _mesas(self) -> _Points:
        points: _Points = [(0, self._foot)]
        for left, right in self._plots():
            rise = self._rise * self._random.uniform(0.6, 1)
            middle, half = (left + right) / 2, (right - left) * self._random.uniform(0.07, 0.22)
            profile = ((135, 0), (70, 0.2), (26, 0.46), (18, 0.78), (6, 0.8), (0, 1))
            west, east = ([(middle + s * (half + out), self._foot + rise * up) for out, up in profile] for s in (-1, 1))
            self._fill([west[2], west[3], east[3], east[2]], "#fff0d0", 0.2)
            self._fill(west + [(x + half * 0.5 + 14, h) for x, h in west[:0:-1]], "#7a3a3a", 0.14)
            points += [*west, *east[::-1]]
        return [*points, (WIDTH, self._foot)]


def _path(points: _Points) -> str:
    return "M" + " ".join(f"{x:.1f} {-height:.1f}" for x, height in points)
