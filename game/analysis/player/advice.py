"""This module holds the rules of thumb behind the advice that a therapist or a player is given."""

from typing import Literal

from game.session.plans.calibration import TOO_HARD
from game.store.sessions.summary import Summary

TOO_EASY = 0.92
"""With more success than this at a level that no longer rises, the therapist is advised to allow more."""
STUCK_DECISIONS = 12
"""A session that ended with this many decisions at one level was stuck there."""


def stuck_level(summary: Summary) -> int | None:
    """Return the level at which a session stayed for the whole of its end, if it did."""
    last = summary.levels[-STUCK_DECISIONS:]
    return last[0] if len(last) == STUCK_DECISIONS and len(set(last)) == 1 else None


def limit_advice(summary: Summary) -> Literal["ease", "raise"] | None:
    """Return how to change the prescription if a session was stuck at a level that was too hard or too easy."""
    if stuck_level(summary) is None or summary.success is None:
        return None
    return "ease" if summary.success < TOO_HARD else "raise" if summary.success > TOO_EASY else None


def struggled_at_level_one(summary: Summary) -> bool:
    """Return whether even the easiest level was too hard, so that a gentler ladder should be offered."""
    return stuck_level(summary) == 1 and limit_advice(summary) == "ease"
