"""This module lays a page out on an air-mail card, in several screenfuls if it is too long to show at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pygame

from game.text import tr
from game.ui import appearance, shapes, theme
from game.ui.layout import Column, Element, Layout, Row, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.scene import Scene
from game.ui.widgets import Button

_MARGIN, _PAD, _STRIPE, _RAIL, _FOOT_GAP = 28, 52, 14, 120, 32
_FOOTER_SHARE = 0.36
"""Buttons that would take more of the card than this follow the text instead of staying in sight."""
_ONE_SIDED = 1240
"""A card is no wider than this for a player with a good side, so that little of it reaches the other."""
_ACROSS: dict[str | None, float] = {"left": 0.0, "right": 1.0}
_EDGE = appearance.ExactColour((255, 96, 0))


@dataclass(frozen=True)
class Content:
    """This record holds what a page asks its card to show, and the card's size and place."""

    body: Sequence[Widget | None]
    footer: Sequence[Widget | None]
    width: int
    least_height: int
    """The least height is in pixels."""
    anchor: tuple[float, float]
    """The anchor places the card in the room around it: (0, 0) is top left, and (0.5, 0.5) is the middle."""


class Card:
    """A card is a page's content, laid out for one window size and text size."""

    def __init__(self, pen: Pen, content: Content, open_scene: Callable[[Scene], None]) -> None:
        self._pen, self._pad = pen, pen.px(_PAD)
        room = pen.surface.get_rect().inflate(-2 * pen.px(_MARGIN), -2 * pen.px(_MARGIN))
        self._side = side = appearance.current().good_side
        width = min(room.width, pen.px((min(content.width, _ONE_SIDED) if side else content.width) * pen.text_scale))
        inner, tallest = width - 2 * self._pad, room.height - 2 * self._pad
        body, footer = Column(*content.body), Row(*content.footer)
        foot = Layout(pen, tallest, open_scene)
        foot_height = footer.place(foot, pygame.Rect(0, 0, inner, 0))
        if side == "left":  # The main button comes last, and belongs on the good side.
            foot.elements = [_moved(each, inner - each.rect.right - each.rect.left, 0) for each in foot.elements]
        if foot_height > _FOOTER_SHARE * tallest:
            body, foot_height, foot.elements = Column(body, footer), 0, []
        below = foot_height + pen.px(_FOOT_GAP) if foot_height else 0

        layout = Layout(pen, tallest - below, open_scene)
        self._length = body.place(layout, pygame.Rect(0, 0, inner, 0))
        if self._length > layout.tallest:
            layout.elements = []
            rail = pen.px(_RAIL + 28)
            self._length = body.place(layout, pygame.Rect(rail if side == "left" else 0, 0, inner - rail, 0))
        seen = min(max(self._length, content.least_height - below - 2 * self._pad), layout.tallest)

        self.rect = pygame.Rect(0, 0, width, seen + below + 2 * self._pad)
        self.rect.left = room.left + round(_ACROSS.get(side, content.anchor[0]) * (room.width - self.rect.width))
        self.rect.top = room.top + round(content.anchor[1] * (room.height - self.rect.height))
        self.view = pygame.Rect(self.rect.left + self._pad, self.rect.top + self._pad, inner, seen)
        self.body = layout.elements
        self.footer = [
            _moved(element, self.view.left, self.rect.bottom - self._pad - foot_height) for element in foot.elements
        ]
        self._tops = self._screenful_tops()

    @property
    def screenfuls(self) -> int:
        return len(self._tops)

    def screenful_of(self, element: Element) -> int:
        """Return the first screenful that shows an element of the body."""
        return next((screenful for screenful in range(self.screenfuls) if self._shows(screenful, element)), 0)

    def on_screenful(self, screenful: int) -> list[tuple[int, Element]]:
        """Return the body's elements on a screenful, each with its index and moved to its place in the window."""
        dx, dy = self.view.left, self.view.top - self._tops[screenful]
        return [
            (index, _moved(element, dx, dy))
            for index, element in enumerate(self.body)
            if self._shows(screenful, element)
        ]

    def rail(self, screenful: int, turn: Callable[[int], object]) -> list[Element]:
        """Return the large buttons that go to the previous and the next screenful."""
        if self.screenfuls == 1:
            return []
        pen, elements = self._pen, []
        counter = TextStyle(theme.SMALL, theme.MUTED, True)
        middle = pygame.Rect(0, 0, pen.px(_RAIL), 2 * pen.line_height(counter) + pen.px(24))
        middle.midright = self.view.midright
        if self._side == "left":
            middle.left = self.view.left
        for step, icon in ((-1, "up"), (1, "down")):
            rect = pygame.Rect(middle.left, self.view.top, middle.width, middle.top - self.view.top)
            rect.top = middle.bottom if step > 0 else rect.top
            action = partial(turn, step) if 0 <= screenful + step < self.screenfuls else None
            elements.append(Element(rect, Button("", action, icon=icon).draw, action, tr(f"ui.page_{icon}")))
        return [*elements, Element(middle, partial(_draw_counter, counter, screenful + 1, self.screenfuls))]

    def draw(self) -> None:
        pen = self._pen
        if not appearance.current().high_contrast:
            pen.box(self.rect.move(0, pen.px(6)).inflate(pen.px(4), pen.px(4)), theme.INK, radius=12)
        pen.surface.blit(stationery(self.rect.size, pen.px(_STRIPE)), self.rect)
        draw_neglected_edge(pen, self.rect)

    def _shows(self, screenful: int, element: Element) -> bool:
        top, bottom = self._tops[screenful], self._tops[screenful] + self.view.height
        if element.ground or element.rect.height > self.view.height:
            end = self._tops[screenful + 1] if screenful + 1 < self.screenfuls else bottom
            return element.rect.top < end - self._pen.px(24) and element.rect.bottom > top + self._pen.px(24)
        return top <= element.extent.top and element.extent.bottom <= bottom

    def _screenful_tops(self) -> list[int]:
        """Return where each screenful begins: at the first element that the one before could not show whole."""
        tops, height = [0], self.view.height
        while waiting := [m.extent.top for m in self.body if not m.ground and m.extent.bottom > tops[-1] + height]:
            tops.append(min(waiting) if min(waiting) > tops[-1] else tops[-1] + max(1, height * 3 // 4))
        return tops


def draw_neglected_edge(pen: Pen, area: pygame.Rect) -> None:
    """Draw a bright bar down the side that a player neglects, which shows how far there is to look."""
    if side := appearance.current().good_side:
        width = pen.px(_STRIPE + 8)
        pen.fill(_EDGE, (area.left if side == "right" else area.right - width, area.top, width, area.height))


def _moved(element: Element, dx: int, dy: int) -> Element:
    return replace(element, rect=element.rect.move(dx, dy))


def _draw_counter(style: TextStyle, screenful: int, screenfuls: int, pen: Pen, rect: pygame.Rect) -> None:
    """Draw the screenful's number as a fraction, which fits beside the body at any text size."""
    pen.write(str(screenful), style, midbottom=(rect.centerx, rect.centery - pen.px(2)))
    pen.write(str(screenfuls), style, midtop=(rect.centerx, rect.centery + pen.px(2)))
    rule = pygame.Rect(0, 0, rect.width // 2, pen.px(3))
    rule.center = rect.center
    pen.fill(theme.MUTED, rule)


@appearance.cached(maxsize=2)
def stationery(size: tuple[int, int], stripe: int) -> pygame.Surface:
    """Return cream paper with the slanted red and blue border of an air-mail envelope.

    In high contrast it is black, with a plain line around it.
    """
    paper = pygame.Surface(size)
    if appearance.current().high_contrast:
        pygame.draw.rect(paper, appearance.shown(theme.LINE), paper.get_rect(), max(1, stripe // 3))
        return paper
    paper.fill(theme.PAPER)
    height, pitch = size[1], 6 * stripe
    for number, x in enumerate(range(0, size[0] + height, pitch)):
        corners = [(x, 0), (x + 0.6 * pitch, 0), (x + 0.6 * pitch - height, height), (x - height, height)]
        pygame.draw.polygon(paper, (theme.RED, theme.BLUE)[number % 2], corners)
    shapes.rounded(paper, paper.get_rect().inflate(-2 * stripe, -2 * stripe), theme.PAPER, 0)
    return paper
