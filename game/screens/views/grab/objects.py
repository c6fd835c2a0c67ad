"""This module draws the four solids in each colour and pattern, and the box."""

from functools import lru_cache

import pygame

from game.screens.views.signboards import tones
from game.ui import art, theme
from game.ui.theme import Colour, paint

BOARD: Colour = (6, 8, 14)
"""The board is nearly black, since only then does an ink that still looks red reach a contrast of 7:1."""
PAINTS: dict[str, Colour] = {
    "red": (222, 40, 36),
    "green": (36, 160, 62),
    "blue": (36, 100, 228),
    "yellow": (255, 214, 30),
    # After Okabe and Ito's palette for colour-blind readers. The pattern alone is enough.
    "striped": (238, 140, 20),
    "checked": (86, 180, 233),
    "spotted": (244, 232, 80),
    "plain": (226, 226, 230),
}
INKS: dict[str, Colour] = {
    **PAINTS,
    "red": (255, 106, 92),
    "green": (70, 214, 96),
    "blue": (92, 160, 255),
    "yellow": (255, 226, 50),
}
_MARKS = {
    "striped": '<path d="M{x} {y}m0 40l40 -40h-18l-22 22zm40 0v-18l-18 18z"/>',
    "checked": '<path d="M{x} {y}h20v40h20v-20h-40z"/>',
    "spotted": '<g transform="translate({x} {y})"><circle cx="10" cy="10" r="7"/><circle cx="30" cy="30" r="7"/></g>',
}
BOX_HEIGHT = 220
_FLAP = 44


@lru_cache(maxsize=64)
def solid(shape: str, look: str, height: int) -> pygame.Surface:
    picture = art.render(art.source(f"grab/{shape}", **tones(PAINTS[look])), height)
    if look in _MARKS:
        picture.blit(_pattern(look, height), (0, 0), special_flags=pygame.BLEND_RGB_MULT)
    return picture


@lru_cache(maxsize=8)
def swatch(look: str, size: tuple[int, int], tile: int) -> pygame.Surface:
    """Return a strip of a pattern, which takes the place of the ink in the colour-safe form."""
    picture = pygame.Surface(size)
    picture.fill(PAINTS[look])
    if look in _MARKS:
        picture.blit(_pattern(look, tile), (0, 0), special_flags=pygame.BLEND_RGB_MULT)
    return picture


@lru_cache(maxsize=8)
def _pattern(look: str, height: int) -> pygame.Surface:
    marks = "".join(_MARKS[look].format(x=x, y=y) for x in range(0, 200, 40) for y in range(0, 200, 40))
    svg = f'<svg viewBox="0 0 200 200"><rect width="200" height="200" fill="#fff"/><g fill="#484c64">{marks}</g></svg>'
    return art.render(svg, height)


@lru_cache(maxsize=8)
def box(width: int, height: int) -> tuple[pygame.Surface, pygame.Surface]:
    """Return the back and the front of an open carton, `width` units wide. What falls in is drawn between them."""
    left, right, middle = _FLAP, _FLAP + width, _FLAP + width / 2
    start = (
        f'<svg viewBox="0 0 {width + 2 * _FLAP} {BOX_HEIGHT}">'
        f'<g stroke="{paint(theme.INK)}" stroke-width="4" stroke-linejoin="round">'
    )
    back = (
        f'<path d="M{left + 26} 34l-8 -30H{right - 18}l-8 30z" fill="#d8ac6c"/>'
        f'<path d="M{left} 72l26 -38H{right - 26}l26 38z" fill="#5a3a1c"/>'
        f'<path d="M{left} 72l26 -38l-38 -22l-29 36zM{right} 72l-26 -38l38 -22l29 36z" fill="#e8c488"/>'
    )
    chevrons = "".join(
        f'<path d="M{x} 203l14 -22h20l-14 22z" fill="{paint(theme.BLUE if index % 2 else theme.RED)}" stroke="none"/>'
        for index, x in enumerate(range(left + 6, right - 34, 34))
    )
    front = (
        f'<rect x="{left}" y="72" width="{width}" height="145" rx="4" fill="#d8a862"/>'
        f'<path d="M{left + 2} 74H{right - 2}v10H{left + 2}z" fill="#ecc88c" stroke="none"/>'
        f'<path d="M{left + 2} 178H{right - 2}v28H{left + 2}z" fill="{paint(theme.PAPER)}" stroke="none"/>{chevrons}'
        f'<circle cx="{middle}" cy="128" r="36" fill="{paint(theme.PAPER)}"/>'
        f'<path d="M{middle - 8} 106h16v20h14l-22 25l-22 -25h14z" fill="{paint(theme.INK)}" stroke="none"/>'
    )
    behind, before = (art.packed(art.render(f"{start}{part}</g></svg>", height)) for part in (back, front))
    return behind, before
