"""This module shows the rules that Grab-Drag-Drop adds at higher levels, each by one example without a time limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pygame

from game.rules.grab.trial import COLOURS, PATTERNS, Item, Trial
from game.screens.views.grab import objects
from game.screens.views.grab.signs import draw_request, request_words
from game.text import tr
from game.ui import art, theme
from game.ui.layout import Element, Layout, Row, Widget
from game.ui.pen import Pen

_BOARD_HEIGHT, _BOARD_WIDTH, _OBJECT_HEIGHT = 130, 900, 190


def example_of(rule: str, colour_safe: bool) -> Trial | None:
    """Return a trial that someone who ignores the rule would get wrong, or None if the rule is not one of choosing."""
    first, _, second, _ = PATTERNS if colour_safe else COLOURS
    if rule == "shapes":
        return Trial((Item(first, "cube"), Item(second, "cone"), Item(first, "cone")), 2, first, 1, 0)
    if rule == "ink":
        return Trial((Item(second, "cube"), Item(first, "cube")), 1, second, 1, 0)
    return None


def example_widgets(trial: Trial, on_choose: Callable[[bool], object]) -> list[Widget]:
    """Return the request above the objects. `on_choose` is told whether the right one was pressed."""
    shelf = [_Object(item, partial(on_choose, item == trial.wanted)) for item in trial.items]
    return [_Request(trial), Row(*shelf)]


def draw_moving_box(pen: Pen, rect: pygame.Rect, seconds: float) -> None:
    """Draw the box sliding to and fro between two arrows, with an object that is carried along above it."""
    x = rect.centerx + math.sin(seconds) * rect.width / 5
    for part in objects.box(360, rect.height // 2):
        pen.surface.blit(part, part.get_rect(midbottom=(x, rect.bottom)))
    art.put(pen.surface, objects.solid("cube", "blue", rect.height * 2 // 5), (x, rect.top + rect.height / 4))
    art.put(pen.surface, art.sprite("grab/hand_closed", rect.height // 4), (x, rect.top + rect.height / 3))
    for icon, side in (("back", -1), ("next", 1)):
        middle = (rect.centerx + side * rect.width * 0.44, rect.bottom - rect.height / 5)
        pen.icon(icon, rect.height // 4, theme.INK, center=middle)


@dataclass(frozen=True)
class _Request(Widget):
    """This widget shows a request on its board, as the game does."""

    trial: Trial
    leads = True

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        grown = (1 + layout.pen.text_scale) / 2
        rect = pygame.Rect(
            0, 0, min(area.width, layout.pen.px(_BOARD_WIDTH * grown)), layout.pen.px(_BOARD_HEIGHT * grown)
        )
        rect.midtop = area.midtop
        spoken = tr("teaching.try.request", request=request_words(self.trial.wanted))
        return layout.add(Element(rect, self._draw, spoken=spoken))

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        draw_request(pen, rect, request_words(self.trial.wanted), self.trial.ink, self.trial.ink in PATTERNS)


@dataclass(frozen=True)
class _Object(Widget):
    """This widget is an object that can be pressed."""

    item: Item
    action: Callable[[], object]

    def least_width(self, pen: Pen) -> int:
        return pen.px(_OBJECT_HEIGHT)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        rect = pygame.Rect(area.topleft, (area.width, layout.pen.px(_OBJECT_HEIGHT)))
        return layout.add(Element(rect, self._draw, self.action, request_words(self.item)))

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        pen.box(rect, theme.WHITE, theme.INK)
        art.put(pen.surface, objects.solid(self.item.shape, self.item.look, rect.height * 7 // 8), rect.center)
