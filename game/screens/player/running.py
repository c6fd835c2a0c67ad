"""This module runs a session as one step of a sequence of screens."""

from collections.abc import Callable
from contextlib import ExitStack

from game.screens.link.background import EXCHANGE
from game.screens.locking import leave_area_to_player
from game.screens.session.screen import SessionScreen
from game.session.devices.rig import Rig, RigOptions
from game.session.session import Plan, Session
from game.store.players.player import Player
from game.text import tr
from game.ui.sequence import Steps, wait_for


def run_session(plan: Callable[[], Plan], player: Player, rig: Rig | None = None) -> Steps[Session | None]:
    """Return the session once it has ended, or None if it could not begin or go on, which the player has been told."""
    with ExitStack() as closing:

        def begin() -> Session:
            planned, ready = plan(), rig or closing.enter_context(Rig(RigOptions()))
            ready.use_chosen_camera()
            return closing.enter_context(Session(planned, player, ready))

        if (session := (yield from wait_for(tr("player.getting_ready"), begin))) is None:
            return None
        yield (screen := SessionScreen(session))
        leave_area_to_player(screen.app)
    EXCHANGE.start(player.code)
    return None if screen.error else session
