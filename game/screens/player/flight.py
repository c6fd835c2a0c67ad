"""What the Play button does, from the first instruction to the results."""

from contextlib import ExitStack, suppress
from functools import partial

from game.screens.player.first_visit import ask, first_visit, offer_gentler, practice
from game.screens.player.fitting import fitted_rig
from game.screens.player.running import run_session
from game.screens.session.results import results_of
from game.session.plans.calibration import TOO_HARD
from game.session.plans.play import PlayOptions, play_plan
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.players.roster import temporary_player
from game.store.players.settings import Comfort
from game.store.sessions.summary import Summary
from game.text import tr
from game.ui.journey import Steps

GUEST_MINUTES = 2.5
_ENOUGH_DECISIONS = 12
"""A flight that ended with this many at one level was stuck there."""


def flight(player: Player) -> Steps[None]:
    if not (yield from first_visit(player)):
        return
    game, ladder = player.chosen_game()
    with ExitStack() as closing:
        rig = yield from fitted_rig(player, closing)
        if rig is None:
            return
        worth_a_rest = bool(rig.headset and rig.headset.model and rig.headset.model.trusted)
        session = yield from run_session(partial(play_plan, player, PlayOptions(rest=worth_a_rest)), player, rig)
    if session is None:
        return
    with suppress(OSError):  # the results say when the disk is full
        player.values.set("place", read_logbook(player).places)
    yield results_of(session)
    if ladder != "gentle" and _struggled_at_level_one(session.summary):
        yield from offer_gentler(player, game)


def guest_flight(comfort: Comfort) -> Steps[None]:
    guest = temporary_player(tr("player.guest"))
    try:
        guest.comfort = comfort
        options = PlayOptions(mode="performance", minutes=GUEST_MINUTES)
        if not (yield from practice(guest)) or (yield from ask("guest", "start", "later")) != "start":
            return
        if session := (yield from run_session(partial(play_plan, guest, options), guest)):
            yield results_of(session, guest=True)
    finally:
        guest.delete()


def stuck_level(summary: Summary) -> int | None:
    last = summary.levels[-_ENOUGH_DECISIONS:]
    return last[0] if len(last) == _ENOUGH_DECISIONS and len(set(last)) == 1 else None


def _struggled_at_level_one(summary: Summary) -> bool:
    return stuck_level(summary) == 1 and summary.success is not None and summary.success < TOO_HARD
