"""This module runs a session without a window."""

import time
from collections.abc import Callable

from game.rules.base import TICK_RATE
from game.session.session import Session
from game.store.sessions.header import Ending


def run_headless(session: Session, progress: Callable[[float, float], None] | None = None) -> None:
    """Run a session as fast as it goes, or in real time if the source is live."""
    start, ticks = session.rig.clock(), 0
    with session:
        while not session.ending:
            session.tick()
            ticks += 1
            if not session.rig.stepped:
                early = start + ticks / TICK_RATE - session.rig.clock()
                time.sleep(max(0.0, early))
                if early < -0.5:  # a stall is not made up for by racing ahead of the signal
                    start -= early
            if progress and ticks % TICK_RATE == 0 and (share := session.progress) is not None:
                progress(share, 1)
    if progress and session.ending == Ending.FINISHED:
        progress(1, 1)
