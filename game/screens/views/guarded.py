"""This module keeps the window open when the view of a plug-in game raises an error."""

import logging
from collections.abc import Callable, Sequence
from pkgutil import resolve_name

import pygame

from game.rules.base import Outcome
from game.rules.guards import GuardedGame, cause_of
from game.screens.views.base import GameView, ViewContext
from game.text import tr
from game.ui import appearance, theme
from game.ui.displays import allow_converting
from game.ui.pen import Pen, TextStyle

_log = logging.getLogger(__name__)


class GuardedView(GameView):
    """This wrapper shows a notice in place of any frame that a plug-in's view fails to draw."""

    def __init__(self, view: str, context: ViewContext) -> None:
        super().__init__(context)
        self._view: GameView | None = None
        self._reported = False
        allow_converting()
        try:
            self._view = resolve_name(view)(context)
        except Exception as error:
            self._report(error)

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        self._attempt(lambda view: view.notice(outcomes))

    def update(self, seconds: float) -> None:
        self._attempt(lambda view: view.update(seconds))

    def draw(self, surface: pygame.Surface, activity: GuardedGame, alpha: float) -> None:
        with appearance.changed(high_contrast=False):  # Its own grounds would stay light under light lettering.
            drawn = self._attempt(lambda view: view.draw(surface, activity.rules, alpha))
        if not drawn:
            surface.set_clip(None)
            Pen(surface).fill(theme.PAPER)
            middle = surface.get_rect().scale_by(0.7, 0.3)
            Pen(surface, self.context.text_scale).paragraph(tr("games.cannot_draw"), TextStyle(), middle, centre=True)

    def close(self) -> None:
        self._attempt(lambda view: view.close())
        super().close()

    def _attempt(self, call: Callable[[GameView], object]) -> bool:
        if self._view is None:
            return False
        try:
            call(self._view)
        except Exception as error:
            self._report(error)
            return False
        return True

    def _report(self, error: Exception) -> None:
        if not self._reported:
            _log.warning("A game plug-in's view raised an error (%s).", cause_of(error))
        self._reported = True
