"""This module draws in the theme's units on a surface of any size."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pygame
from pygame.typing import RectLike

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH
from game.ui import lettering, shapes
from game.ui.appearance import current, readable, shown
from game.ui.theme import BODY, INK, Colour

_MOST_LINES = 4


class TextStyle(NamedTuple):
    """A text style is a size, a colour and a weight. Its size is in units, before the player's text scale."""

    size: int = BODY
    colour: Colour = INK
    bold: bool = False


@dataclass(frozen=True)
class Pen:
    """A pen draws text, boxes and icons on a surface. Rectangles are in pixels, and `px` converts units."""

    surface: pygame.Surface
    text_scale: float = 1.0

    @cached_property
    def unit(self) -> float:
        width, height = self.surface.get_size()
        return min(width / FIELD_WIDTH, height / FIELD_HEIGHT)

    def px(self, units: float) -> int:
        return max(1, round(units * self.unit))

    def em(self, style: TextStyle) -> int:
        """Return the text's size in pixels, rounded up so that it is never smaller than promised."""
        return math.ceil(style.size * self.text_scale * self.unit - 1e-9)

    def line_height(self, style: TextStyle) -> int:
        return lettering.line_height(self.em(style))

    def width(self, text: str, style: TextStyle) -> int:
        return max(lettering.width(line, self.em(style), style.bold) for line in text.split("\n"))

    def wrap(self, text: str, style: TextStyle, room: int) -> tuple[str, ...]:
        return lettering.wrap(text, self.em(style), style.bold, room)

    def abridged(self, text: str, style: TextStyle, room: int) -> str:
        """Shorten a text that must fit on one screenful. The ends stay, since they tell names apart."""
        lines = self.wrap(text, style, room)
        return text if len(lines) <= _MOST_LINES else "\n".join([*lines[: _MOST_LINES - 2], "…", lines[-1]])

    def height(self, text: str, style: TextStyle, room: int) -> int:
        return len(self.wrap(text, style, room)) * self.line_height(style)

    def write(self, text: str, style: TextStyle, **anchor: Any) -> pygame.Rect:
        """Write one line, placed as by `get_rect`: `center=(x, y)` or `midleft=...`."""
        image = lettering.render(text, self.em(style), style.bold, shown(style.colour))
        rect = image.get_rect(**anchor)
        self.surface.blit(readable(image), rect)
        return rect

    def paragraph(self, text: str, style: TextStyle, rect: pygame.Rect, centre: bool = False) -> int:
        """Write wrapped text from the top of `rect`, and return the y below it."""
        y = rect.top
        for line in self.wrap(text, style, rect.width):
            anchor = {"midtop": (rect.centerx, y)} if centre else {"topleft": (rect.left, y)}
            y = self.write(line, style, **anchor).bottom
        return y

    def box(self, rect: pygame.Rect, fill: Colour, border: Colour | None = None, radius: float = 18) -> None:
        edge = self.px(4 if current().high_contrast else 3)
        shapes.box(self.surface, rect, shown(fill), self.px(radius), border and shown(border), edge)

    def fill(self, colour: Colour, rect: RectLike | None = None) -> None:
        """Fill a rectangle, or the whole surface. Unlike the surface's own `fill`, this follows high contrast."""
        self.surface.fill(shown(colour), rect)

    def icon(self, name: str, side: int, colour: Colour, **anchor: Any) -> pygame.Rect:
        image = shapes.icon(name, side, shown(colour))
        rect = image.get_rect(**anchor)
        self.surface.blit(readable(image), rect)
        return rect
