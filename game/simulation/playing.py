"""This module plays one simulated session, and measures it."""

from dataclasses import dataclass

import numpy as np

from bci.control import Controller, Observation, should_ask
from game.errors import GameError
from game.simulation.answers import STRETCHES_PER_REST, AnswerStyle, answer
from game.simulation.players import STRETCH, Day
from game.simulation.signals import Estimates, Signal


@dataclass(frozen=True)
class Path:
    """A path holds the level played in each stretch of a day."""

    day: Day
    levels: np.ndarray
    informed: bool
    """This is true if the levels could depend on the player's preference."""
    questions: int = 0

    @property
    def in_flow(self) -> np.ndarray:
        """Return whether each stretch was in flow, or the probability of that if the path is not informed."""
        return self._along(self.day.in_flow if self.informed else self.day.probability_of_flow)

    @property
    def success(self) -> np.ndarray:
        """Return each stretch's expected success."""
        return self._along(self.day.success)

    def under(self, success: float) -> np.ndarray:
        """Return which stretches had an expected success under `success` although an easier level exists."""
        return (self.success < success) & (self.levels > 1)

    @property
    def changes_per_minute(self) -> float:
        """Return the mean number of level changes per minute."""
        return float(np.count_nonzero(np.diff(self.levels)) * 60 / (STRETCH * len(self.levels)))

    def recovery_seconds(self, since_minute: float) -> float:
        """Return how long success stayed under 50 % from that minute, which is at most the rest of the session."""
        after = self.under(0.5)[round(since_minute * 60 / STRETCH) :]
        return float(STRETCH * np.argmin(np.append(after, False)))

    def _along(self, table: np.ndarray) -> np.ndarray:
        return table[np.arange(len(self.levels)), self.levels - 1]


def play(controller: Controller, day: Day, signal: Signal, style: AnswerStyle = "none") -> Path:
    """Play `day` under `controller`. As in the game, a question comes at a rest if the controller wants one."""
    rng = day.player.rng("trials", day.number)
    estimates = Estimates(day, signal) if signal.claim else None
    rates = np.array(day.player.family.trials_per_minute) * STRETCH / 60
    # The same luck, stretch by stretch, for every controller: differences between them are then less noisy.
    luck = rng.random((len(day.attention), int(rates.max()) + 1))
    levels: list[int] = []
    due, questions = 0.0, 0
    for stretch, attention in enumerate(day.attention):
        if style != "none" and stretch and stretch % STRETCHES_PER_REST == 0 and should_ask(controller):
            questions += 1
            if pace := answer(day, levels, style):
                controller.update(Observation(controller.level, 0, pace=pace))
        level = controller.level
        if level not in range(1, len(rates) + 1):
            raise GameError(f"The controller {controller.name!r} chose level {level!r}, which is not on the ladder.")
        levels.append(level)
        trials, due = divmod(due + rates[level - 1], 1)
        successes = int(np.sum(luck[stretch, : int(trials)] < attention * day.success[stretch, level - 1]))
        engagement = estimates.at(stretch, level) if estimates else ()
        controller.update(Observation(level, STRETCH, successes, int(trials) - successes, 0, engagement))
    return Path(day, np.array(levels), signal.informative or style == "honest", questions)


def oracle(day: Day, start: int) -> Path:
    """Return the path of an oracle that knows the preferred speed, but also moves only one level at a time."""
    levels = [start]
    for nearest in np.abs(day.challenge[1:]).argmin(axis=1) + 1:
        levels.append(levels[-1] + int(np.sign(nearest - levels[-1])))
    return Path(day, np.array(levels), informed=True)
