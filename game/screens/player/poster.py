"""This module draws the pictures of the home screen."""

import pygame

from game.screens.views.biplane import biplane
from game.ui import appearance, theme
from game.ui.art import sprite
from game.ui.fonts import script_font
from game.ui.layout import Element, Layout, Widget
from game.ui.pen import Pen

_LOGO_SIZE = 132


class Logo(Widget):
    """The logo is a picture, so it makes way for large text instead of growing with it."""

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        height = layout.pen.px(1.15 * _LOGO_SIZE / layout.pen.text_scale**0.6)
        return layout.add(Element(pygame.Rect(area.topleft, (area.width, height)), self._draw))

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        face = script_font(round(rect.height / 1.15))
        for colour, offset in ((theme.GOLD, pen.px(4)), (theme.RED, 0)):
            word = face.render("Barnstorm", True, appearance.shown(colour))
            pen.surface.blit(word, word.get_rect(center=rect.center).move(offset, offset))


def draw_flypast(pen: Pen, card: pygame.Rect, livery: str) -> None:
    """Draw the plane climbing towards a ring, in the sky that the card leaves free."""
    sky = pygame.Rect(card.right, 0, pen.surface.get_width() - card.right, pen.surface.get_height())
    mirrored = appearance.current().good_side == "right"
    if mirrored:
        sky.left, sky.width = 0, card.left
    if sky.width < pen.px(500):
        return
    scale = min(sky.width, pen.px(900)) / 900
    for picture, across, down in (
        (sprite("plane/balloon", round(170 * scale)), 0.2, 0.17),
        (sprite("plane/ring", round(270 * scale)), 0.85, 0.27),
        (biplane(round(470 * scale), -0.5, livery), 0.43, 0.43),
    ):
        x = sky.left + (1 - across if mirrored else across) * sky.width
        pen.surface.blit(
            pygame.transform.flip(picture, mirrored, False), picture.get_rect(center=(x, down * sky.height))
        )
