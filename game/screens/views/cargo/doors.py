"""This module shuts the hold's doors after the last piece, so that the player can see that the game is over."""

from game.rules.base import FIELD_HEIGHT
from game.rules.cargo.hold import FLOOR, LEFT
from game.screens.views.base import Frame
from game.screens.views.cargo.hold import WIDTH
from game.screens.views.signboards import board, fitted
from game.text import tr
from game.ui import art, theme
from game.ui.card import stationery
from game.ui.pen import Pen, TextStyle

DOORS_SHUT_SECONDS = 1.0
_DOORS_START_SECONDS = 0.3
_WORDS = TextStyle(theme.HUGE, bold=True)


def draw_doors(pen: Pen, seconds: float, still: bool) -> None:
    """Draw the doors `seconds` after the last piece has landed. With reduced motion they fade in, and do not slide."""
    surface, frame = pen.surface, Frame.of(pen.surface.size)
    shut = min(1.0, max(0.0, (seconds - _DOORS_START_SECONDS) / (DOORS_SHUT_SECONDS - _DOORS_START_SECONDS)))
    opening = frame.rect(LEFT, 0, WIDTH, FLOOR)
    door, clip = stationery((opening.width // 2 + 1, opening.height), frame.px(14)), surface.get_clip()
    surface.set_clip(opening.clip(clip))
    for side in (-1, 1):
        across = side * opening.width * (0.25 + (0 if still else 0.5 * (1 - shut) ** 2))
        art.put(surface, door, (opening.centerx + across, opening.centery), shut if still else 1)
    surface.set_clip(clip)
    if shut == 1:
        sign = frame.rect(LEFT + 50, FIELD_HEIGHT * 0.36, WIDTH - 100, 210)
        board(pen, sign, theme.GOLD)
        words = tr("cargo.closed")
        pen.write(words, fitted(pen, words, _WORDS, sign.width - pen.px(60)), center=sign.center)
