"""Runs a session as one step of a journey."""

from collections.abc import Callable

from game.screens.session.screen import SessionScreen
from game.session.rig import Rig, RigOptions
from game.session.session import Plan, Session
from game.store.players import Player
from game.text import tr
from game.ui.journey import Steps, wait_for


def fly(plan: Callable[[], Plan], player: Player, rig: Rig | None = None) -> Steps[Session | None]:
    """The session once it has ended; None if it could not begin or go on, which the player has been told."""
    if rig is None:
        with Rig(RigOptions()) as plain:
            return (yield from fly(plan, player, plain))
    session = yield from wait_for(tr("player.getting_ready"), lambda: Session(plan(), player, rig))
    if session is None:
        return None
    with session:
        yield (screen := SessionScreen(session))
    return None if screen.error else session
