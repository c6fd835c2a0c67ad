"""The player watches their own game again, and picks the stretch that best stands for a state."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pygame

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE
from game.screens.session.base import BlockPage, SessionHost
from game.screens.views import make_view
from game.text import tr
from game.ui import theme
from game.ui.appearance import shown
from game.ui.audio import Audio
from game.ui.pen import Pen
from game.ui.widgets import Button, Picture, Widget


class Playback(BlockPage):
    """This page shows a stretch of an earlier game, with buttons to move it and to choose it."""

    interval = 0
    width = 1600

    def __init__(self, host: SessionHost) -> None:
        super().__init__(host)
        self._stage = replace(host.view_context, audio=Audio(sounds=False, music=False))
        self._shown = self.block.shown
        self._view = make_view(self._shown.setup.ladder.game, self._stage)

    def build(self) -> Sequence[Widget | None]:
        self.title = self.block.settings["text"] or tr("study.playback.title")
        return [Picture(self._draw_game, 540), Picture(self._draw_line, 36)]

    def buttons(self) -> Sequence[Widget | None]:
        starts, place = self.block.options, self.block.options.index(self.block.first)
        earlier, later = starts[max(place - 1, 0)], starts[min(place + 1, len(starts) - 1)]
        return [
            Button(tr("study.playback.earlier"), partial(self.block.move_to, earlier), icon="back"),
            Button(tr("study.playback.later"), partial(self.block.move_to, later), icon="next", primary=True),
            self.answer_button(tr("study.playback.choose"), self.block.first, icon="tick"),
        ]

    def tick(self) -> None:
        outcomes = self.block.advance()
        self._follow()
        self._view.notice(outcomes)
        super().tick()

    def update(self, seconds: float) -> None:
        self._view.update(seconds)
        self.app.redraw()

    def leave(self) -> None:
        self._view.close()

    def _follow(self) -> None:
        """Make a new view after a jump, so that no effects carry over."""
        if self._shown is not self.block.shown:
            self._shown = self.block.shown
            self._view = make_view(self._shown.setup.ladder.game, self._stage)

    def _draw_game(self, pen: Pen, rect: pygame.Rect) -> None:
        self._follow()
        frame = pygame.Rect(0, 0, FIELD_WIDTH, FIELD_HEIGHT).fit(rect).clip(pen.surface.get_rect())
        self._view.draw(pen.surface.subsurface(frame), self._shown.activity, 1.0)
        pygame.draw.rect(pen.surface, shown(theme.INK), frame, pen.px(3))

    def _draw_line(self, pen: Pen, rect: pygame.Rect) -> None:
        """Draw the whole of the play, the stretch on offer, and the moment that is shown."""
        block, inner = self.block, rect.inflate(-pen.px(12), -pen.px(12))
        scale = inner.width / max(block.total, TICK_RATE)
        pen.box(rect, theme.WHITE, theme.INK)
        stretch = pygame.Rect(inner.left + block.first * scale, inner.top, block.length * scale, inner.height)
        pen.box(stretch, theme.GOLD)
        pen.fill(theme.INK, (inner.left + block.place * scale - pen.px(3), rect.top, pen.px(6), rect.height))
