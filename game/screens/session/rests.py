"""This module shows the rests between flights."""

from collections.abc import Sequence
from functools import partial

import pygame

from game.rules.journey import FIRST_LIVERY, scenery_at
from game.rules.registry import counted_words, game_aim, game_title, how_to_play
from game.screens.session.base import BlockPage
from game.screens.session.pace import pace_answers
from game.screens.sky import livery_of, show_place
from game.screens.views.biplane import biplane
from game.screens.views.pictures import draw_game_picture
from game.text import tr
from game.ui import theme
from game.ui.pen import Pen
from game.ui.widgets import Button, Column, Figure, Heading, Notice, Picture, Row, Text, Widget


class LegRest(BlockPage):
    """This page shows the rest between two legs, which lasts as long as the player likes."""

    width = 1500

    def build(self) -> Sequence[Widget | None]:
        settings = self.block.settings
        self.title = tr("session.leg.title", leg=settings["leg"], legs=settings["legs"])
        route = partial(draw_route, settings["leg"], settings["legs"], livery=livery_of(self.session.player))
        game, score, following = settings["game"], settings["score"], settings["next"]
        if settings["helps"]:
            words = how_to_play(game)
        elif following:
            words = tr("today.rest.next", game=game_title(following), aim=game_aim(following))
        else:
            words = ""
        return [
            Row(
                Column(Picture(route, 110, 620), Text(tr("session.leg.rest"))),
                Figure(str(score), counted_words(game, score)),
                Figure(str(settings["total"]), tr("today.rest.total")),
            ),
            Notice(words) if words else None,
            *([Heading(tr("pace.question")), pace_answers(self.block)] if self.block.asks else []),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        go_on = self.answer_button(tr("session.leg.go_on"), "go_on", primary=True, icon="play")
        return [Button(tr("session.stop.button"), self.back, icon="flag"), go_on]


class Briefing(BlockPage):
    """This page introduces a kind of leg before its practice, and says when the practice is over."""

    def enter(self) -> None:
        if (position := self.session.header.position) is not None:
            show_place(self.app, scenery_at(position))
        super().enter()

    def build(self) -> Sequence[Widget | None]:
        game, lesson = self.block.settings["game"], self.block.settings["lesson"]
        self.title = tr(f"today.briefing.{lesson}", game=game_title(game))
        if lesson == "ready":
            return [
                Text(game_aim(game), bold=True),
                None if self.session.plan.arm else Text(tr("today.briefing.adapts")),
            ]
        return [
            Text(game_aim(game) if lesson == "new" else how_to_play(game), bold=True),
            Picture(partial(draw_game_picture, game), 380),
            Text(tr("today.briefing.practice")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        start = self.answer_button(tr("session.start"), "start", primary=True, icon="play")
        return [Button(tr("session.stop.button"), self.back, icon="flag"), start]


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


def draw_route(flown: float, legs: int, pen: Pen, rect: pygame.Rect, livery: str = FIRST_LIVERY) -> None:
    """Draw a line of stops, with the plane over the one that it has reached."""
    plane, side = biplane(rect.height, livery=livery), pen.px(36)
    left, length, y = rect.left + plane.get_width() // 2, rect.width - plane.get_width(), rect.bottom - side // 2
    reached = round(length * flown / legs)
    pen.fill(theme.LINE, (left, y - pen.px(2), length, pen.px(4)))
    pen.fill(theme.RED, (left, y - pen.px(4), reached, pen.px(8)))
    for stop in range(legs + 1):
        dot = pygame.Rect(0, 0, side, side)
        dot.center = (left + length * stop // legs, y)
        pen.box(dot, theme.RED if stop <= flown else theme.WHITE, theme.RED if stop <= flown else theme.INK)
    pen.surface.blit(plane, plane.get_rect(center=(left + reached, rect.top + rect.height // 3)))
