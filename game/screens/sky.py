"""This module puts a player's scenery behind the menus, and finds the livery of their plane."""

from contextlib import suppress
from functools import partial

from game.rules.journey import FIRST_LIVERY, Scenery, route
from game.screens.views.landscape import draw_scenery
from game.store.io.records import DamagedFile
from game.store.players.player import Player
from game.ui.scene import SceneStack


def show_place(app: SceneStack, scenery: Scenery) -> None:
    app.backdrop = partial(draw_scenery, scenery=scenery)
    app.redraw()


def livery_of(player: Player | None) -> str:
    """Return the livery that a player chose, or the first one."""
    with suppress(DamagedFile):
        if player and (chosen := player.values.get("livery", str)) and chosen in route().liveries:
            return chosen
    return FIRST_LIVERY
