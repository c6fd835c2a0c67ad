"""Draws the place that the player has reached behind the menus."""

from functools import lru_cache, partial

import pygame

from game.screens.views import draw_scenery
from game.screens.views.biplane import drawing
from game.ui import art
from game.ui.scene import SceneStack


def show_place(app: SceneStack, scenery: int) -> None:
    app.backdrop = partial(draw_scenery, scenery=scenery)
    app.redraw()


@lru_cache(maxsize=4)
def biplane(height: int, dive: float = 0.0) -> pygame.Surface:
    return art.render(drawing(dive), height)
