"""Shows the rests between flights."""

from collections.abc import Sequence
from functools import partial

import pygame

from game.rules.journey import plain_scenery
from game.screens.journey.words import region_name
from game.screens.session.base import BlockPage
from game.screens.session.pace import pace_answers
from game.screens.sky import show_place
from game.screens.views.biplane import biplane
from game.text import tr
from game.ui import theme
from game.ui.pen import Pen
from game.ui.widgets import Button, Heading, Picture, Text, Widget


class LegRest(BlockPage):
    """This page shows the rest between two legs, which lasts as long as the player likes."""

    def enter(self) -> None:
        self.title = tr("session.leg.title", **self.block.settings)
        show_place(self.app, plain_scenery(self.block.settings["scenery"]))
        super().enter()

    def build(self) -> Sequence[Widget | None]:
        settings = self.block.settings
        return [
            Picture(partial(draw_route, settings["leg"], settings["legs"]), 110 if self.block.asks else 150),
            Text(tr("session.reached", place=region_name(plain_scenery(settings["scenery"]).region)), bold=True),
            Text(tr("session.leg.rest")),
            *([Heading(tr("pace.question")), pace_answers(self.block)] if self.block.asks else []),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        go_on = self.answer_button(tr("session.leg.go_on"), "go_on", primary=True, icon="play")
        return [Button(tr("session.stop.button"), self.back, icon="flag"), go_on]


class Breather(BlockPage):
    """This page counts down between the levels of a calibration, in place of the lead-in."""

    interval = 0.1

    def build(self) -> Sequence[Widget | None]:
        settings = self.block.settings
        self.title = tr("session.breather.title")
        return [
            Picture(partial(draw_route, settings["done"] + self.block.progress - 1, settings["total"] - 1), 150),
            Text(tr("session.breather.next", count=max(1, round(self.block.seconds * (1 - self.block.progress))))),
        ]


def draw_route(flown: float, legs: int, pen: Pen, rect: pygame.Rect) -> None:
    """Draw a line of stops, with the plane over the one that it has reached."""
    plane, side = biplane(rect.height), pen.px(36)
    left, length, y = rect.left + plane.get_width() // 2, rect.width - plane.get_width(), rect.bottom - side // 2
    reached = round(length * flown / legs)
    pen.surface.fill(theme.LINE, (left, y - pen.px(2), length, pen.px(4)))
    pen.surface.fill(theme.RED, (left, y - pen.px(4), reached, pen.px(8)))
    for stop in range(legs + 1):
        dot = pygame.Rect(0, 0, side, side)
        dot.center = (left + length * stop // legs, y)
        pen.box(dot, theme.RED if stop <= flown else theme.WHITE, theme.RED if stop <= flown else theme.INK)
    pen.surface.blit(plane, plane.get_rect(center=(left + reached, rect.top + rect.height // 3)))
