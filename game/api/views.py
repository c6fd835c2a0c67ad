"""Offers the public names with which a plug-in draws its game."""

from game.screens.views.base import Frame, GameView, Stage
from game.ui.pen import Pen, Type

__all__ = ["Frame", "GameView", "Pen", "Stage", "Type"]
