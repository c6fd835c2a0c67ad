"""This module defines the tile, with which something is picked from its picture."""

from collections.abc import Callable
from dataclasses import dataclass

import pygame

from game.ui import theme
from game.ui.layout import Element, Layout, Widget
from game.ui.pen import Pen, TextStyle

_CAPTION = TextStyle(theme.SMALL, bold=True)


@dataclass(frozen=True, eq=False, repr=False)
class Tile(Widget):
    """A tile is a picture above its caption. `picture` is given a height in pixels, and None leaves it blank."""

    caption: str
    picture: Callable[[int], pygame.Surface] | None
    height: int
    action: Callable[[], object] | None = None
    chosen: bool = False
    shape: float = 16 / 9
    """The picture is at most this many times as wide as it is high."""

    def least_width(self, pen: Pen) -> int:
        return max(pen.px(260), *(pen.width(word, _CAPTION) + pen.px(40) for word in self.caption.split()))

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        pen = layout.pen
        caption = pen.height(self.caption, _CAPTION, area.width - pen.px(24))
        height = max(area.height, min(layout.tallest, pen.px(self.height + 24) + caption))
        return layout.add(
            Element(pygame.Rect(area.topleft, (area.width, height)), self._draw, self.action, self.caption)
        )

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        pen.box(rect, theme.GOLD if self.chosen else theme.WHITE, theme.INK if self.action else theme.LINE, radius=12)
        inner = rect.inflate(-pen.px(24), -pen.px(20))
        room = inner.height - pen.height(self.caption, _CAPTION, rect.width - pen.px(24))
        frame = pygame.Rect(inner.topleft, (inner.width, max(1, min(room, pen.px(self.height)))))
        if self.picture:
            picture = self.picture(max(1, min(frame.height, int(frame.width / self.shape))))
            pen.surface.blit(picture, picture.get_rect(center=frame.center))
        else:
            pen.fill(theme.SAND, frame)
            pen.icon("flag", min(frame.height, pen.px(72)), theme.LINE, center=frame.center)
        if self.chosen:
            pen.icon("chosen", pen.px(52), theme.GREEN, topleft=frame.topleft)
        caption = pygame.Rect(inner.left, frame.bottom + pen.px(4), rect.width - pen.px(24), 0)
        pen.paragraph(self.caption, _CAPTION, caption, centre=True)
