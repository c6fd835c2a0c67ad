"""This module defines a timed search for one symbol among look-alikes, scored as in Natalizio et al. (2024)."""

import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from random import Random
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta, Struct

from game.resources import resource
from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, Assists, BotTraits, Controls, Outcome
from game.rules.bots import Tremor
from game.rules.presses import Axis, Button, Pointer, ticks
from game.rules.settings import read_options
from game.rules.steering import clamp

Box = tuple[float, float, float, float]
"""A box is a left edge, a top edge, a width and a height on the field."""

GRID: Box = (48, 200, 1824, 720)
NEXT: Box = (1412, 944, 460, 112)
_MOST_SYMBOLS = 10**6
_TURN_TICKS = ticks(0.7)
"""A finished page stays this long. A new one ignores presses for as long, so a repeated press is not a mistake."""


class Layout(NamedTuple):
    """A layout says how many symbols a page of the search holds."""

    lines: int
    columns: int
    targets: tuple[int, int]
    """A line holds at least the first and at most the second number of targets."""


# About one in twenty of the symbols that the study's participants looked at was a target.
LAYOUTS = {"large": Layout(4, 9, (2, 3)), "published": Layout(12, 57, (2, 4))}


class SearchOptions(Struct, frozen=True):
    """These options choose one of the LAYOUTS, and how strongly the pointer is steadied."""

    layout: Literal["large", "published"] = "large"
    smoothing: Annotated[int, Meta(ge=0, le=2)] = 0


@cache
def symbol_set() -> Mapping[str, Any]:
    """Return the `target` symbol's name, and all the `symbols` by name."""
    return tomllib.loads(resource("assets", "search", "symbols.toml").read_text(encoding="utf-8-sig"))


