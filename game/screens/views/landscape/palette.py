"""A palette changes a region's colours for the time of day and the weather."""

import re
from functools import lru_cache
from typing import NamedTuple

import pygame

from game.rules.journey import Light, Scenery, Weather, route
from game.ui import art
from game.ui.theme import paint

_COLOUR = re.compile("#[0-9a-f]{6}")
_LAMP = "#ffe49a"


@lru_cache(maxsize=1024)
def mix(first: str, second: str, share: float) -> str:
    """Return the colour that lies `share` of the way from the first to the second."""
    return paint(pygame.Color(first).lerp(second, share))


class _Tint(NamedTuple):
    """A tint moves the sky (top, middle, horizon) and the land towards its own colours, each by a share."""

    sky: tuple[str, str, str]
    sky_share: float
    land: str
    land_share: float


# Night is a bright moonlit blue, since rings and balloons must stand out from it for weak eyes.
_TINTS: dict[Light | Weather, _Tint] = {
    "dawn": _Tint(("#9fb0e0", "#f3cfd0", "#ffe6b8"), 0.8, "#e9b9b4", 0.16),
    "evening": _Tint(("#9a92c8", "#f4b995", "#ffd27e"), 0.88, "#d98c62", 0.24),
    "night": _Tint(("#5868b0", "#7186c6", "#a9b4dc"), 0.94, "#5d6cb0", 0.48),
    "cloudy": _Tint(("#a9bfd2", "#d5e0e6", "#eef0e8"), 0.35, "#c5ced4", 0.05),
    "rain": _Tint(("#93a5b8", "#bcc8d2", "#dbe1e0"), 0.8, "#9fb0bd", 0.2),
    "snow": _Tint(("#a3b4d2", "#c9d3e6", "#e8e9f2"), 0.4, "#eef3fa", 0.1),
    "mist": _Tint(("#c3cedd", "#e6e8ea", "#f6f3ea"), 0.3, "#eef0ee", 0.08),
}


class Palette:
    """This holds the colours of one scenery."""

    def __init__(self, scenery: Scenery) -> None:
        self.scenery, self.region = scenery, route().region(scenery.region)
        # The light comes last, so that a rainy night is still night.
        self._tints = [_TINTS[name] for name in (scenery.weather, scenery.light) if name in _TINTS]
        sky = list(self.region.sky)
        for tint in self._tints:
            sky = [mix(colour, towards, tint.sky_share) for colour, towards in zip(sky, tint.sky, strict=True)]
        self.sky = sky
        """These are the colours at the top, the middle and the horizon."""

    def lit(self, svg: str, haze: float = 0.0, tinted: float = 1.0) -> str:
        """Return SVG text as it looks through some `haze`, with this light's tint at the strength `tinted`."""
        return _COLOUR.sub(lambda match: self._lit(match[0], haze, tinted), svg)

    def ground(self, colour: str) -> str:
        """Return a colour of the ground, before it is lit. Snow lies on it."""
        return mix(colour, "#f4f7fc", 0.72) if self.scenery.weather == "snow" else colour

    def picture(self, name: str, height: int, haze: float = 0.0, tinted: float = 1.0) -> pygame.Surface:
        """Return assets/art/NAME.svg in this light. Its lamps and windows shine in the evening and at night."""
        svg = art.source(name, wall="#fffaea", dark="#4b4a55", leaf=self.region.leaf, roof=self.region.roof)
        glass = _LAMP if self.scenery.light in ("evening", "night") else self._lit("#6d87a0", haze, tinted)
        return art.render(self.lit(svg, haze, tinted).replace("{glass}", glass).replace("{lamp}", _LAMP), height)

    def _lit(self, colour: str, haze: float, tinted: float) -> str:
        for tint in self._tints:
            colour = mix(colour, tint.land, tinted * tint.land_share)
        return mix(colour, self.sky[1], haze)
