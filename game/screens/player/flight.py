"""Runs what the Play button starts, from the first instruction to the results."""

from contextlib import ExitStack, suppress
from functools import partial

from game.analysis.player.advice import struggled_at_level_one
from game.screens.player.first_visit import ask, first_visit, offer_gentler, practice
from game.screens.player.fitting import fitted_rig
from game.screens.player.running import run_session
from game.screens.session.results import results_of
from game.session.plans.play import PlayOptions, play_plan
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.players.roster import unkept_player
from game.store.players.settings import Comfort
from game.text import tr
from game.ui.sequence import Steps

GUEST_MINUTES = 2.5


def flight(player: Player) -> Steps[None]:
    if not (yield from first_visit(player)):
        return
    game, ladder = player.chosen_game()
    with ExitStack() as closing:
        rig = yield from fitted_rig(player, closing)
        if rig is None:
            return
        trusted = bool(rig.headset and rig.headset.model and rig.headset.model.trusted)
        session = yield from run_session(partial(play_plan, player, PlayOptions(rest=trusted)), player, rig)
    if session is None:
        return
    with suppress(OSError):  # the results say when the disk is full
        player.values.set("place", read_logbook(player).places)
    yield results_of(session)
    if ladder != "gentle" and struggled_at_level_one(session.summary):
        yield from offer_gentler(player, game)


def guest_flight(comfort: Comfort) -> Steps[None]:
    with unkept_player(tr("player.guest")) as guest:
        guest.comfort = comfort
        options = PlayOptions(mode="performance", minutes=GUEST_MINUTES)
        if not (yield from practice(guest)) or (yield from ask("guest", "start", "later")) != "start":
            return
        if session := (yield from run_session(partial(play_plan, guest, options), guest)):
            yield results_of(session, guest=True)