class SymbolSearch:
    """The player marks the targets on a page. Cells are numbered in reading order, and the Next button comes last."""

    def __init__(self, seed: int, seconds: float, options: Mapping[str, Any] | None = None) -> None:
        chosen = read_options("symbol search", options or {}, SearchOptions)
        self.layout = LAYOUTS[chosen.layout]
        self.target: str = symbol_set()["target"]
        self.next_button = self.layout.lines * self.layout.columns
        self.tick, self.length = 0, ticks(seconds)
        self.focus: int | None = None
        """A press would choose this cell."""
        self.pages: list[list[str]] = []
        self.marks: dict[int, bool] = {}
        """This maps each chosen symbol's number, counted over all pages, to whether it was right."""
        self._random = Random(seed)
        assists = Assists(smoothing=chosen.smoothing)
        self._pointer = Pointer(assists, FIELD_WIDTH / 2, FIELD_HEIGHT / 2)
        self._button, self._across, self._down = Button(assists), Axis(assists), Axis(assists)
        self._turn_at: int | None = None
        self._deaf_until = 0
        self._deal()

    @property
    def done(self) -> bool:
        return self.tick >= self.length

    @property
    def page(self) -> list[str]:
        return self.pages[-1]

    def mark(self, cell: int) -> bool | None:
        """Say whether a cell of this page was chosen rightly, or return None if it was not chosen."""
        return self.marks.get(self._number(cell))

    def box(self, cell: int) -> Box:
        if cell == self.next_button:
            return NEXT
        width, height = GRID[2] / self.layout.columns, GRID[3] / self.layout.lines
        line, column = divmod(cell, self.layout.columns)
        return GRID[0] + column * width, GRID[1] + line * height, width, height

    def step(self, controls: Controls) -> Sequence[Outcome]:
        if self.done:
            return ()
        self.tick += 1
        self._move_focus(controls)
        pressed = self._button.pressed(controls.press) and self.tick >= self._deaf_until
        if self.tick == self._turn_at or (pressed and self.focus == self.next_button):
            self._deal()
            self._deaf_until, self.focus = self.tick + _TURN_TICKS, None
            return (Outcome("note", "page", {"page": len(self.pages)}),)
        if pressed and self.focus is not None and self.mark(self.focus) is None:
            return (self._choose(self.focus),)
        return ()

    def scores(self) -> dict[str, Any]:
        """Score the symbols up to the furthest one chosen. `accuracy` is 0 to 1, or None if none was chosen."""
        processed = max(self.marks, default=-1) + 1
        seen = [symbol for page in self.pages for symbol in page][:processed]
        right = sum(self.marks.values())
        wrong, omissions = len(self.marks) - right, seen.count(self.target) - right
        correct = processed - omissions - wrong
        return {
            "processed": processed,
            "right": right,
            "wrong": wrong,
            "omissions": omissions,
            "correctly_processed": correct,
            "accuracy": correct / processed if processed else None,
            "concentration": right - wrong,
        }

    def targets_before(self, count: int) -> list[tuple[int, int]]:
        """Return the number and the column of each target among the first symbols, dealing pages as needed."""
        if count > _MOST_SYMBOLS:
            raise ValueError(f"Nobody searches {count} symbols.")
        while len(self.pages) * self.next_button < count:
            self._deal()
        symbols = [symbol for page in self.pages for symbol in page][:count]
        return [(number, number % self.layout.columns) for number, each in enumerate(symbols) if each == self.target]

    def _number(self, cell: int) -> int:
        return (len(self.pages) - 1) * self.next_button + cell

    def _deal(self) -> None:
        """Deal a page using only random(), which alone is promised to stay the same in every Python."""
        draw, (fewest, most) = self._random.random, self.layout.targets
        others = [name for name in symbol_set()["symbols"] if name != self.target]
        page: list[str] = []
        for _ in range(self.layout.lines):
            line = [self.target] * (fewest + int(draw() * (most - fewest + 1)))
            line += [others[int(draw() * len(others))] for _ in range(self.layout.columns - len(line))]
            page += sorted(line, key=lambda _: draw())
        self.pages.append(page)
        self._turn_at = None

    def _choose(self, cell: int) -> Outcome:
        right = self.marks[self._number(cell)] = self.page[cell] == self.target
        if right and all(self.mark(other) for other, symbol in enumerate(self.page) if symbol == self.target):
            self._turn_at = self.tick + _TURN_TICKS
        detail = {"item": self._number(cell), "symbol": self.page[cell]}
        return Outcome("success", "right", detail) if right else Outcome("failure", "wrong", detail)

    def _move_focus(self, controls: Controls) -> None:
        self._pointer.step(controls)
        across, down = self._across.step(controls.dx), self._down.step(controls.dy)
        if controls.x is not None and controls.y is not None:
            self.focus = self._cell_at(self._pointer.x, self._pointer.y)
            return
        cell = (self.focus or 0) + across
        if down < 0 and cell == self.next_button:
            cell -= 1
        elif cell + down * self.layout.columns >= 0:
            cell += down * self.layout.columns
        self.focus = int(clamp(cell, 0, self.next_button))

    def _cell_at(self, x: float, y: float) -> int | None:
        if 0 <= x - NEXT[0] < NEXT[2] and 0 <= y - NEXT[1] < NEXT[3]:
            return self.next_button
        across, down = (x - GRID[0]) / GRID[2], (y - GRID[1]) / GRID[3]
        if 0 <= across < 1 and 0 <= down < 1:
            return int(down * self.layout.lines) * self.layout.columns + int(across * self.layout.columns)
        return None


class SearchBot:
    """This bot reads the page in order, and now and then overlooks a target or takes a look-alike."""

    def __init__(self, traits: BotTraits, seed: int) -> None:
        self.skill, self._slowness = traits.skill, traits.slowness
        self._random = Random(f"search {seed}")
        self._tremor = Tremor(traits.tremor, self._random)
        self._x, self._y = FIELD_WIDTH / 2, FIELD_HEIGHT / 2
        self._page = self._cell = self._wait = 0

    def act(self, activity: SymbolSearch) -> Controls:
        if self._page != len(activity.pages):
            self._page, self._cell = len(activity.pages), -1
        if self._wait < 0 or self._cell < 0:
            self._read_on(activity)
        left, top, width, height = activity.box(self._cell)
        self._x += (left + width / 2 - self._x) * 0.2
        self._y += (top + height / 2 - self._y) * 0.2
        self._wait -= 1
        across, down = self._tremor.step()
        return Controls(round(self._x + across), round(self._y + down), press=self._wait < 0)

    def _read_on(self, search: SymbolSearch) -> None:
        """Find the next cell to press, and how long it takes to get that far."""
        pace, start = self._slowness * (0.5 + 2 / max(self.skill, 0.5)), self._cell
        self._cell = min(start + 1, search.next_button)
        while self._cell < search.next_button:
            if self._random.random() < (0.9 if search.page[self._cell] == search.target else 0.01):
                break
            self._cell += 1
        self._wait = _TURN_TICKS + ticks(pace * (0.2 + 0.2 * (self._cell - start)))
