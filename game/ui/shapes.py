"""This module draws smooth-edged boxes and icons at any size."""

import io
import tomllib
from functools import cache, lru_cache

import pygame

from game.resources import resource
from game.ui.theme import Colour, paint

_LARGEST_KEPT_BOX = 100_000
"""A box of up to this many pixels is kept as a picture, which is quicker to draw than its fourteen parts."""


def box(
    surface: pygame.Surface, rect: pygame.Rect, fill: Colour, radius: int, border: Colour | None, edge: int
) -> None:
    """Draw a rounded box, with a border `edge` pixels wide if it has a colour for one."""
    if border and min(rect.size) > 0 and rect.width * rect.height <= _LARGEST_KEPT_BOX:
        surface.blit(_box_picture(rect.size, fill, radius, border, edge), rect)
    else:
        _draw_box(surface, rect, fill, radius, border, edge)


@lru_cache(maxsize=24)
def _box_picture(size: tuple[int, int], fill: Colour, radius: int, border: Colour, edge: int) -> pygame.Surface:
    picture = pygame.Surface(size, pygame.SRCALPHA)
    _draw_box(picture, picture.get_rect(), fill, radius, border, edge)
    return picture


def _draw_box(
    surface: pygame.Surface, rect: pygame.Rect, fill: Colour, radius: int, border: Colour | None, edge: int
) -> None:
    if border:
        rounded(surface, rect, border, radius)
        rect, radius = rect.inflate(-2 * edge, -2 * edge), radius - edge
    rounded(surface, rect, fill, radius)


def rounded(surface: pygame.Surface, rect: pygame.Rect, colour: Colour, radius: int) -> None:
    """Draw a box whose corners come from a smooth disc, because pygame's own rounded corners are jagged."""
    radius = max(0, min(radius, rect.width // 2, rect.height // 2))
    edge = pygame.Rect(rect.left + radius, rect.top, rect.width - 2 * radius, radius)
    for band in (edge, rect.inflate(0, -2 * radius), edge.move(0, rect.height - radius)):
        surface.fill(colour, band.clip(surface.get_clip()))
    if radius:
        disc = _disc(radius, colour)
        for x, from_x in ((rect.left, 0), (rect.right - radius, radius)):
            for y, from_y in ((rect.top, 0), (rect.bottom - radius, radius)):
                surface.blit(disc, (x, y), (from_x, from_y, radius, radius))


@lru_cache(maxsize=128)
def icon(name: str, side: int, colour: Colour) -> pygame.Surface:
    """Return one of the icons in assets/ui/icons.toml."""
    solid = name in _icons()["solid"]
    path = _icons()["solid" if solid else "line"][name]
    ink = paint(colour)
    stroke = f'stroke="{ink}" stroke-width="2.4" stroke-linecap="round" stroke-linejoin="round"'
    return _svg(f'<path d="{path}" fill="{ink if solid else "none"}" {stroke}/>', side)


@cache
def _icons() -> dict[str, dict[str, str]]:
    return tomllib.loads(resource("assets", "ui", "icons.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=128)
def _disc(radius: int, colour: Colour) -> pygame.Surface:
    return _svg(f'<circle cx="12" cy="12" r="12" fill="{paint(colour)}"/>', 2 * radius)


def _svg(body: str, side: int) -> pygame.Surface:
    side = max(1, side)
    document = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{side}" height="{side}" viewBox="0 0 24 24">{body}</svg>'
    )
    return pygame.image.load(io.BytesIO(document.encode()), "shape.svg")
