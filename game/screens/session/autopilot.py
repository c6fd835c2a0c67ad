"""In the demo the bot flies until someone takes the controls, and again once they let go."""

import math

from game.rules.base import TICK_RATE, Controls
from game.session.session import Session
from game.ui.input import DIRECTIONS, Action, Point

_DELIBERATE_MOVE = 120
"""The mouse must move this many units, since a window that opens under it reports a move that nobody made."""
_LET_GO_SECONDS = 12


class Autopilot:
    """The autopilot hands the controls between the demo's bot and whoever is watching."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._first_seen: Point | None = None
        self._controls, self._still = Controls(), 0

    def notice(self, action: Action, unit: float) -> None:
        if action.name == "point":
            self._first_seen = self._first_seen or action.position
            deliberate = math.dist(action.position, self._first_seen) > _DELIBERATE_MOVE * unit
        else:
            deliberate = action.name in ("press", "select", *DIRECTIONS)
        if deliberate:
            self._session.bot_in_control, self._still = False, 0

    def tick(self, controls: Controls) -> None:
        self._still = self._still + 1 if controls == self._controls and not self._session.paused else 0
        self._controls = controls
        if self._still == _LET_GO_SECONDS * TICK_RATE:
            self._session.bot_in_control, self._first_seen = True, None
