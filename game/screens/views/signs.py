"""Words on a cream plate, readable over any scenery."""

from functools import lru_cache

import pygame

from game.ui import art, theme


@lru_cache(maxsize=16)
def plate(size: tuple[int, int], radius: int) -> pygame.Surface:
    width, height = size
    line = max(1, radius / 8)
    shape = f'x="{line}" y="{line}" width="{width - 2 * line}" height="{height - 2 * line}" rx="{radius}"'
    paint = f'fill="rgb{theme.PAPER}" stroke="rgb{theme.INK}" stroke-width="{line}"'
    return art.render(f'<svg viewBox="0 0 {width} {height}"><rect {shape} {paint}/></svg>', height)


@lru_cache(maxsize=16)
def words(text: str, px: int, width: int = 0) -> pygame.Surface:
    """Bold ink, wrapped to `width` pixels if that is given."""
    picture = theme.font(px, True, text).render(text, True, theme.INK, wraplength=max(0, width))
    return picture.subsurface((0, 0, max(1, picture.get_bounding_rect().right), picture.get_height()))


@lru_cache(maxsize=8)
def sign(text: str, px: int, width: int) -> pygame.Surface:
    """`text` on a plate no wider than `width` pixels."""
    lines = words(text, px, max(px, width - px))
    picture = plate((lines.get_width() + px, lines.get_height() + px * 2 // 3), px // 2).copy()
    picture.blit(lines, lines.get_rect(center=picture.get_rect().center))
    return picture
