"""This module draws the tally, and the advice of a practice flight."""

import pygame

from game.rules.plane.flight import PLANE_X, Practice
from game.rules.steering import clamp
from game.screens.views.base import Frame, Prompt
from game.text import tr
from game.ui import appearance, art, theme
from game.ui.pen import Pen, TextStyle

_TYPE = TextStyle(44, bold=True)
_TOP, _BELOW_PAUSE = 36, 152
PAUSE_BUTTON = 290
"""The session screen needs this much room in a top corner."""


def draw_tally(pen: Pen, collected: int) -> pygame.Rect:
    """Draw the number of rings collected. Misses are not shown."""
    em = pen.em(_TYPE)
    digits = pen.width("0" * len(str(collected)), _TYPE)
    top = _BELOW_PAUSE if appearance.current().good_side else _TOP  # Both are on the player's good side.
    box = pygame.Rect(pen.px(28), pen.px(top), round(2.1 * em) + digits, round(1.7 * em))
    pen.box(box, theme.PAPER, theme.INK, radius=24)
    art.put(pen.surface, art.sprite("plane/tally", round(1.25 * em)), (box.left + round(0.9 * em), box.centery))
    pen.write(str(collected), _TYPE, center=(box.left + round(1.7 * em) + digits // 2, box.centery))
    return box


def draw_advice(pen: Pen, practice: Practice, tally: pygame.Rect) -> None:
    advice = _advice(practice)
    text, padding = tr(f"plane.coach.{advice}"), pen.px(28)
    room = pen.surface.get_width() - 2 * (max(tally.right + pen.px(theme.GAP), pen.px(PAUSE_BUTTON)) + padding)
    words = pygame.Rect(0, 0, pen.width("\n".join(pen.wrap(text, _TYPE, room)), _TYPE), pen.height(text, _TYPE, room))
    words.midtop = (pen.surface.get_width() // 2, pen.px(_TOP + 10))
    pen.box(words.inflate(2 * padding, pen.px(20)), theme.PAPER, theme.INK, radius=24)
    pen.paragraph(text, _TYPE, words, centre=True)
    if advice in ("up", "down"):
        draw_arrow(pen, practice.plane.y, advice == "down")


def draw_arrow(pen: Pen, plane_y: float, down: bool) -> None:
    """Draw an arrow beside the plane that shows which way to steer."""
    arrow = pygame.transform.flip(art.sprite("plane/arrow", pen.px(88)), False, down)
    y = clamp(plane_y + (130 if down else -140), 50, 1030)
    art.put(pen.surface, arrow, Frame.of(pen.surface.get_size()).point(PLANE_X, y))


def practice_prompt(practice: Practice) -> Prompt:
    advice = _advice(practice)
    return Prompt(tr(f"plane.coach.{advice}"), awaited=advice if practice.waiting else "")


def _advice(practice: Practice) -> str:
    ring = practice.next_ring
    if ring is None:
        return "done"
    if practice.waiting:
        return "up" if ring.y < practice.plane.y else "down"
    if practice.collected == practice.RINGS - 1:
        return "balloon"
    return "again" if practice.collected else "begin"
