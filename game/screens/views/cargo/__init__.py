"""This package shows Cargo Hold."""

from game.screens.views.cargo.view import CargoView

__all__ = ["CargoView"]
