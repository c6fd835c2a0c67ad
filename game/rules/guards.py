"""This module keeps a session going when the rules or the bot of a plug-in game raise an error."""

import json
import logging
from collections.abc import Callable, Sequence
from typing import Any

from bci.plugins import GAMES as PLUGIN_GROUP
from bci.plugins import PluginError
from bci.translatable import Translatable
from game.rules.base import TICK_RATE, Bot, Controls, Game, Outcome
from game.rules.description import GameStart

_KINDS = ("success", "failure", "penalty", "note")
_MOST_RESTARTS = 3
"""A run without a time limit, such as a practice, is done after this many errors."""

_log = logging.getLogger(__name__)


def cause_of(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"[:200]


def cannot_start(name: str, error: Exception) -> PluginError:
    message = Translatable(
        "The game plug-in {name!r} could not start ({cause}). Ask its author to mend it.",
        name=name,
        cause=cause_of(error),
    )
    return PluginError(message, PLUGIN_GROUP, name)


class GuardedGame:
    """This wrapper logs a plug-in's error as the note "plugin_failed", and starts the game afresh a second later.

    The restart depends only on the tick and the seed, so such a session still replays exactly.
    """

    def __init__(self, make_game: Callable[[GameStart], Game], start: GameStart) -> None:
        self._make_game, self._start = make_game, start
        self.rules = make_game(start)
        """This is the plug-in's own object, which its view and its bot are given."""
        self.level = start.level
        self.done = False
        self._failures = self._ticks_to_restart = 0
        self._winding_down = False
        self._notes: list[Outcome] = []

    def step(self, controls: Controls) -> Sequence[Outcome]:
        outcomes: list[Outcome] = []
        if self._ticks_to_restart > 1:
            self._ticks_to_restart -= 1
        elif not self._ticks_to_restart:
            self._attempt(lambda: outcomes.extend(self._checked_step(controls)))
        elif not self._winding_down:
            self._attempt(self._restart)
        notes, self._notes = self._notes, []
        return [*outcomes, *notes]

    def set_level(self, level: int) -> None:
        self.level = level
        if not self._ticks_to_restart:
            self._attempt(lambda: self.rules.set_level(level))

    def wind_down(self) -> None:
        self._winding_down = True
        self.done |= bool(self._ticks_to_restart)
        self._attempt(lambda: self.rules.wind_down())

    def _checked_step(self, controls: Controls) -> list[Outcome]:
        outcomes = list(self.rules.step(controls))
        for outcome in outcomes:
            if outcome.kind not in _KINDS or not isinstance(outcome.name, str):
                raise ValueError(f"an outcome needs a name, and one of the kinds {', '.join(_KINDS)}")
            json.dumps(dict(outcome.detail), allow_nan=False)
        if not 1 <= self.rules.level <= len(self._start.levels):
            raise ValueError(f"the ladder has no level {self.rules.level}")
        self.level, self.done = int(self.rules.level), bool(self.rules.done)
        return outcomes

    def _restart(self) -> None:
        self._ticks_to_restart = 0
        self.rules = self._make_game(self._start._replace(level=self.level, seed=self._start.seed + self._failures))

    def _attempt(self, call: Callable[[], object]) -> None:
        try:
            call()
        except Exception as error:
            self._failures += 1
            if self._failures == 1:
                _log.warning("A game plug-in raised an error (%s), and is started afresh.", cause_of(error))
            self._ticks_to_restart = TICK_RATE
            self.done = self._winding_down or (self._start.options.practice and self._failures >= _MOST_RESTARTS)
            self._notes.append(Outcome("note", "plugin_failed", {"error": cause_of(error)}))


class GuardedBot:
    """This wrapper lets go of the controls for any tick in which a plug-in's bot raises an error."""

    def __init__(self, bot: Bot, skill: float) -> None:
        self._bot, self.skill = bot, skill
        self._reported = False

    def act(self, activity: Any) -> Controls:
        try:
            self._bot.skill = self.skill
            x, y, dx, dy, press = self._bot.act(activity.rules)
            # Only whole numbers are logged, so only whole numbers may be played.
            return Controls(_whole(x), _whole(y), round(dx), round(dy), bool(press))
        except Exception as error:
            if not self._reported:
                _log.warning("A game plug-in's bot raised an error (%s).", cause_of(error))
            self._reported = True
            return Controls()


def _whole(coordinate: float | None) -> int | None:
    return None if coordinate is None else round(coordinate)
