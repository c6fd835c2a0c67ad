"""This module places the button that reads the window again, for players with a mouse or a finger."""

import pygame

from game.ui import appearance, theme
from game.ui.pen import Pen

_SIDE = 80
"""A card's margin and padding leave this much free in the window's corner, at any text size."""


def repeat_button_area(pen: Pen) -> pygame.Rect:
    rect = pygame.Rect(0, 0, pen.px(_SIDE), pen.px(_SIDE))
    rect.bottomright = pen.surface.get_size()
    if appearance.current().good_side == "left":
        rect.left = 0
    return rect


def draw_repeat_button(pen: Pen) -> None:
    rect = repeat_button_area(pen)
    pen.box(rect, theme.WHITE, theme.INK)
    pen.icon("speaker", rect.height * 2 // 3, theme.INK, center=rect.center)
