"""This module watches the headset's signal through a task, and waits for it if the protocol says so."""

from game.rules.base import TICK_RATE
from game.session.session import Session
from game.study.schema import EegRules

PAUSE = "signal"
GRACE_SECONDS = 4
"""A blink or a cough spoils a window or two, and is no loss of signal."""


class SignalWatch:
    """A watch measures one block's loss of signal. It is among the session's watchers while that block runs."""

    def __init__(self, session: Session, rules: EegRules) -> None:
        self._session, self._rules = session, rules
        self._ticks = self._lost = self._lost_in_a_row = 0
        self._waiting_since: float | None = None
        self.seconds_waited = 0.0

    @property
    def share(self) -> float:
        """Return the share of the block, without its pauses, that had no usable signal."""
        return self._lost / max(1, self._ticks)

    @property
    def spoiled(self) -> bool:
        return self.share > self._rules.tolerance and self._lost > GRACE_SECONDS * TICK_RATE

    def __call__(self) -> None:
        session, lost = self._session, self._session.eeg.lost
        if self._waiting_since is not None:
            self._wait(session.rig.clock() - self._waiting_since, lost)
        if session.paused:
            return
        self._ticks, self._lost = self._ticks + 1, self._lost + lost
        self._lost_in_a_row = (self._lost_in_a_row + 1) * lost
        if self._rules.lost == "wait" and self._lost_in_a_row == GRACE_SECONDS * TICK_RATE:  # once for each loss
            session.pause(PAUSE)
            self._waiting_since = session.rig.clock() if session.paused else None

    def _wait(self, seconds: float, lost: bool) -> None:
        session = self._session
        if session.paused == PAUSE and (not lost or seconds >= self._rules.patience):
            session.resume()
        if session.paused != PAUSE:
            self.seconds_waited, self._waiting_since = self.seconds_waited + seconds, None
