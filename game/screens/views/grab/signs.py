"""This module draws the request, the time left, the count and the coaching."""

import math

import pygame

from game.rules.grab.trial import Item
from game.screens.views.base import Frame
from game.screens.views.grab.objects import BOARD, INKS, swatch
from game.screens.views.signboards import board, fitted, mark
from game.text import tr
from game.ui import appearance, art, theme
from game.ui.appearance import ExactColour
from game.ui.pen import Pen, TextStyle

_X, _Y = 960, 556
_DIAL_STEPS = 60
_SWATCH = 70
_MARK = 92


def request_words(item: Item) -> str:
    return tr(f"grab.request.{item.shape}.{item.look}")


def draw_request(pen: Pen, place: pygame.Rect, text: str, ink: str, patterned: bool) -> None:
    board(pen, place, ExactColour(BOARD), theme.LINE)
    if patterned:
        inner = place.inflate(-pen.px(40), -pen.px(40))
        strip = swatch(ink, (pen.px(_SWATCH), inner.height), pen.px(220))
        pen.surface.blit(strip, inner)
        pen.surface.blit(strip, strip.get_rect(topright=inner.topright))
    room = place.width - 2 * pen.px(36 + _SWATCH * patterned)
    pen.write(text, fitted(pen, text, TextStyle(68, ExactColour(INKS[ink]), True), room), center=place.center)


class Signs:
    """These signs are laid out for one window and text size. Larger text gets larger boards."""

    def __init__(self, surface: pygame.Surface, text_scale: float) -> None:
        self._pen, self._frame = Pen(surface, text_scale), Frame.of(surface.size)
        grown = text_scale - 1
        width, height = 900 + 480 * grown, 144 + 72 * grown
        self.board = self._frame.rect(_X - width / 2, _Y - height / 2, width, height)
        """The request stands on this board."""
        side, offset = 176 + 56 * grown, width / 2 + 106 + 30 * grown
        if appearance.current().good_side == "right":  # The clock matters more than the count.
            offset = -offset
        self._clock, self._counter = (
            self._frame.rect(x - side / 2, _Y - side / 2, side, side) for x in (_X - offset, _X + offset)
        )

    def request(self, text: str, ink: str, patterned: bool) -> None:
        draw_request(self._pen, self.board, text, ink, patterned)

    def message(self, text: str, right: bool | None) -> None:
        pen = self._pen
        board(pen, self.board, ExactColour(BOARD), theme.LINE)
        icon = 0 if right is None else pen.px(_MARK)
        style = fitted(
            pen, text, TextStyle(theme.HEADING, ExactColour(theme.PAPER), True), self.board.width - pen.px(3 * _MARK)
        )
        written = pen.write(text, style, center=(self.board.centerx + icon * 0.65, self.board.centery))
        if right is not None:
            art.put(pen.surface, mark(right, icon), (written.left - icon * 0.8, written.centery))

    def clock(self, seconds: float | None, share: float) -> None:
        self._pen.surface.blit(_dial(self._clock.height, math.ceil(share * _DIAL_STEPS)), self._clock)
        if seconds is not None:
            number = str(math.ceil(round(seconds, 3)))
            self._pen.write(number, TextStyle(theme.HEADING, bold=True), center=self._clock.center)

    def count(self, count: int) -> None:
        pen, place = self._pen, self._counter
        board(pen, place)
        lines = (
            (tr("grab.sent"), TextStyle(theme.SMALL, theme.MUTED, True), 0.26),
            (str(count), TextStyle(52, bold=True), 0.66),
        )
        for text, style, down in lines:
            style = fitted(pen, text, style, place.width - pen.px(24))
            pen.write(text, style, center=(place.centerx, place.top + place.height * down))

    def coach(self, text: str) -> None:
        pen = self._pen
        style = fitted(pen, text, TextStyle(bold=True), pen.px(1280))
        place = pygame.Rect(0, 0, pen.width(text, style) + pen.px(70), pen.px(104))
        place.center = self._frame.point(_X, 76)
        board(pen, place)
        pen.write(text, style, center=place.center)


@appearance.cached(maxsize=_DIAL_STEPS + 1)
def _dial(side: int, steps: int) -> pygame.Surface:
    """Draw a clock face whose dark rim shortens as time runs out."""
    angle = math.tau * min(steps / _DIAL_STEPS, 0.9999)
    end = f"{50 + 41 * math.sin(angle):.2f} {50 - 41 * math.cos(angle):.2f}"
    svg = (
        f'<svg viewBox="0 0 100 100"><path d="M50 9A41 41 0 {int(angle > math.pi)} 1 {end}" fill="none" '
        f'stroke="{theme.paint(appearance.shown(theme.BLUE))}" stroke-width="10"/></svg>'
    )
    dial = art.sprite("grab/dial", side).copy()
    dial.blit(art.render(svg, side), (0, 0))
    return dial
