"""This module defines how widgets place elements in a layout. A page draws the elements and sends presses to them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import pygame

from game.ui.pen import Pen
from game.ui.scene import Scene
from game.ui.theme import GAP

Painter = Callable[[Pen, pygame.Rect], object]


@dataclass(frozen=True)
class Element:
    """An element is something that is shown whole or not at all, such as a button or one line of text."""

    rect: pygame.Rect
    draw: Painter
    action: Callable[[], object] | None = None
    name: str = ""
    """The focus finds the element again by these words after a rebuild."""
    preferred: bool = False
    """It has the focus when its page opens."""
    ground: bool = False
    """It lies behind other elements, and may be cut where the page turns."""
    group: pygame.Rect | None = None
    """This larger area should be on the same screenful as the element."""
    spoken: str = ""
    """These words are read aloud: with the page, or for something that can be pressed, when it has the focus."""

    @property
    def extent(self) -> pygame.Rect:
        return self.group or self.rect


@dataclass
class Layout:
    """A layout collects the elements that widgets place."""

    pen: Pen
    tallest: int
    """This height can be seen at once."""
    open: Callable[[Scene], None]
    elements: list[Element] = field(default_factory=list)

    def add(self, element: Element) -> int:
        self.elements.append(element)
        return element.rect.height

    def group(self, elements: slice) -> None:
        """Keep these elements on one screenful, if they fit on one."""
        if extents := [element.extent for element in self.elements[elements]]:
            whole = extents[0].unionall(extents[1:])
            if whole.height <= self.tallest:
                self.elements[elements] = [replace(element, group=whole) for element in self.elements[elements]]

    def reword(self, elements: slice, words: Callable[[Element], str]) -> None:
        """Change what is read aloud of these elements."""
        self.elements[elements] = [replace(element, spoken=words(element)) for element in self.elements[elements]]

    def measure(self, widget: "Widget", width: int) -> int:
        return widget.place(replace(self, elements=[]), pygame.Rect(0, 0, width, 0))


class Widget:
    """A widget is a part of a page that knows how to lay itself out."""

    leads = False
    """The widget introduces the next one, and must not be left alone at the foot of a screenful."""

    def least_width(self, pen: Pen) -> int:
        """Return the width below which the widget needs a line to itself."""
        return 0

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        """Add elements from the top of `area`, and return the height used. `area.height` is a height to fill, or 0."""
        raise NotImplementedError


def present(widgets: Iterable[Widget | None]) -> list[Widget]:
    return [widget for widget in widgets if widget is not None]


class Column(Widget):
    """A column places widgets one above another. None is skipped, so that a widget can be conditional."""

    def __init__(self, *widgets: Widget | None, gap: int = GAP) -> None:
        self._widgets, self._gap = present(widgets), gap

    def least_width(self, pen: Pen) -> int:
        return max((widget.least_width(pen) for widget in self._widgets), default=0)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        gap, y = layout.pen.px(self._gap), area.top
        leader = None
        for widget in self._widgets:
            first = len(layout.elements)
            y += widget.place(layout, pygame.Rect(area.left, y, area.width, 0)) + gap
            if leader is not None:
                layout.group(slice(leader, first + 1))
            leader = first if widget.leads else None
        return max(0, y - gap - area.top)


class Row(Widget):
    """A row places widgets side by side, as equal in width as their words allow, and on more lines if need be."""

    def __init__(self, *widgets: Widget | None, columns: int | None = None, gap: int = GAP) -> None:
        """With `columns`, the row is a grid of that many columns at most."""
        self._widgets, self._columns, self._gap = present(widgets), columns, gap

    def least_width(self, pen: Pen) -> int:
        return Column(*self._widgets).least_width(pen)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        if not self._widgets:
            return 0
        gap, y = layout.pen.px(self._gap), area.top
        widths = self._widths(layout.pen, area.width, gap)
        for start in range(0, len(self._widgets), len(widths)):
            line = list(zip(self._widgets[start:], widths, strict=False))
            height, x = max(layout.measure(widget, width) for widget, width in line), area.left
            for widget, width in line:
                widget.place(layout, pygame.Rect(x, y, width, height))
                x += width + gap
            y += height + gap
        return y - gap - area.top

    def _widths(self, pen: Pen, room: int, gap: int) -> list[int]:
        least = [widget.least_width(pen) for widget in self._widgets]
        count = max(1, min(self._columns or len(least), (room + gap) // (max(least) + gap)))
        if not self._columns:
            spare = room - sum(least) - gap * (len(least) - 1)
            if count < len(least) and spare >= 0:
                return [width + spare // len(least) for width in least]
            lines = -(-len(least) // count)
            count = -(-len(least) // lines)  # the lines come out even
        return [(room + gap) // count - gap] * count
