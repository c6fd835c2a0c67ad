"""This module offers the public names with which a plug-in draws its game."""

from game.screens.views.base import Frame, GameView, ViewContext
from game.ui.pen import Pen, TextStyle

__all__ = ["Frame", "GameView", "Pen", "TextStyle", "ViewContext"]
