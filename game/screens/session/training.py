"""This module shows the instructions and questions with which a player's model is trained."""

from collections.abc import Sequence
from functools import partial

import pygame

from game.screens.session.base import BlockPage
from game.text import tr
from game.ui import theme
from game.ui.art import put, sprite
from game.ui.pen import Pen
from game.ui.widgets import Picture, Progress, Text, Widget

_SPRITES = {"fixation": "rest/cross", "baseline": "rest/cross", "follow": "rest/dot", "scan": "rest/dot"}
"""These pictures show what an instruction speaks of."""


class Ready(BlockPage):
    """This page shows one instruction, for as long as it takes to read."""

    def build(self) -> Sequence[Widget | None]:
        settings = self.block.settings
        task = settings["next"]
        if task in ("fixation", "baseline") and settings["moving"]:
            task = "scan" if settings.get("scanning") else "follow"
        self.title = tr(f"session.task.{task}.title")
        picture = Picture(partial(_draw_sprite, _SPRITES[task]), 120) if task in _SPRITES else None
        return [Text(tr(f"session.task.{task}.text")), picture]

    def buttons(self) -> Sequence[Widget | None]:
        optional = "without" in self.block.options
        return [
            self.answer_button(tr("session.without"), "without") if optional else self.leave_button(),
            self.answer_button(tr("session.start"), "start", primary=True, icon="play"),
        ]


class Cue(Ready):
    """This page briefly repeats an instruction that has been read before."""

    interval = 0.1

    def build(self) -> Sequence[Widget | None]:
        settings = self.block.settings
        part = tr("session.part", part=settings["done"] + 1, total=settings["total"])
        return [*super().build(), Progress(self.block.progress), Text(part, theme.SMALL, theme.MUTED)]

    def buttons(self) -> Sequence[Widget | None]:
        return [self.leave_button()]


class Rating(BlockPage):
    """This page asks how a round felt. No answer stands out, since that would suggest it."""

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("session.rating.title")
        return [self.answer_button(tr(f"session.rating.{option}"), option, left=True) for option in self.block.options]


class Retry(BlockPage):
    """This page offers another try after a training whose signal was not clear enough."""

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("session.retry.title")
        return [Text(tr("session.retry.text"))]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            self.answer_button(tr("session.retry.leave"), "leave"),
            self.answer_button(tr("session.retry.again"), "again", primary=True),
        ]


def _draw_sprite(name: str, pen: Pen, rect: pygame.Rect) -> None:
    put(pen.surface, sprite(name, rect.height * 3 // 4), rect.center)
