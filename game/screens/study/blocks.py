"""These pages show instructions, breaks, the rest with closed eyes, and the guesses that end a blind protocol."""

import math
from collections.abc import Sequence

import pygame

from game.screens.session.base import BlockPage
from game.study.steps import UNSURE
from game.text import tr
from game.ui import theme
from game.ui.audio import Audio
from game.ui.widgets import Progress, Text, Widget

_LEAST_VOLUME = 0.7
"""The tone that ends a rest is at least this loud, since it must be heard even where the game's sound is off."""


def _paragraphs(text: str) -> list[Text]:
    """Return the text's paragraphs. A single line break only keeps the file's lines short."""
    return [Text(" ".join(each.split())) for each in text.split("\n\n") if each.strip()]


class Instructions(BlockPage):
    """This page shows a protocol's instructions, or welcomes someone back."""

    interval = 0.25

    def build(self) -> Sequence[Widget | None]:
        title, text = self.block.settings["title"], self.block.settings["text"]
        self.title, text = (title, text) if title or text else (tr("study.again.title"), tr("study.again.text"))
        return [*_paragraphs(text), Progress(self.block.progress) if self.block.seconds else None]

    def buttons(self) -> Sequence[Widget | None]:
        if self.block.seconds:
            return super().buttons()
        return [self.leave_button(), self.answer_button(tr("study.go_on"), "go_on", primary=True, icon="next")]


class Break(BlockPage):
    """This page counts down a break."""

    interval = 0.1

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("study.break.title")
        left = max(1, math.ceil(self.block.seconds * (1 - self.block.progress)))
        count, unit = (left, "seconds") if left <= 90 else (round(left / 60), "minutes")
        words = _paragraphs(self.block.settings["text"])
        return [*words, Progress(self.block.progress), Text(tr(f"study.break.{unit}", count=count))]


class ClosedEyes(BlockPage):
    """This page stands for a rest with closed eyes. Nothing moves on it, so there is no reason to look."""

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("study.rest.title")
        return [Text(tr("study.rest.text"))]

    def draw_backdrop(self, surface: pygame.Surface) -> None:
        surface.fill(theme.INK)

    def leave(self) -> None:
        if self.block.complete:
            Audio(music=False, volume=max(_LEAST_VOLUME, self.host.view_context.audio.volume)).play("finish")


class Guess(BlockPage):
    """This page asks which arm was played. The arms stand in the protocol's order, whatever that was."""

    def build(self) -> Sequence[Widget | None]:
        settings = self.block.settings
        area = "trial" if settings.get("parallel") else "study"
        self.title = tr(f"{area}.guess.{settings['who']}", number=self.block.tag.details.period)
        modes = list(settings["modes"].values())
        answers = {
            arm: tr(f"study.guess.{mode}") + f" ({arm})" * (modes.count(mode) > 1)
            for arm, mode in settings["modes"].items()
        }
        answers[UNSURE] = tr("study.guess.unsure")
        return [self.answer_button(words, arm, left=True) for arm, words in answers.items()]
