"""The stunt plane on screen."""

from game.screens.views.plane.view import PlaneView

__all__ = ["PlaneView"]
