"""This module defines what one trial asks for, and where things stand on the field."""

import random
from dataclasses import dataclass
from itertools import product
from typing import Annotated, NamedTuple

from msgspec import Meta

from game.rules.settings import Level, Share, Tempo

SHAPES = ("cube", "sphere", "cone", "cylinder")
COLOURS = ("red", "green", "blue", "yellow")
PATTERNS = ("striped", "checked", "spotted", "plain")
"""These patterns tell objects apart in the colour-safe form."""

SLOTS = (420, 780, 1140, 1500)
SHELF_Y = 270
REACH = 175
"""A press this near an object's middle takes it."""
SHELF_ZONE = 500
"""Above this line nothing is dropped, so that a click picks an object up."""
BOX_X, BOX_Y = 960, 880
BOX_TRAVEL = 480
"""The box moves this far to either side."""
BOX_TOP = 690
"""What is let go below this line, within the box's width, falls in."""


class GrabLevel(Level, frozen=True, kw_only=True):
    """This record holds the settings of one level of Grab-Drag-Drop."""

    seconds: Annotated[float, Meta(ge=1, le=99)]
    """Each trial has this time limit."""
    pause: Annotated[float, Meta(ge=0.3, le=30)] = 1.0
    """This many seconds pass between trials."""
    shapes: bool = False
    """Shapes differ, and shapes and colours repeat. Otherwise all are cubes, each in a colour of its own."""
    conflict: Share = 0.0
    """This share of the requests is written in another object's colour."""
    box_speed: Annotated[float, Meta(ge=0, le=600)] = 0.0
    """The box moves this many field units per second."""
    box_width: Annotated[float, Meta(ge=200, le=600)] = 380.0
    tempo: Tempo = 1.0
    trials: Annotated[int, Meta(ge=1, le=1000)] = 10
    """With the option `trials`, the level lasts this many trials."""


class Item(NamedTuple):
    """An item is one object on the shelf."""

    look: str
    """The look is its colour, or its pattern in the colour-safe form."""
    shape: str

    def __str__(self) -> str:
        return f"{self.look} {self.shape}"


@dataclass(frozen=True)
class Trial:
    """A trial is one request, with the objects to choose from."""

    items: tuple[Item, ...]
    """The items stand from left to right."""
    answer: int
    ink: str
    """The request is written in this look."""
    level: int
    seconds: float

    @property
    def wanted(self) -> Item:
        return self.items[self.answer]

    @property
    def conflicting(self) -> bool:
        return self.ink != self.wanted.look

    def mistake(self, slot: int) -> str:
        """Name how the wrong object in `slot` differs from the one asked for."""
        taken = self.items[slot]
        if taken.look == self.wanted.look:
            return "wrong_shape"
        if taken.look == self.ink:
            return "followed_ink"
        return "wrong_colour" if taken.shape == self.wanted.shape else "wrong_both"


def deal(rng: random.Random, number: int, level: GrabLevel, looks: tuple[str, ...], last: Trial | None) -> Trial:
    """Deal a trial with one right answer, which is neither the last request nor in the last answer's place."""
    everything = [Item(*pair) for pair in product(looks, SHAPES if level.shapes else SHAPES[:1])]
    wanted = rng.choice([item for item in everything if last is None or item != last.wanted])
    other_look = rng.choice([look for look in looks if look != wanted.look])
    others = [item for item in everything if item != wanted]
    if level.shapes:
        # One lure shares the shape and one the colour, so neither word is enough.
        lures = [Item(other_look, wanted.shape), rng.choice([item for item in others if item.look == wanted.look])]
        others = [*lures, rng.choice([item for item in others if item not in lures])]
    rng.shuffle(others)
    answer = rng.choice([slot for slot in range(len(SLOTS)) if last is None or slot != last.answer])
    others.insert(answer, wanted)
    ink = other_look if rng.random() < level.conflict else wanted.look
    return Trial(tuple(others), answer, ink, number, level.seconds)
