"""This module runs what the Play button starts, from the first instruction to the results."""

from contextlib import ExitStack
from datetime import date
from functools import partial

from game.analysis.player.advice import struggled_at_level_one
from game.rules.ladder import ladder_names
from game.rules.registry import DEFAULT_GAME, TODAY, how_to_play
from game.screens.player.first_visit import ask, first_visit, offer_gentler, offer_steadying, practice
from game.screens.player.fitting import fitted_rig
from game.screens.player.running import run_session
from game.screens.session.results import results_of
from game.screens.views.pictures import draw_game_picture
from game.session.plans.play import PlayOptions, play_plan, practice_plan
from game.session.plans.today import today_plan
from game.store.players.player import Player
from game.store.players.programme import Programme
from game.store.players.roster import unkept_player
from game.store.players.settings import Comfort
from game.text import tr
from game.ui.dialogs import Question
from game.ui.sequence import Steps
from game.ui.widgets import Picture

GUEST_MINUTES = 2.5


def flight(player: Player) -> Steps[None]:
    if programme := player.trial.current(date.today()):
        yield from trial_flight(player, programme)
        return
    if not (yield from first_visit(player)):
        return
    game, ladder = player.chosen_game()
    with ExitStack() as closing:
        rig = yield from fitted_rig(player, closing)
        if rig is None:
            return
        trusted = bool(rig.headset and rig.headset.model and rig.headset.model.trusted)
        plan = partial(today_plan if game == TODAY else play_plan, player, PlayOptions(rest=trusted))
        session = yield from run_session(plan, player, rig)
    if session is None:
        return
    yield results_of(session)
    yield from offer_steadying(session)
    if lost := next((part.game for part in session.summary.by_game() if part.needs_help), None):
        yield from offer_help(player, lost)
    elif ladder != "gentle" and struggled_at_level_one(session.summary):
        yield from offer_gentler(player, game)


def trial_flight(player: Player, programme: Programme) -> Steps[None]:
    """Fly the day in the player's arm. No gentler pace is offered afterwards, since the trial has set the ladder."""
    from game.study.home_play import HomeDayPlan  # Only a trial needs the studies' code.

    day = HomeDayPlan(player, programme)
    with ExitStack() as closing:
        rig = yield from fitted_rig(player, closing, day.wears_headset)
        session = rig and (yield from run_session(day.plan, player, rig))
    if session:
        yield results_of(session)
        yield from offer_steadying(session)


def offer_help(player: Player, game: str) -> Steps[None]:
    """Say how a game is played in which next to nothing succeeded, and offer its practice or the gentler pace."""
    usual, ladder = player.chosen_game()
    answers = {"practise": tr("today.help.practise")}
    if ladder != "gentle" and "gentle" in ladder_names(usual):
        answers["gentler"] = tr("today.help.gentler")
    answers["later"] = tr("player.answer.later")
    text, picture = tr("today.help.text", how=how_to_play(game)), Picture(partial(draw_game_picture, game), 300)
    yield (question := Question(tr("today.help.title"), text, answers, picture))
    if question.answer == "practise":
        yield from run_session(partial(practice_plan, player, game), player)
    elif question.answer == "gentler":
        player.choose_game(usual, "gentle")


def guest_flight(comfort: Comfort) -> Steps[None]:
    with unkept_player(tr("player.guest")) as guest:
        guest.comfort = comfort
        guest.choose_game(DEFAULT_GAME, "standard")
        options = PlayOptions(mode="performance", minutes=GUEST_MINUTES)
        if not (yield from practice(guest)) or (yield from ask("guest", "start", "later")) != "start":
            return
        if session := (yield from run_session(partial(play_plan, guest, options), guest)):
            yield results_of(session, guest=True)
