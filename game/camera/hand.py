"""This module turns a hand's landmarks into a steady pointer and a grip."""

import math
import statistics

from game.camera.landmarks import Hand
from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, Controls

_WRIST, _KNUCKLES = 0, (5, 9, 13, 17)
_PALM = (_WRIST, *_KNUCKLES)
"""These stay in place when the fingers close, so that a grab does not move the pointer."""
_REACH_X, _REACH_Y = (0.2, 0.8), (0.3, 0.8)
"""This part of the picture spans the field. The whole hand stays in sight, and the arm need not rise far."""
CLOSES_BELOW, OPENS_ABOVE = 0.62, 0.76
_DEBOUNCE_SECONDS = 0.06
"""A change of grip must last this long, so that one wrong picture drops nothing."""
_RESTING_CUTOFF, _SPEED_CUTOFF, _CUTOFF_PER_SPEED = 0.8, 0.5, 0.004
"""These tune the 1€ filter (Casiez et al. 2012), in Hz and in Hz per field unit per second."""


def openness(hand: Hand) -> float:
    """Return the distance from wrist to fingertip, divided by the length of the bones between them.

    It is 1 for a flat hand and about 0.5 for a fist, at any size and angle. The median passes over a finger that will
    not bend or straighten.
    """
    shares = []
    for knuckle in _KNUCKLES:
        joints = [hand.world_points[index] for index in (_WRIST, *range(knuckle, knuckle + 4))]
        shares.append(math.dist(joints[0], joints[-1]) / max(sum(map(math.dist, joints, joints[1:])), 1e-9))
    return statistics.median(shares)


def palm_position(hand: Hand) -> complex:
    """Return the palm's position on the field as x + yj, mirrored so that the pointer follows the hand."""
    x, y = (statistics.fmean(hand.image_points[index][axis] for index in _PALM) for axis in (0, 1))
    return complex(FIELD_WIDTH * _share_of_range(1 - x, *_REACH_X), FIELD_HEIGHT * _share_of_range(y, *_REACH_Y))


class HandPointer:
    """A hand pointer follows one hand for as long as it stays in sight."""

    def __init__(self, time: float, hand: Hand, *, holding: bool = False) -> None:
        """The grip starts as `holding`, and stays so until the hand has agreed: coming into sight is no gesture."""
        self.closed, self.last_seen = holding, time
        self.place = self._shown = palm_position(hand)
        self._velocity = 0j
        self._agreed = False
        self._differs_since: float | None = None
        self.update(time, hand)

    def update(self, time: float, hand: Hand) -> None:
        """Take the hand's landmarks in one more picture."""
        if time > self.last_seen:
            self._smooth(palm_position(hand), time - self.last_seen)
        self._grip(time, openness(hand))
        self.last_seen = time

    def controls(self) -> Controls:
        """Return the controls for one tick. Pictures come more slowly, so the pointer glides between them."""
        self._shown += (self.place - self._shown) / 2
        return Controls(round(self._shown.real), round(self._shown.imag), press=self.closed)

    def _smooth(self, raw: complex, seconds: float) -> None:
        """Filter the position, with less lag the faster the hand travels. A tremor has no net speed."""
        self._velocity += _gain(_SPEED_CUTOFF, seconds) * ((raw - self.place) / seconds - self._velocity)
        self.place += _gain(_RESTING_CUTOFF + _CUTOFF_PER_SPEED * abs(self._velocity), seconds) * (raw - self.place)

    def _grip(self, time: float, opened: float) -> None:
        differs = opened > OPENS_ABOVE if self.closed else opened < CLOSES_BELOW
        self._agreed |= not differs
        if not (differs and self._agreed):
            self._differs_since = None
        elif self._differs_since is None:
            self._differs_since = time
        elif time - self._differs_since >= _DEBOUNCE_SECONDS:
            self.closed, self._differs_since = not self.closed, None


def _share_of_range(value: float, low: float, high: float) -> float:
    return min(1.0, max(0.0, (value - low) / (high - low)))


def _gain(cutoff: float, seconds: float) -> float:
    return 1 / (1 + 1 / (2 * math.pi * cutoff * seconds))
