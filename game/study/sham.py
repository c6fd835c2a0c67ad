"""A sham arm runs the adaptive arm's controller on the person's own estimates from another time."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from random import Random

from game.errors import GameError
from game.session.context import Evidence
from game.session.difficulty import DifficultyControl
from game.store.sessions.events import DecisionMade, EegWindow
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.stored import StoredSession

LEAST_SHIFT = 120
"""An estimate is used only once this many windows of play, of one second each, have followed it."""
_FEWEST, _MOST = 30, 1800


class ShiftedEstimates:
    """This swaps each live estimate for an earlier one, and leaves every gap in the signal where it is.

    The earlier estimates run in their own order from a random start, so they vary as real ones do, and the tiring
    in one session does not line up with that in the next. Without any, the live ones are used `LEAST_SHIFT` late.
    """

    def __init__(self, earlier: Sequence[float], random: Random) -> None:
        start = random.randrange(len(earlier)) if earlier else 0
        self._pool = [*earlier[start:], *earlier[:start]]
        self._live: list[float | None] = []
        self._next = 0

    def swap(self, estimates: Iterable[float | None]) -> list[float | None]:
        return [self._swap(each) for each in estimates]

    def _swap(self, live: float | None) -> float | None:
        self._live.append(live)
        if len(self._live) > LEAST_SHIFT and (old := self._live.pop(0)) is not None:
            self._pool.append(old)
        if live is None or not self._pool:
            return None
        index = self._next % len(self._pool)
        self._next = index + 1
        return self._pool[index]


class ShamControl(DifficultyControl):
    """This control is fed shifted estimates. Each decision logs the ones that it got, so a session replays as usual."""

    def __init__(self, setup: ControlSetup, speeds: Sequence[float], shifted: ShiftedEstimates) -> None:
        super().__init__(setup, speeds)
        self._shifted = shifted

    def decide(self, tick: int, evidence: Evidence) -> DecisionMade:
        return super().decide(tick, Evidence(evidence.model, self._shifted.swap(evidence.estimates)))


def latest_estimates(sessions: Sequence[StoredSession]) -> list[float]:
    """Return the estimates during the games of the last of these sessions that has enough of them."""
    for session in reversed(sessions):
        with suppress(GameError):
            windows = (window for record in session.blocks() if record.game for window in record.of(EegWindow))
            if len(found := [each.engagement for each in windows if each.engagement is not None]) >= _FEWEST:
                return found[-_MOST:]
    return []
