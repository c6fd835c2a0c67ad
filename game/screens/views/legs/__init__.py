"""This package shows the five kinds of flying leg."""

from game.screens.views.legs.view import LegView

__all__ = ["LegView"]
