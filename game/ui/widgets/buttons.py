"""This module defines the button, from which everything that can be pressed is made."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import pygame

from game.text import tr
from game.ui import theme
from game.ui.layout import Element, Layout, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.theme import Colour

_PAD_ACROSS, _PAD_DOWN, _ICON_GAP = 22, 12, 16


@dataclass(frozen=True, eq=False, repr=False)
class Button(Widget):
    """A button calls its action when it is pressed."""

    label: str
    action: Callable[[], object] | None
    """None shows the button as unavailable."""
    _: KW_ONLY
    primary: bool = False
    """The primary button is what most people want next. It stands out, and has the focus at first."""
    icon: str | None = None
    detail: str = ""
    """The detail is a smaller second line."""
    size: int = theme.BODY
    chosen: bool = False
    left: bool = False
    """The words start at the left edge, as in a list."""
    name: str = ""
    """The button goes by this name when its label is empty or changes."""
    spoken: str = ""
    """These words are read aloud in place of its own."""

    def least_width(self, pen: Pen) -> int:
        label, detail = self._styles()
        words = max(pen.width(self.label, label), min(pen.width(self.detail, detail), 12 * pen.em(detail)))
        return max(pen.px(theme.TARGET), words + self._icon_room(pen) + 2 * pen.px(_PAD_ACROSS))

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        pen = layout.pen
        height = self._words_height(pen, area.width) + 2 * pen.px(_PAD_DOWN * self.size / theme.BODY)
        rect = pygame.Rect(area.topleft, (area.width, max(height, pen.px(theme.TARGET), area.height)))
        name = self.name or self.label
        return layout.add(Element(rect, self.draw, self.action, name, self.primary, spoken=self._spoken()))

    def draw(self, pen: Pen, rect: pygame.Rect) -> None:
        fill, border, ink = self._colours()
        pen.box(rect, fill, border)
        label, detail = self._styles()
        room, icon_room = self._room(pen, rect.width), self._icon_room(pen)
        lines = [(line, label) for line in pen.wrap(pen.abridged(self.label, label, room), label, room)]
        lines += [(line, detail) for line in pen.wrap(self.detail, detail, room)] if self.detail else []
        widest = max(pen.width(*line) for line in lines)
        x = rect.left + pen.px(_PAD_ACROSS) if self.left else rect.centerx - (widest + icon_room) // 2
        if self.icon:
            pen.icon(self.icon, self._icon_side(pen), ink, midleft=(x, rect.centery))
        x, y = x + icon_room, rect.centery - sum(pen.line_height(style) for _, style in lines) // 2
        for line, style in lines:
            anchor = {"topleft": (x, y)} if self.left or self.icon else {"midtop": (rect.centerx, y)}
            y = pen.write(line, style, **anchor).bottom

    def _spoken(self) -> str:
        if self.action is None or self.spoken:
            return self.spoken
        words = self.name if self.label in self.name else self.label
        if self.name and self.label not in self.name:
            words = tr("speech.labelled", label=self.name, words=self.label)
        words = tr("speech.chosen" if self.chosen and self.icon else "speech.button", words=words)
        return f"{words}. {self.detail}" if self.detail else words

    def _colours(self) -> tuple[Colour, Colour, Colour]:
        """Return the colours of the fill, the border and the text."""
        if self.action is None:
            return theme.PAPER, theme.SAND, theme.MUTED
        if self.primary:
            return theme.RED, theme.RED, theme.WHITE
        return (theme.BLUE, theme.INK, theme.WHITE) if self.chosen else (theme.WHITE, theme.INK, theme.INK)

    def _styles(self) -> tuple[TextStyle, TextStyle]:
        ink = self._colours()[2]
        return TextStyle(self.size, ink, self.action is not None), TextStyle(theme.SMALL, ink)

    def _icon_side(self, pen: Pen) -> int:
        return round(1.1 * pen.em(TextStyle(self.size)))

    def _icon_room(self, pen: Pen) -> int:
        return self._icon_side(pen) + (pen.px(_ICON_GAP) if self.label else 0) if self.icon else 0

    def _room(self, pen: Pen, width: int) -> int:
        return width - self._icon_room(pen) - 2 * pen.px(_PAD_ACROSS)

    def _words_height(self, pen: Pen, width: int) -> int:
        (label, detail), room = self._styles(), self._room(pen, width)
        below = pen.height(self.detail, detail, room) if self.detail else 0
        return pen.height(pen.abridged(self.label, label, room), label, room) + below
