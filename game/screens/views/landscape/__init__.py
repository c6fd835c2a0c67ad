"""This package draws the sky and the layered land of a `Scenery`, behind games and menus alike."""

from functools import lru_cache

import pygame

from game.rules.journey import Scenery
from game.screens.views.landscape.painting import Landscape
from game.ui import appearance, theme

__all__ = ["Landscape", "draw_scenery"]

_landscape = lru_cache(maxsize=2)(Landscape)


def draw_scenery(surface: pygame.Surface, scenery: Scenery, distance: float = 0.0) -> None:
    """Cover a surface of any shape. The last landscapes made are kept, so that menus and games share them.

    In high contrast the surface is plain and dark instead.
    """
    if appearance.current().high_contrast:
        surface.fill(appearance.shown(theme.SKY))
        return
    landscape = _landscape(scenery, surface.get_size())
    landscape.draw(surface, distance)
    landscape.draw_weather(surface, distance)
