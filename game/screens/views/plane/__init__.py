"""This package shows the stunt plane."""

from game.screens.views.plane.view import PlaneView

__all__ = ["PlaneView"]
