"""Lettering and painted boards for the views of the games that go trial by trial. All are drawn once and kept."""

from functools import lru_cache

import pygame

from game.ui import art, theme
from game.ui.theme import Colour


def tones(base: Colour) -> dict[str, Colour]:
    """A colour as it is, in the light and in the shade."""
    light, dark = pygame.Color(base).lerp("white", 0.42), pygame.Color(base).lerp((10, 14, 30), 0.42)
    return {"base": base, "light": (light.r, light.g, light.b), "dark": (dark.r, dark.g, dark.b)}


def paint(colour: Colour) -> str:
    """A colour as SVG writes it."""
    return "#{:02x}{:02x}{:02x}".format(*colour)


@lru_cache(maxsize=128)
def lettering(text: str, px: int, colour: Colour, width: int, wrap: bool = False) -> pygame.Surface:
    """Bold, centred text, wrapped if it may be. What is still too wide, as a translation might be, is set smaller."""
    font = theme.font(px, True, text)
    widest = max(font.size(part)[0] for part in (text.split() if wrap else [text]))
    if widest > width and px > 1:
        return lettering(text, min(px - 1, px * width // widest), colour, width, wrap)
    align, font.align = font.align, pygame.FONT_CENTER
    picture = font.render(text, True, colour, wraplength=width if wrap else 0)
    font.align = align
    return picture


@lru_cache(maxsize=24)
def board(size: tuple[int, int], unit: float, fill: Colour = theme.PAPER, edge: Colour = theme.INK) -> pygame.Surface:
    """A board with rounded corners and a painted edge. `unit` is the pixels to a field unit."""
    (width, height), rim = size, 6 * unit
    svg = (
        f'<svg viewBox="0 0 {width} {height}"><rect x="{rim / 2}" y="{rim / 2}" width="{width - rim}" '
        f'height="{height - rim}" rx="{22 * unit}" fill="{paint(fill)}" stroke="{paint(edge)}" stroke-width="{rim}"/></svg>'
    )
    return art.packed(art.render(svg, height))


def centred(surface: pygame.Surface, picture: pygame.Surface, centre: tuple[float, float]) -> pygame.Rect:
    return surface.blit(picture, picture.get_rect(center=centre))


def stacked(surface: pygame.Surface, pictures: list[pygame.Surface], centre: tuple[int, int]) -> None:
    """Draws `pictures` one under another."""
    top = centre[1] - sum(picture.height for picture in pictures) // 2
    for picture in pictures:
        surface.blit(picture, picture.get_rect(midtop=(centre[0], top)))
        top += picture.height


def mark(right: bool, height: int) -> pygame.Surface:
    """A tick on a disc or a cross on a square."""
    return art.sprite("right" if right else "wrong", height)
