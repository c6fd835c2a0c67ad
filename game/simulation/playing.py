"""One simulated session, and what is measured of it."""

from dataclasses import dataclass

import numpy as np

from bci.control import Controller, Observation
from game.simulation.players import STRETCH, Day
from game.simulation.signals import Estimates, Signal


@dataclass(frozen=True)
class Path:
    """The level played in each stretch of a day."""

    day: Day
    levels: np.ndarray
    informed: bool
    """Whether the levels could depend on the player's taste."""

    @property
    def in_flow(self) -> np.ndarray:
        return self._along(self.day.in_flow if self.informed else self.day.chance_of_flow)

    @property
    def success(self) -> np.ndarray:
        return self._along(self.day.success)

    @property
    def overloaded(self) -> np.ndarray:
        """Under 50 % expected success, where an easier level exists."""
        return (self.success < 0.5) & (self.levels > 1)

    @property
    def changes_a_minute(self) -> float:
        return float(np.count_nonzero(np.diff(self.levels)) * 60 / (STRETCH * len(self.levels)))

    def recovery_seconds(self, since_minute: float) -> float:
        """How long overload lasted from that minute; the rest of the session if it never ended."""
        after = self.overloaded[round(since_minute * 60 / STRETCH) :]
        return float(STRETCH * np.argmin(np.append(after, False)))

    def _along(self, table: np.ndarray) -> np.ndarray:
        return table[np.arange(len(self.levels)), self.levels - 1]


def play(controller: Controller, day: Day, signal: Signal) -> Path:
    rng = day.player.rng("trials", day.number)
    estimates = Estimates(day, signal) if signal.claim else None
    rates = np.array(day.player.family.trials_a_minute) * STRETCH / 60
    # The same luck, stretch by stretch, for every controller: differences between them are then less noisy.
    luck = rng.random((len(day.attention), int(rates.max()) + 1))
    levels, due = [], 0.0
    for stretch, attention in enumerate(day.attention):
        level = controller.level
        levels.append(level)
        trials, due = divmod(due + rates[level - 1], 1)
        successes = int(np.sum(luck[stretch, : int(trials)] < attention * day.success[stretch, level - 1]))
        engagement = estimates.at(stretch, level) if estimates else ()
        controller.update(Observation(level, STRETCH, successes, int(trials) - successes, 0, engagement))
    return Path(day, np.array(levels), signal.informative)


def oracle(day: Day, start: int) -> Path:
    """Knows the preferred speed, but starts where the others start and also moves one level at a time."""
    levels = [start]
    for nearest in np.abs(day.challenge[1:]).argmin(axis=1) + 1:
        levels.append(levels[-1] + int(np.sign(nearest - levels[-1])))
    return Path(day, np.array(levels), informed=True)
