"""This module holds the rules of thumb behind the advice that a therapist or a player is given."""

from game.session.plans.calibration import TOO_HARD
from game.store.sessions.summary import Summary

TOO_EASY = 0.92
"""With more success than this at a level that no longer rises, the therapist is advised to allow more."""
STUCK_DECISIONS = 12
"""A session that ended with this many decisions at one level was stuck there."""


def struggled_at_level_one(summary: Summary) -> bool:
    """Return whether even the easiest level was too hard, so that a gentler ladder should be offered."""
    stuck = summary.levels[-STUCK_DECISIONS:] == [1] * STUCK_DECISIONS
    return stuck and summary.success is not None and summary.success < TOO_HARD
