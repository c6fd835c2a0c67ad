"""This module defines a table whose rows may be pressed.

When its columns cannot fit, each row becomes a short paragraph.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import pygame

from game.ui import theme
from game.ui.layout import Column, Element, Layout, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.widgets.buttons import Button
from game.ui.widgets.display import Text

_HEAD, _CELL, _STRONG = TextStyle(theme.SMALL, theme.MUTED, True), TextStyle(34), TextStyle(34, bold=True)
_PAD = 20
_LONGEST_WORD = 9
"""A word longer than this many ems is split, so that it does not squeeze the other columns."""


@dataclass(frozen=True, eq=False, repr=False)
class Table(Widget):
    """A table shows rows of text under their headings."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    on_pick: Callable[[int], object] | None = None
    """This function is called with the index of the row that was pressed."""
    marked: int | None = None
    """This row stands out, in bold on gold."""

    def least_width(self, pen: Pen) -> int:
        return sum(self._column_widths(pen, whole=False))

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        pen, widths = layout.pen, self._fit(layout.pen, area.width)
        if widths is None:
            return Column(*map(self._paragraph, range(len(self.rows)))).place(layout, area)
        y, header = area.top, len(layout.elements)
        for index in (None, *range(len(self.rows))):
            pressable = index is not None and self.on_pick is not None
            height = max(pen.height(cell, self._style(index), room) for cell, room in self._cells(pen, index, widths))
            height = max(height + pen.px(16), pen.px(theme.TARGET) if pressable else 0)
            rect, draw = pygame.Rect(area.left, y, area.width, height), partial(self._draw, index, widths)
            spoken = "" if index is None else f"{self._row(index)[0]}. {self._detail(index)}"
            y += layout.add(Element(rect, draw, self._action(index), self._row(index)[0], spoken=spoken))
            y += pressable * pen.px(16)
        layout.group(slice(header, header + 2))  # never a header alone at the foot of a screenful
        return y - area.top

    def _row(self, index: int | None) -> list[str]:
        return [str(cell) for cell in (self.header if index is None else self.rows[index])]

    def _cells(self, pen: Pen, index: int | None, widths: list[int]) -> list[tuple[str, int]]:
        cells = zip(self._row(index), (width - 2 * pen.px(_PAD) for width in widths), strict=True)
        return [(pen.abridged(cell, self._style(index), room), room) for cell, room in cells]

    def _style(self, index: int | None) -> TextStyle:
        return _HEAD if index is None else _STRONG if index == self.marked else _CELL

    def _action(self, index: int | None) -> Callable[[], object] | None:
        return partial(self.on_pick, index) if self.on_pick and index is not None else None

    def _column_widths(self, pen: Pen, whole: bool) -> list[int]:
        """Return the width that each column needs for its longest cell, or only for its longest word."""
        widths = [0] * len(self.header)
        for index in (None, *range(len(self.rows))):
            style = self._style(index)
            for column, cell in enumerate(self._row(index)):
                word = min(max(pen.width(word, style) for word in cell.split(" ")), _LONGEST_WORD * pen.em(style))
                widths[column] = max(widths[column], pen.width(cell, style) if whole else word)
        return [width + 2 * pen.px(_PAD) for width in widths]

    def _fit(self, pen: Pen, room: int) -> list[int] | None:
        least, most = self._column_widths(pen, whole=False), self._column_widths(pen, whole=True)
        if sum(most) <= room:
            return [width + (room - sum(most)) // len(most) for width in most]
        if sum(least) > room:
            return None
        share = (room - sum(least)) / (sum(most) - sum(least))
        return [low + int(share * (high - low)) for low, high in zip(least, most, strict=True)]

    def _detail(self, index: int) -> str:
        """Return a row's cells after the first, each with its heading."""
        pairs = zip(self.header[1:], self._row(index)[1:], strict=True)
        return "\u00a0· ".join(f"{name}:\u00a0{cell}" if name else cell for name, cell in pairs if cell)

    def _paragraph(self, index: int) -> Widget:
        first, detail = self._row(index)[0], self._detail(index)
        if self.on_pick:
            return Button(first, self._action(index), detail=detail, left=True, chosen=index == self.marked)
        title = Text(f"{self.header[0]} {first}".strip(), bold=True)
        return Column(title, Text(detail, theme.SMALL, bold=index == self.marked), gap=0)

    def _draw(self, index: int | None, widths: list[int], pen: Pen, rect: pygame.Rect) -> None:
        if index is not None:
            stripe = theme.WHITE if self.on_pick else (theme.SAND, theme.PAPER)[index % 2]
            pen.box(rect, theme.GOLD if index == self.marked else stripe, theme.INK if self.on_pick else None, 12)
        x, style = rect.left + pen.px(_PAD), self._style(index)
        for cell, room in self._cells(pen, index, widths):
            pen.paragraph(cell, style, pygame.Rect(x, rect.centery - pen.height(cell, style, room) // 2, room, 0))
            x += room + 2 * pen.px(_PAD)
