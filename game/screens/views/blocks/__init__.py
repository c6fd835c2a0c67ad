"""The view of Cargo Hold."""

from game.screens.views.blocks.view import BlocksView

__all__ = ["BlocksView"]
