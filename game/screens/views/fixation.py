"""This module shows a fixation, on the same paper as the symbol search so that brightness does not tell them apart."""

from collections.abc import Sequence

import pygame

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE, Outcome
from game.rules.fixation import CARD_SIZE, CARDS, Fixation
from game.screens.views.base import Frame, GameView, between
from game.text import tr
from game.ui import art, theme
from game.ui.pen import Pen, TextStyle

_HINT_TICKS = 4 * TICK_RATE


class FixationView(GameView):
    """This view draws the cross, or the dot and the hoop that follows it."""

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        """Nothing happens in a rest."""

    def update(self, seconds: float) -> None:
        """A rest is silent."""

    def draw(self, surface: pygame.Surface, activity: Fixation | None, alpha: float) -> None:
        frame = Frame.of(surface.get_size())
        Pen(surface).fill(theme.PAPER)
        if activity is None or not activity.moving:
            art.put(surface, art.sprite("rest/cross", frame.px(120)), frame.point(FIELD_WIDTH / 2, FIELD_HEIGHT / 2))
            return
        pen = Pen(surface, self.context.text_scale)
        for x, y in CARDS if activity.scanning else ():
            card = frame.rect(x - CARD_SIZE[0] / 2, y - CARD_SIZE[1] / 2, *CARD_SIZE)
            pen.box(card.inflate(-pen.px(16), -pen.px(16)), theme.WHITE, theme.LINE)
        cursor = activity.cursor
        hand = between(cursor.previous[0], cursor.x, alpha), between(cursor.previous[1], cursor.y, alpha)
        art.put(surface, art.sprite("rest/hoop", frame.px(150)), frame.point(*hand))
        art.put(surface, art.sprite("rest/dot", frame.px(56)), frame.point(*activity.dot(activity.tick - 1 + alpha)))
        if activity.tick < _HINT_TICKS:
            top = 106 if activity.scanning else 200
            pen.write(tr("search.follow"), TextStyle(44), center=frame.point(FIELD_WIDTH / 2, top))
