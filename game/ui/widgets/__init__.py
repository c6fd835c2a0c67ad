"""Pages are declared from these widgets. Each holds a value and a callback, and no state of its own."""

from game.ui.layout import Column, Row, Widget
from game.ui.widgets.buttons import Button
from game.ui.widgets.display import Figure, Heading, Notice, Picture, Progress, Text
from game.ui.widgets.fields import Choice, Scale, Stepper, Toggle
from game.ui.widgets.tables import Table
from game.ui.widgets.tiles import Tile

__all__ = [
    "Button", "Choice", "Column", "Figure", "Heading", "Notice", "Picture", "Progress", "Row", "Scale", "Stepper",
    "Table", "Text", "Tile", "Toggle", "Widget",
]  # fmt: skip
