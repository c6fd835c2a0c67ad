"""This module simulates a player of Grab-Drag-Drop, who reads, reaches, drags and sometimes errs."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from statistics import NormalDist

from game.rules.base import TICK_RATE, BotTraits, Controls
from game.rules.bots import Tremor, at_skill, effort, reach
from game.rules.grab.game import GrabGame
from game.rules.grab.trial import BOX_X, BOX_Y, SHELF_Y, SLOTS, GrabLevel, Trial

# At the level of its skill, these three ways to fail leave 80 %.
_WRONG, _WIDE = 0.04, 0.03
_IN_TIME = 0.8 / (1 - _WRONG) / (1 - _WIDE)
_WIDE_DEVIATIONS = NormalDist().inv_cdf(1 - _WIDE / 2)
_SPREAD = 0.25
_HURRY = 0.4
"""People work faster under a tighter limit: their time goes with the limit to this power."""
_READING, _REACHING, _DRAGGING = 0.35, 0.25, 0.4
"""Reading, reaching and dragging take these shares of a trial's time."""
_ARRIVAL = 0.85
"""The hand rests for the last part of each movement."""
_SOONEST = 18


@dataclass(frozen=True)
class _Plan:
    """A plan holds what the bot has decided to do in one trial, and when."""

    trial: Trial
    start: tuple[float, float]
    slot: int
    move: float
    """This and the next two fields are ages of the trial."""
    take: int
    drop: int
    miss: float


class GrabBot:
    """This bot plays Grab-Drag-Drop, and is slower and less exact the lower its skill is."""

    def __init__(self, standard: Sequence[GrabLevel], traits: BotTraits, seed: int) -> None:
        self.skill = traits.skill
        self._standard, self._slowness = standard, traits.slowness
        self._random = Random(seed)
        self._tremor = Tremor(traits.tremor, self._random)
        self._x, self._y = float(BOX_X), float(BOX_Y)
        self._plan: _Plan | None = None

    def act(self, game: GrabGame) -> Controls:
        press = game.trial is not None and self._follow(game, game.trial)
        across, down = self._tremor.step()
        return Controls(round(self._x + across), round(self._y + down), press=press)

    def _follow(self, game: GrabGame, trial: Trial) -> bool:
        """Move the hand, and say whether it is closed."""
        plan = self._plan
        # An attempt that came to nothing, as one in practice may, is followed by another.
        if plan is None or plan.trial is not trial or game.age > plan.drop + TICK_RATE:
            plan = self._plan = self._think(game, trial)
        now = game.age + 1
        if now <= plan.take:
            start, end = plan.start, (SLOTS[plan.slot], SHELF_Y)
            progress = (now - plan.move) / (plan.take - plan.move)
        else:
            start, end = (SLOTS[plan.slot], SHELF_Y), (round(game.box.x + plan.miss), BOX_Y - 60)
            progress = (now - plan.take) / (plan.drop - plan.take)
        self._x, self._y = (reach(a, b, progress / _ARRIVAL) for a, b in zip(start, end, strict=True))
        return plan.take <= now < plan.drop

    def _think(self, game: GrabGame, trial: Trial) -> _Plan:
        own_limit = at_skill([level.seconds for level in self._standard], self.skill)
        own_load = at_skill([_load(level) for level in self._standard], self.skill)
        own_width = at_skill([level.box_width for level in self._standard], self.skill)
        haste = min(own_limit / trial.seconds, 3)
        seconds = own_limit * haste**-_HURRY * _load(game.settings) / own_load
        total = seconds * TICK_RATE * effort(self._random, _SPREAD, _IN_TIME)
        move = game.age + total * _READING * self._slowness
        take = max(round(move + total * _REACHING), int(move) + 1, _SOONEST)
        drop = take + max(2, round(total * _DRAGGING))
        miss = self._random.gauss(0, own_width / 2 / _WIDE_DEVIATIONS * haste**_HURRY)
        return _Plan(trial, (self._x, self._y), self._choice(trial, _WRONG * haste), move, take, drop, miss)

    def _choice(self, trial: Trial, error_rate: float) -> int:
        """Choose a slot. A wrong choice most often follows the ink."""
        if self._random.random() >= error_rate:
            return trial.answer
        others = [slot for slot in range(len(SLOTS)) if slot != trial.answer]
        return self._random.choices(others, [4 if trial.items[slot].look == trial.ink else 1 for slot in others])[0]


def _load(level: GrabLevel) -> float:
    """Return how much longer a trial takes than the simplest one. The weights are our own guesses."""
    return 1 + 0.1 * level.shapes + 0.15 * level.conflict + level.box_speed / 2000
