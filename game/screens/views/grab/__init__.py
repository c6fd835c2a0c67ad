"""This package shows Grab-Drag-Drop."""

from game.screens.views.grab.view import GrabView

__all__ = ["GrabView"]
