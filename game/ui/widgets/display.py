"""This module defines the widgets that only show something."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import pygame

from game.ui import theme
from game.ui.layout import Element, Layout, Painter, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.theme import Colour

_SHORTEST_LINE = 10
"""Text reads badly when it is narrower than this many ems."""


@dataclass(frozen=True, eq=False, repr=False)
class Text(Widget):
    """This widget shows wrapped text."""

    text: str
    size: int = theme.BODY
    colour: Colour = theme.INK
    bold: bool = False
    centre: bool = False

    @property
    def style(self) -> TextStyle:
        return TextStyle(self.size, self.colour, self.bold)

    def least_width(self, pen: Pen) -> int:
        return min(pen.width(self.text, self.style), _SHORTEST_LINE * pen.em(self.style))

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        lines, step = layout.pen.wrap(self.text, self.style, area.width), layout.pen.line_height(self.style)
        top = area.top + max(0, area.height - step * len(lines)) // 2
        for number, line in enumerate(lines):
            rect = pygame.Rect(area.left, top + number * step, area.width, step)
            layout.add(Element(rect, partial(self._draw, line), spoken="" if number else self.text))
        return max(area.height, step * len(lines))

    def _draw(self, line: str, pen: Pen, rect: pygame.Rect) -> None:
        pen.write(line, self.style, **({"midtop": rect.midtop} if self.centre else {"topleft": rect.topleft}))


@dataclass(frozen=True, eq=False, repr=False)
class Heading(Text):
    """A heading names a section. A page's own title is larger."""

    size: int = 42
    colour: Colour = theme.RED
    bold: bool = True
    leads = True


_NOTICES = {
    "info": ("info", theme.BLUE, (226, 238, 243)),
    "good": ("chosen", theme.GREEN, (226, 240, 216)),
    "warning": ("warning", theme.AMBER, (253, 232, 178)),
    "star": ("star", theme.RED, (253, 232, 178)),
}


@dataclass(frozen=True, eq=False, repr=False)
class Notice(Widget):
    """A notice is a remark on a tinted ground, with an icon so that its colour is not the only cue."""

    text: str
    kind: Literal["info", "good", "warning", "star"] = "info"

    def least_width(self, pen: Pen) -> int:
        return Text(self.text).least_width(pen) + 3 * pen.line_height(TextStyle())

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        name, colour, tint = _NOTICES[self.kind]
        pad, side = layout.pen.px(20), layout.pen.line_height(TextStyle())
        words = pygame.Rect(area.left + 2 * pad + side, area.top + pad, area.width - 3 * pad - side, 0)
        height = layout.measure(Text(self.text), words.width) + 2 * pad
        first = len(layout.elements)
        ground = pygame.Rect(area.topleft, (area.width, height))
        layout.add(Element(ground, lambda pen, rect: pen.box(rect, tint), ground=True))
        corner = pygame.Rect(area.left + pad, words.top, side, side)
        layout.add(Element(corner, lambda pen, rect: pen.icon(name, side, colour, center=rect.center)))
        Text(self.text).place(layout, words)
        layout.group(slice(first, None))
        return height


@dataclass(frozen=True, eq=False, repr=False)
class Figure(Widget):
    """A figure is a large number above its name."""

    value: str
    label: str

    _LABEL = TextStyle(theme.SMALL)

    def least_width(self, pen: Pen) -> int:
        words = (pen.width(word, self._LABEL) for word in self.label.split(" "))
        return max(pen.width(self.value, self._number(pen)), *words) + pen.px(48)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        pen, room = layout.pen, area.width - 2 * layout.pen.px(16)
        height = (
            pen.height(self.value, self._number(pen), room) + pen.height(self.label, self._LABEL, room) + pen.px(32)
        )
        rect = pygame.Rect(area.topleft, (area.width, max(height, area.height)))
        return layout.add(Element(rect, self._draw, spoken=f"{self.value} {self.label}"))

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        pen.box(rect, theme.WHITE, theme.SAND)
        inner = rect.inflate(-2 * pen.px(16), -pen.px(20))
        inner.top = pen.paragraph(self.value, self._number(pen), inner, centre=True)
        pen.paragraph(self.label, self._LABEL, inner, centre=True)

    def _number(self, pen: Pen) -> TextStyle:
        """It is huge already, so it grows less than other text and leaves room for the rest."""
        return TextStyle(max(theme.HEADING, round(theme.HUGE / pen.text_scale)), theme.RED, True)


@dataclass(frozen=True, eq=False, repr=False)
class Picture(Widget):
    """A picture is drawn by `draw(pen, rect)`.

    Its size is in units, and it is never taller than the page can show at once.
    """

    draw: Painter
    height: float
    width: float = 480
    """The picture needs at least this width beside other widgets."""

    def least_width(self, pen: Pen) -> int:
        return pen.px(self.width)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        height = min(layout.pen.px(self.height), layout.tallest)
        return layout.add(Element(pygame.Rect(area.topleft, (area.width, height)), self.draw))


@dataclass(frozen=True, eq=False, repr=False)
class Progress(Widget):
    """This widget shows a bar that is filled to `fraction`."""

    fraction: float

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        return layout.add(Element(pygame.Rect(area.topleft, (area.width, layout.pen.px(36))), self.draw))

    def draw(self, pen: Pen, rect: pygame.Rect) -> None:
        pen.box(rect, theme.WHITE, theme.INK)
        bar = rect.inflate(-pen.px(12), -pen.px(12))
        bar.width = round(bar.width * min(1.0, max(0.0, self.fraction)))
        if bar.width:
            pen.box(bar, theme.BLUE)
