"""This module says when a session may be read aloud.

A voice would show in the EEG, and would differ between a study's people.
"""

from enum import Enum, auto

from game.session.session import Session
from game.store.sessions.header import Purpose

_TRAINING_PAGES = ("ready", "cue", "rating", "retry")


class Speech(Enum):
    """These are the grades of permission to speak."""

    FREELY = auto()
    ON_REQUEST = auto()
    """A page that waits for a press is read when the player asks."""
    NEVER = auto()


def speech_allowed(session: Session, paused: bool = False) -> Speech:
    """Return how far the block in hand, or the page of its pause, may be read aloud."""
    block, purpose = session.block, session.plan.purpose
    running = not paused and (block.seconds is not None or block.activity is not None or block.kind == "video")
    if purpose in (Purpose.TRAINING, Purpose.MONITOR) or (
        purpose == Purpose.PROTOCOL and block.kind in _TRAINING_PAGES
    ):
        return Speech.NEVER if running else Speech.ON_REQUEST
    recorded = purpose == Purpose.PROTOCOL or block.tag.label is not None or block.kind in ("fixation", "search")
    return Speech.NEVER if running and recorded else Speech.FREELY
