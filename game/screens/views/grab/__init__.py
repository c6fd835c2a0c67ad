"""The view of Grab-Drag-Drop."""

from game.screens.views.grab.view import GrabView

__all__ = ["GrabView"]
