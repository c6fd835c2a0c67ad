"""What there is to read: the request, the time left, the count and the coaching."""

import math
from functools import lru_cache

import pygame

from game.screens.views.base import Frame
from game.screens.views.grab.objects import BOARD, INKS, swatch
from game.screens.views.signboards import board, centred, lettering, mark, paint, stacked
from game.text import tr
from game.ui import art, theme

_X, _Y = 960, 556
_DIAL_STEPS = 180
_SWATCH = 76


class Signs:
    """Laid out for one window and text size. Larger text gets larger boards."""

    def __init__(self, frame: Frame, text_scale: float) -> None:
        self._frame, self._scale = frame, text_scale
        grown = text_scale - 1
        width, height = 900 + 480 * grown, 144 + 72 * grown
        self._board = frame.rect(_X - width / 2, _Y - height / 2, width, height)
        self._side = frame.px(176 + 56 * grown)
        offset = width / 2 + 106 + 30 * grown
        self._clock, self._counter = frame.point(_X - offset, _Y), frame.point(_X + offset, _Y)

    def request(self, surface: pygame.Surface, text: str, ink: str, patterned: bool) -> None:
        self._blackboard(surface)
        margin = self._frame.px(_SWATCH + 30 if patterned else 30)
        if patterned:
            inner = self._board.inflate(-self._frame.px(40), -self._frame.px(40))
            strip = swatch(ink, (self._frame.px(_SWATCH), inner.height), self._frame.px(220))
            surface.blit(strip, inner)
            surface.blit(strip, strip.get_rect(topright=inner.topright))
        words = lettering(text, self._px(72), INKS[ink], self._board.width - 2 * margin)
        centred(surface, words, self._board.center)

    def message(self, surface: pygame.Surface, text: str, right: bool | None) -> None:
        self._blackboard(surface)
        icon = self._frame.px(92) if right is not None else 0
        words = lettering(text, self._px(theme.HEADING), theme.PAPER, self._board.width - 3 * icon)
        drawn = centred(surface, words, (self._board.centerx + icon * 0.65, self._board.centery))
        if right is not None:
            centred(surface, mark(right, icon), (drawn.left - icon * 0.8, drawn.centery))

    def clock(self, surface: pygame.Surface, seconds: float | None, share: float) -> None:
        centred(surface, _dial(self._side, math.ceil(share * _DIAL_STEPS)), self._clock)
        if seconds is not None:
            number = lettering(str(math.ceil(round(seconds, 3))), self._px(60), theme.INK, self._side)
            centred(surface, number, self._clock)

    def count(self, surface: pygame.Surface, count: int) -> None:
        centred(surface, board((self._side, self._side), self._frame.scale), self._counter)
        lines = ((tr("grab.sent"), theme.SMALL, theme.MUTED), (str(count), 52, theme.INK))
        room = self._side - self._frame.px(24)
        stacked(surface, [lettering(text, self._px(size), ink, room) for text, size, ink in lines], self._counter)

    def coach(self, surface: pygame.Surface, text: str) -> None:
        size = min(theme.BODY * self._scale, theme.SMALL * 2)
        words = lettering(text, self._frame.px(size), theme.INK, self._frame.px(1340))
        centre = self._frame.point(_X, 74)
        centred(surface, board((words.width + self._frame.px(70), self._frame.px(100)), self._frame.scale), centre)
        centred(surface, words, centre)

    def _blackboard(self, surface: pygame.Surface) -> None:
        surface.blit(board(self._board.size, self._frame.scale * 1.5, BOARD, theme.LINE), self._board)

    def _px(self, size: float) -> int:
        return self._frame.px(size * self._scale)


@lru_cache(maxsize=2)
def _dial(side: int, steps: int) -> pygame.Surface:
    """A clock face whose dark rim shortens as time runs out."""
    angle = math.tau * min(steps / _DIAL_STEPS, 0.9999)
    end = f"{50 + 41 * math.sin(angle):.2f} {50 - 41 * math.cos(angle):.2f}"
    svg = (
        f'<svg viewBox="0 0 100 100"><path d="M50 9A41 41 0 {int(angle > math.pi)} 1 {end}" fill="none" '
        f'stroke="{paint(theme.BLUE)}" stroke-width="10"/></svg>'
    )
    dial = art.sprite("grab/dial", side).copy()
    dial.blit(art.render(svg, side), (0, 0))
    return dial
