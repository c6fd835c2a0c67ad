"""This module models the hold and its cargo.

A gap under a piece is packed with straw at once, so each column is a solid pile.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

COLUMNS, ROWS = 9, 9
"""Pieces appear above these rows."""
CELL = 80
LEFT, FLOOR = 600, 980
"""The hold's bottom left corner is here on the field."""
STRAW = "straw"


class Shape:
    """A shape is a piece turned one way. Cells are (column, row), with rows counted upwards."""

    def __init__(self, name: str, cells: frozenset[tuple[int, int]]) -> None:
        self.name, self.cells = name, cells
        self.width = 1 + max(column for column, _ in cells)
        self.height = 1 + max(row for _, row in cells)
        rows = [[row for column, row in cells if column == each] for each in range(self.width)]
        self.bottoms = tuple(min(each) for each in rows)
        self.tops = tuple(max(each) + 1 for each in rows)

    @cached_property
    def turns(self) -> tuple["Shape", ...]:
        """Return this shape and each different clockwise turn of it."""
        turns = [self]
        while (turned := turns[-1].turned).cells != self.cells:
            turns.append(turned)
        return tuple(turns)

    @cached_property
    def turned(self) -> "Shape":
        return _shape(self.name, frozenset((row, self.width - 1 - column) for column, row in self.cells))


@cache
def _shape(name: str, cells: frozenset[tuple[int, int]]) -> Shape:
    return Shape(name, cells)


def _drawn(name: str, *lines: str) -> Shape:
    cells = {(column, row) for row, line in enumerate(lines[::-1]) for column, sign in enumerate(line) if sign == "#"}
    return _shape(name, frozenset(cells))


# No piece has a notch, which would be a gap of its own when the piece lay on its side.
PIECES = {
    shape.name: shape
    for shape in (
        _drawn("case", "##"),
        _drawn("plank", "###"),
        _drawn("corner", "#.", "##"),
        _drawn("trunk", "##.", "###"),
        _drawn("bracket", "#..", "#..", "###"),
        _drawn("stairs", "#..", "##.", "###"),
    )
}


class Place(NamedTuple):
    """A place is a shape over a column."""

    shape: Shape
    column: int
    """The shape's left edge is over this column."""


class Hold:
    """The hold keeps the piles of cargo, and judges where a piece would rest."""

    def __init__(self) -> None:
        self.piles: list[list[str]] = [[] for _ in range(COLUMNS)]
        """Each pile lists what fills a column from the floor up: a piece's name, or STRAW."""

    @property
    def heights(self) -> list[int]:
        return [len(pile) for pile in self.piles]

    def rest(self, place: Place) -> int:
        """Return the row on which a piece comes to rest."""
        shape, column = place
        return max(len(self.piles[column + offset]) - bottom for offset, bottom in enumerate(shape.bottoms))

    def gaps(self, place: Place) -> int:
        """Return how many empty cells a piece would cover."""
        shape, column = place
        under = sum(len(pile) for pile in self.piles[column : column + shape.width])
        return self.rest(place) * shape.width + sum(shape.bottoms) - under

    def places(self, piece: Shape) -> Iterator[Place]:
        return (Place(shape, column) for shape in piece.turns for column in range(COLUMNS - shape.width + 1))

    def untidiness(self, place: Place) -> float:
        """Return the cost that a careful player would give a place: gaps above all, then height, then unevenness."""
        heights, row = self.heights, self.rest(place)
        heights[place.column : place.column + place.shape.width] = [row + top for top in place.shape.tops]
        steps = sum(abs(left - right) for left, right in pairwise(heights))
        return 100 * self.gaps(place) + 2 * row + place.shape.height + steps / 2

    def stow(self, place: Place) -> None:
        shape, row = place.shape, self.rest(place)
        for pile, bottom, top in zip(self.piles[place.column :], shape.bottoms, shape.tops, strict=False):
            pile += [STRAW] * (row + bottom - len(pile)) + [shape.name] * (top - bottom)

    def unload(self, rows: int) -> None:
        for pile in self.piles:
            del pile[:rows]
