"""Views draw a game or a task, and sound its outcomes."""

from pkgutil import resolve_name

from game.screens.views.base import GameView, Stage
from game.screens.views.scenery import SCENERIES, draw_scenery, scenery_name

__all__ = ["SCENERIES", "GameView", "Stage", "draw_scenery", "make_view", "scenery_name"]

_VIEWS = {
    "plane": "plane:PlaneView",
    "grab": "grab:GrabView",
    "blocks": "blocks:CargoView",
    "search": "search:SearchView",
    "fixation": "fixation:FixationView",
}


def make_view(name: str, stage: Stage) -> GameView:
    """The view of a game in `GAMES`, of "search" or of "fixation"."""
    return resolve_name(f"{__name__}.{_VIEWS[name]}")(stage)
