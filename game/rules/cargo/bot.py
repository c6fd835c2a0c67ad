"""This module simulates a player of Cargo Hold, who looks, turns the piece and leads it to its place with a pointer."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from game.rules.base import TICK_RATE, BotTraits, Controls
from game.rules.bots import Tremor, at_skill, effort, reach
from game.rules.cargo.game import CargoGame, CargoLevel, Piece
from game.rules.cargo.hold import CELL, COLUMNS, FLOOR, LEFT, ROWS, Place

_FALL = 6.6
"""At the level of its skill, the bot is ready four times in five before a piece has fallen this many rows."""
_SPREAD = 0.4
_LOOKING = 0.5
"""This share of the bot's time passes before it moves."""
_OVERSIGHT = 0.03
"""The bot picks a place carelessly this often, however much time there is."""
_TURN_COST = 0.8
_TURN_TICKS = 9
_HOVER_Y = FLOOR - ROWS * CELL // 2


@dataclass
class _Plan:
    """A plan holds what the bot has decided to do in one trial, and when."""

    piece: Piece
    place: Place
    start: float
    move: float
    """This and the following fields are ages of the piece."""
    arrive: float
    next_press: float
    press_every: float


class CargoBot:
    """This bot plays Cargo Hold, and takes longer to place a piece the lower its skill is."""

    def __init__(self, standard: Sequence[CargoLevel], traits: BotTraits, seed: int) -> None:
        self.skill = traits.skill
        self._speeds, self._slowness = [level.speed for level in standard], traits.slowness
        self._random = Random(seed)
        self._tremor = Tremor(traits.tremor, self._random)
        self._x = LEFT + COLUMNS * CELL / 2
        self._plan: _Plan | None = None

    def act(self, game: CargoGame) -> Controls:
        press, drop = self._follow(game, game.piece) if game.piece else (False, False)
        across, down = self._tremor.step()
        return Controls(round(self._x + across), round(_HOVER_Y + down), dy=100 * drop, press=press)

    def _follow(self, game: CargoGame, piece: Piece) -> tuple[bool, bool]:
        """Move the hand, and say whether to turn the piece and whether to drop it."""
        plan = self._plan
        if plan is None or plan.piece is not piece or (game.waiting and piece.age > plan.arrive + 2 * TICK_RATE):
            plan = self._plan = self._think(game, piece)
        middle = LEFT + (plan.place.column + plan.place.shape.width / 2) * CELL
        if piece.age > plan.arrive and piece.place.column != plan.place.column:
            # It sees that the piece has not come along, and beckons.
            self._x = middle + CELL / 2 * (1 if plan.place.column > piece.place.column else -1)
        else:
            self._x = reach(plan.start, middle, (piece.age - plan.move) / (plan.arrive - plan.move))
        turn = piece.place.shape is not plan.place.shape and piece.age >= plan.next_press
        if turn:
            plan.next_press = piece.age + plan.press_every
        return turn, game.fast_drop and piece.place == plan.place and piece.age > plan.arrive + plan.press_every

    def _think(self, game: CargoGame, piece: Piece) -> _Plan:
        shape = piece.place.shape
        places = list(game.hold.places(shape))
        if self._random.random() < _OVERSIGHT:
            places = [self._random.choice(places)]
        place = min(places, key=lambda each: game.hold.untidiness(each) + _TURN_COST * shape.turns.index(each.shape))
        total = _FALL / at_skill(self._speeds, self.skill) * TICK_RATE * effort(self._random, _SPREAD, 0.8)
        move = piece.age + total * _LOOKING * self._slowness
        moving = total * (1 - _LOOKING)
        turns = shape.turns.index(place.shape)
        every = max(_TURN_TICKS, moving / 3)
        # A quick player starts turning early, since presses cannot come closer together than this.
        first_press = min(move + every, move + moving - every * (turns - 1))
        return _Plan(piece, place, self._x, move, move + moving, first_press, every)
