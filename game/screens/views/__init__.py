"""Views draw a game or a task, and play the sounds of its outcomes."""

from pkgutil import resolve_name

from game.rules.registry import BUILT_IN_GAMES, describe
from game.screens.views.base import GameView, ViewContext
from game.screens.views.guarded import GuardedView

__all__ = ["GameView", "ViewContext", "make_task_view", "make_view"]

_TASK_VIEWS = {"search": "search:SearchView", "fixation": "fixation:FixationView"}


def make_view(game: str, context: ViewContext) -> GameView:
    """Return the view that a game's description names."""
    view = describe(game).view
    return resolve_name(view)(context) if game in BUILT_IN_GAMES else GuardedView(view, context)


def make_task_view(kind: str, context: ViewContext) -> GameView:
    """Return the view of a symbol search or of a fixation, by the kind of its block."""
    return resolve_name(f"{__name__}.{_TASK_VIEWS[kind]}")(context)
