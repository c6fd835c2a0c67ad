"""This module holds the rules of Cargo Hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Annotated

from msgspec import Meta

from game.rules.base import TICK_RATE, Controls, Outcome
from game.rules.cargo.hold import COLUMNS, PIECES, ROWS, Hold, Place
from game.rules.cargo.steering import Move, Steering
from game.rules.description import GameStart
from game.rules.presses import ticks
from game.rules.settings import Level, Options, Tempo
from game.rules.steering import clamp

PRACTICE_SUCCESSES = 4
RISING_SECONDS = 15
SMALL_PIECES = ("case", "plank", "corner")
_LEAD_IN, _PAUSE, _CLEARING = ticks(1.0), ticks(0.5), ticks(2.5)
_DROP_SPEED = 30.0
_PRACTICE_SPEED = 4.0
_PRACTICE_DWELL = ticks(0.9)
_TOO_SOON = ticks(0.15)
"""A press before a piece has been seen was meant for the last one."""
_EASE = 0.03
_FIRST_CARGO, _FIRST_HEIGHT = 9, 3


class CargoLevel(Level, frozen=True, kw_only=True):
    """This record holds the settings of one level of Cargo Hold."""

    speed: Annotated[float, Meta(ge=0.1, le=30)]
    """A piece falls this many rows per second."""
    large_pieces: bool = True
    tempo: Tempo = 1.0


class CargoOptions(Options, frozen=True, kw_only=True):
    """These options choose how Cargo Hold is played."""

    fast_drop: bool = False
    """The player may drop a piece at once."""
    rising: bool = False
    """The level rises by itself every RISING_SECONDS."""
    until_full: bool = False
    """The hold starts empty, and the game is done when it is full."""


@dataclass
class Piece:
    """A piece is the load that is falling now."""

    place: Place
    level: int
    row: float = ROWS
    """The piece's lower edge is at this row."""
    previous: float = ROWS
    age: int = 0
    first_move: int | None = None
    last_move: int = 0
    turns: int = 0
    dropped: bool = False


@dataclass
class Unloading:
    """This record times the rows that sink through the floor between two pieces."""

    rows: int
    ticks: int
    left: int


