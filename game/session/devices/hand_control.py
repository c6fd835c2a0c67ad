"""This module decides whether the hand or the other controls steer, and pauses when a steering hand is lost."""

import math

from bci.sources.base import Clock
from game.camera.hand import HandPointer
from game.camera.landmarks import Landmarks
from game.rules.base import Controls
from game.session.blocks.base import Block
from game.session.context import DeviceContext

PAUSE = "hand"
LOST_SECONDS = 0.7
"""Until then the pointer and the grip stay as they were, since a detector drops a picture now and then."""
_FOUND_SECONDS = 0.4
_OTHERS_KEEP_SECONDS = 2.0
_NUDGE, _WAVE = 40, 200
"""A mouse that moves fewer field units was only bumped, and a hand that moves fewer is only resting in sight."""


class HandControl:
    """This hands the steering of one game block to the hand or to the other controls."""

    def __init__(self, session: DeviceContext, clock: Clock, block: Block, before: "HandControl | None" = None) -> None:
        """Take over from `before`, the hand control of a game block that led straight into this one."""
        self._session, self._clock, self._block = session, clock, block
        self.steering: bool = before.steering if before else False
        self._pointer: HandPointer | None = before._pointer if before else None
        self._found: float = before._found if before else 0.0
        self._others: Controls | None = None
        self._others_used: float = before._others_used if before else -math.inf
        self._rested_at: complex | None = before._rested_at if before else None

    @property
    def invites(self) -> bool:
        """Return whether nothing has steered yet."""
        return not self.steering and self._others_used == -math.inf

    def see(self, sight: Landmarks) -> None:
        if sight.hand and self._pointer:
            self._pointer.update(sight.time, sight.hand)
        elif sight.hand:
            holding = getattr(self._block.activity, "taken", None) is not None
            self._pointer, self._found = HandPointer(sight.time, sight.hand, holding=holding), sight.time

    def steer(self, others: Controls) -> Controls:
        session, now = self._session, self._clock()
        if self._pointer and now - self._pointer.last_seen > LOST_SECONDS:
            self._pointer = None
        if self._in_use(others) and not session.paused:
            self.steering, self._others_used, self._rested_at = False, now, None
        elif self._pointer and not self.steering and self._takes_over(self._pointer, now):
            self.steering = True
            if session.paused == PAUSE:
                session.resume()
        elif self.steering and self._pointer is None and not session.paused:
            self.steering, self._others_used = False, -math.inf
            session.pause(PAUSE)
        return self._pointer.controls() if self.steering and self._pointer else others

    def _in_use(self, others: Controls) -> bool:
        before = self._others or others
        moved = math.dist((others.x or 0, others.y or 0), (before.x or 0, before.y or 0)) > _NUDGE
        used = bool(others.press or others.dx or others.dy) or (moved and None not in (others.x, before.x))
        if moved or self._others is None or self._session.paused:
            self._others = others
        return used

    def _takes_over(self, pointer: HandPointer, now: float) -> bool:
        if pointer.last_seen - self._found < _FOUND_SECONDS or now - self._others_used < _OTHERS_KEEP_SECONDS:
            return False
        self._rested_at = pointer.place if self._rested_at is None else self._rested_at
        return self.invites or abs(pointer.place - self._rested_at) > _WAVE
