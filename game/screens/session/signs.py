"""This module draws the few signs that lie over a game."""

import math
from collections.abc import Callable, Sequence

import pygame

from game.text import tr
from game.ui import appearance, theme
from game.ui.layout import Element
from game.ui.pen import Pen, TextStyle
from game.ui.widgets import Button

_SIGN, _READY, _COUNT = TextStyle(theme.SMALL), TextStyle(theme.HEADING, bold=True), TextStyle(110, theme.RED, True)
_HINT, _HINT_HEIGHT, _ABOVE_REPEAT_BUTTON = TextStyle(bold=True), 290, 100
_BUTTON_SIZE = (208, 96)


def pause_button(pen: Pen, pause: Callable[[], object]) -> Element:
    """Return the button, in the top corner on the player's good side. With large text only its word fits."""
    rect = pygame.Rect(0, 0, *map(pen.px, _BUTTON_SIZE))
    button = Button(tr("session.pause"), pause, icon="pause", size=theme.SMALL)
    if button.least_width(pen) > rect.width:
        button = Button(tr("session.pause"), pause, size=theme.SMALL)
        rect.size = max(rect.width, button.least_width(pen)), max(rect.height, pen.line_height(_SIGN) + pen.px(20))
    rect.topright = (pen.surface.get_width() - pen.px(20), pen.px(28))
    if appearance.current().good_side == "left":
        rect.left = pen.px(20)
    return Element(rect, button.draw, pause, tr("session.pause"))


def progress_line(pen: Pen, share: float) -> None:
    width, height = pen.surface.get_width(), pen.px(12)
    pen.fill(theme.PAPER, (0, 0, width, height))
    pen.fill(theme.RED, (0, 0, round(width * share), height))


def corner_signs(pen: Pen, field: pygame.Rect, signs: Sequence[tuple[str, str]]) -> None:
    """Draw signs, each an icon and its words, in a stack from the bottom left or the good side."""
    pad, side = pen.px(12), pen.line_height(_SIGN)
    bottom, room = field.bottom - pad, field.width - side - 8 * pad
    for icon, text in signs:
        words = pygame.Rect(0, 0, min(room, pen.width(text, _SIGN)), pen.height(text, _SIGN, room))
        plate = pygame.Rect(0, 0, words.width + side + 4 * pad, words.height + pad)
        plate.bottomleft = (field.left + pad, bottom)
        if appearance.current().good_side == "right":
            plate.right = field.right - pad
        pen.box(plate, theme.PAPER)
        words.midleft = (plate.left + side + 2 * pad, plate.centery)
        pen.icon(icon, side * 4 // 5, theme.INK, center=(plate.left + pad + side // 2, plate.centery))
        pen.paragraph(text, _SIGN, words)
        bottom = plate.top - pad


def hint(pen: Pen, field: pygame.Rect, text: str, width: int, on_left: bool) -> None:
    """Draw a practice's hint in a bottom corner, in the largest text up to the player's own that fits there."""
    pad = pen.px(20)
    room = pen.px(width) - 3 * pad
    for scale in sorted({pen.text_scale, *theme.TEXT_SCALES}, reverse=True):
        fitting = Pen(pen.surface, min(scale, pen.text_scale))
        if fitting.height(text, _HINT, room) <= pen.px(_HINT_HEIGHT):
            break
    lines = "\n".join(fitting.wrap(text, _HINT, room))
    words = pygame.Rect(0, 0, fitting.width(lines, _HINT), fitting.height(text, _HINT, room))
    words.bottomright = (field.right - 2 * pad, field.bottom - pen.px(_ABOVE_REPEAT_BUTTON))
    if on_left:
        words.left = field.left + 2 * pad
    pen.box(words.inflate(2 * pad, pad), theme.GOLD, theme.INK, radius=24)
    fitting.paragraph(lines, _HINT, words, centre=True)


def lead_in(pen: Pen, field: pygame.Rect, seconds: float) -> None:
    words, pad = tr("session.get_ready"), pen.px(36)
    plate = pygame.Rect(0, 0, pen.width(words, _READY), pen.line_height(_READY) + pen.line_height(_COUNT))
    plate.center = field.center
    pen.box(plate.inflate(4 * pad, 2 * pad), theme.PAPER, theme.INK, radius=28)
    heading = pen.write(words, _READY, midtop=plate.midtop)
    pen.write(str(math.ceil(seconds)), _COUNT, midtop=heading.midbottom)