class CargoGame:
    """The player steers and turns each falling piece, and succeeds if it leaves no gap beneath it."""

    def __init__(self, start: GameStart) -> None:
        levels, level, seed, assists, options = start
        self.level = level
        self.speed = levels[level - 1].speed
        self.practice, self.fast_drop = options.practice, options.fast_drop
        self.hold = Hold()
        self.steering = Steering(assists, options.fast_drop)
        self.piece: Piece | None = None
        self.unloading = Unloading(0, _LEAD_IN, _LEAD_IN)
        self.successes = self.failures = self.rows = 0
        self._levels, self._random = levels, Random(seed)
        self._rising, self._until_full = options.rising, options.until_full
        self._last = ""
        self._tick = 0
        self._ending = False
        if not (options.practice or options.until_full):
            self._load()

    @property
    def done(self) -> bool:
        return self.closing and self.unloading.left <= 0

    @property
    def closing(self) -> bool:
        """Say whether the last piece has landed, so that there is nothing more to do."""
        return self._ending and self.piece is None

    @property
    def settings(self) -> CargoLevel:
        return self._levels[self.level - 1]

    @property
    def waiting(self) -> bool:
        """In practice a piece hangs until it has been over a good place for a moment."""
        piece = self.piece
        if not self.practice or piece is None:
            return False
        return self.hold.gaps(piece.place) > 0 or not (piece.dropped or piece.age - piece.last_move >= _PRACTICE_DWELL)

    def set_smoothing(self, smoothing: int) -> None:
        self.steering.set_smoothing(smoothing)

    def set_level(self, level: int) -> None:
        if not self._rising:
            self.level = int(clamp(level, 1, len(self._levels)))

    def wind_down(self) -> None:
        self._ending = True
        if self.practice:
            self.piece = None

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self._tick += 1
        self.speed += (self.settings.speed - self.speed) * _EASE
        move = self.steering.step(controls, self.piece.place if self.piece else None)
        outcomes = self._fall(self.piece, move) if self.piece and move else self._unload()
        if self._rising and self._tick % ticks(RISING_SECONDS) == 0 and self.level < len(self._levels):
            self.level += 1
            outcomes.append(Outcome("note", "level", {"level": self.level}))
        return outcomes

    def _load(self) -> None:
        """Start with the cargo of a game under way. An empty hold would flatter a short calibration level."""
        while sum(self.hold.heights) < _FIRST_CARGO:
            piece = PIECES[self._random.choice(SMALL_PIECES)]
            # One column is left open, or whole rows would be waiting to leave.
            places = [each for each in self.hold.places(piece) if each.column > 0 and not self.hold.gaps(each)]
            if low := [each for each in places if self.hold.rest(each) + each.shape.height <= _FIRST_HEIGHT]:
                self.hold.stow(self._random.choice(low))
        if self._random.random() < 0.5:
            self.hold.piles.reverse()

    def _unload(self) -> list[Outcome]:
        self.unloading.left -= 1
        if self.unloading.left > 0:
            return []
        self.hold.unload(self.unloading.rows)
        self.unloading = Unloading(0, 1, 0)
        if self._ending:
            return []
        place = self._deal()
        self.piece, self._last = Piece(place, self.level), place.shape.name
        return [Outcome("note", "piece", {"piece": place.shape.name, "column": place.column, "level": self.level})]

    def _deal(self) -> Place:
        """Deal a piece that fits somewhere over a place where it does not, so success is possible but never free."""
        names = list(PIECES if self.settings.large_pieces and not self.practice else SMALL_PIECES)
        self._random.shuffle(names)
        names.sort(key=lambda name: name == self._last)
        options = ([(place, self.hold.gaps(place)) for place in self.hold.places(PIECES[name])] for name in names)
        # A corner on level ground and a case on any other ground always qualify.
        places = next(each for each in options if {gaps > 0 for _, gaps in each} == {True, False})
        return self._random.choice([place for place, gaps in places if gaps])

    def _fall(self, piece: Piece, move: Move) -> list[Outcome]:
        piece.age += 1
        before, alert = piece.place, piece.age >= _TOO_SOON
        turned = alert and move.turn and not piece.dropped and self._turn(piece)
        if not (piece.dropped or turned):
            self._slide(piece, move.column)
        piece.dropped |= alert and move.drop and not (self.practice and self.hold.gaps(piece.place))
        if piece.place != before:
            piece.first_move, piece.last_move = piece.first_move or piece.age, piece.age
        speed = _PRACTICE_SPEED if self.practice else self.speed
        piece.previous = piece.row
        if not self.waiting:
            piece.row -= (max(speed, _DROP_SPEED) if piece.dropped else speed) / TICK_RATE
        outcomes = [Outcome("note", "turn")] if turned else []
        if piece.row <= self.hold.rest(piece.place) and not self.waiting:
            outcomes += self._land(piece)
        return outcomes

    def _fits(self, piece: Piece, place: Place) -> bool:
        return 0 <= place.column <= COLUMNS - place.shape.width and self.hold.rest(place) <= piece.row

    def _turn(self, piece: Piece) -> bool:
        """Turn the piece about its middle, or as near to it as walls and cargo allow."""
        shape, column = piece.place
        centred = column + int((shape.width - shape.turned.width) / 2)
        for nudge in (0, -1, 1):
            if self._fits(piece, place := Place(shape.turned, centred + nudge)):
                piece.place, piece.turns = place, piece.turns + 1
                return True
        return False

    def _slide(self, piece: Piece, wanted: int) -> None:
        shape, column = piece.place
        step = 1 if wanted > column else -1
        while column != wanted and self._fits(piece, Place(shape, column + step)):
            column += step
        piece.place = Place(shape, column)

    def _land(self, piece: Piece) -> list[Outcome]:
        gaps = self.hold.gaps(piece.place)
        detail = {
            "level": piece.level,
            "piece": piece.place.shape.name,
            "column": piece.place.column,
            "row": self.hold.rest(piece.place),
            "width": piece.place.shape.width,
            "gaps": gaps,
            "turns": piece.turns,
            "reaction_time": piece.first_move and round(piece.first_move / TICK_RATE, 3),
            "fall_time": round(piece.age / TICK_RATE, 3),
            "dropped": piece.dropped,
        }
        self.hold.stow(piece.place)
        self.piece = None
        self.successes += not gaps
        self.failures += bool(gaps)
        self._ending |= self.practice and self.successes >= PRACTICE_SUCCESSES
        return [Outcome("failure", "gap", detail) if gaps else Outcome("success", "stowed", detail), *self._settle()]

    def _settle(self) -> list[Outcome]:
        """Unload the whole rows. If cargo would still reach the hatch, the hold is full."""
        whole, highest = min(self.hold.heights), max(self.hold.heights)
        self.rows += whole
        outcomes = [Outcome("note", "rows", {"rows": whole})] if whole else []
        if highest - whole < ROWS:
            self.unloading = Unloading(whole, _PAUSE, _PAUSE)
            return outcomes
        self._ending |= self._until_full
        self.unloading = Unloading(whole if self._until_full else highest, _CLEARING, _CLEARING)
        return [*outcomes, Outcome("penalty", "full", {"level": self.level})]
