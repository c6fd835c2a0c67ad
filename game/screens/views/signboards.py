"""This module draws boards, ticks and crosses for the views of the games that go trial by trial."""

import pygame

from game.ui import art, shapes, theme
from game.ui.appearance import readable, shown
from game.ui.pen import Pen, TextStyle
from game.ui.theme import Colour


def tones(base: Colour) -> dict[str, Colour]:
    """Return a colour as it is, in the light and in the shade."""
    light, dark = pygame.Color(base).lerp("white", 0.42), pygame.Color(base).lerp((10, 14, 30), 0.38)
    return {"base": base, "light": (light.r, light.g, light.b), "dark": (dark.r, dark.g, dark.b)}


def fitted(pen: Pen, text: str, style: TextStyle, room: int) -> TextStyle:
    """Return `style`, made smaller if `text` would not go into `room` pixels, as a translation might not."""
    width = pen.width(text, style)
    return style if width <= room else style._replace(size=max(1, style.size * room // width))


def board(pen: Pen, rect: pygame.Rect, fill: Colour = theme.PAPER, edge: Colour = theme.INK) -> None:
    """Draw a painted board with a broad edge."""
    shapes.box(pen.surface, rect, shown(fill), pen.px(24), shown(edge), pen.px(6))


def mark(right: bool, height: int) -> pygame.Surface:
    """Return a tick on a disc or a cross on a square."""
    return readable(art.sprite("right" if right else "wrong", height))
