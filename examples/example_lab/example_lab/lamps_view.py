"""The view has a module of its own, so that a run without a window never imports pygame."""

from collections.abc import Sequence

import pygame

from example_lab.lamps import LEFT, RIGHT, Lamps
from game.api import Outcome
from game.api.views import Frame, GameView, Pen, TextStyle

NIGHT, GLASS, LIGHT, WHITE = (24, 36, 64), (62, 76, 108), (255, 208, 84), (250, 246, 236)


class LampsView(GameView):
    """This view draws the two lamps, and a word of praise after each success."""

    _praise_seconds = 0.0

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        """Start the praise for a success."""
        if any(outcome.kind == "success" for outcome in outcomes):
            self._praise_seconds = 0.8

    def update(self, seconds: float) -> None:
        """Let the praise run out."""
        self._praise_seconds -= seconds

    def draw(self, surface: pygame.Surface, activity: Lamps, alpha: float) -> None:
        """Cover the surface with the present state of the game."""
        frame = Frame.of(surface.get_size())
        surface.fill(NIGHT)
        for side in (LEFT, RIGHT):
            centre = frame.point(960 + 440 * side, 500)
            pygame.draw.aacircle(surface, WHITE, centre, frame.px(232))
            pygame.draw.aacircle(surface, LIGHT if activity.lit == side else GLASS, centre, frame.px(220))
        if self._praise_seconds > 0:
            pen = Pen(surface, self.context.text_scale)
            pen.write("Well done", TextStyle(72, WHITE, bold=True), center=frame.point(960, 860))
