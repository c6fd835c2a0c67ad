"""This module leads a first visit through the checks of sight and hearing, the practice and any calibration."""

from functools import partial

from game.rules.ladder import Ladder, ladder_names
from game.rules.programme import warm_up_kind
from game.rules.registry import TODAY
from game.screens.player.comfort import change_comfort
from game.screens.player.first_checks import check_sight_and_hearing
from game.screens.player.running import run_session
from game.screens.session.lessons import PracticeInvitation
from game.session.plans.calibration import CalibrationOptions, calibration_plan, unfinished_rows
from game.session.plans.play import chosen_ladder, practice_plan
from game.session.session import Session
from game.session.teaching import hand_shook, mark_taught, was_taught
from game.store.players.player import Player
from game.store.players.settings import Calibration
from game.store.sessions.header import Ending
from game.text import tr
from game.ui.dialogs import Question
from game.ui.sequence import Steps
from game.ui.widgets import Widget


def ask(key: str, *answers: str, picture: Widget | None = None, **values: object) -> Steps[str | None]:
    """Show one page of the catalogue's [player.ask], and return the answer."""
    title, text = (tr(f"player.ask.{key}.{part}", **values) for part in ("title", "text"))
    question = Question(title, text, {answer: tr(f"player.answer.{answer}") for answer in answers}, picture)
    yield question
    return question.answer


def first_game(player: Player) -> str:
    """Return the game with which Play begins: the chosen one, or the warm-up of Today's flight."""
    game, _ = player.chosen_game()
    return warm_up_kind(player.prescription.left_out) if game == TODAY else game


def practice(player: Player, game: str | None = None) -> Steps[bool]:
    """Offer a practice, by default of the first game, and return whether it was played to its end."""
    game = game or first_game(player)
    yield (invitation := PracticeInvitation(game, player.comfort))
    if not invitation.accepted:
        return False
    session = yield from run_session(partial(practice_plan, player, game), player)
    if session:
        yield from offer_steadying(session)
    return bool(session and session.ending == Ending.FINISHED)


def offer_steadying(session: Session) -> Steps[None]:
    """Offer steadying, once in all, to a player whose hand shook in a session."""
    player = session.player
    if player.comfort.smoothing or was_taught(player, "steadying") or not hand_shook(session):
        return
    question = Question(
        tr("teaching.steadying.title"),
        tr("teaching.steadying.text"),
        {answer: tr(f"teaching.steadying.{answer}") for answer in ("yes", "no")},
    )
    yield question
    mark_taught(player, "steadying")
    if question.answer == "yes":
        change_comfort(question.app, player, smoothing=1)


def first_visit(player: Player) -> Steps[bool]:
    """Do whatever is still needed before a flight, and return whether the player is ready and wants one now.

    A game starts low and the controller finds the level, so only a single game at a fixed speed needs a calibration.
    """
    ladder = chosen_ladder(player, first_game(player))
    if player.calibration(ladder.game, ladder.name):
        return True
    taught = player.has_practised(ladder.game) or unfinished_rows(player, ladder)
    if not (taught or ((yield from check_sight_and_hearing(player)) and (yield from practice(player)))):
        return False
    if player.prescription.mode != "fixed" or player.chosen_game()[0] == TODAY:
        return bool(taught) or (yield from ask("ready", "play", "later")) == "play"
    if (result := (yield from find_pace(player, ladder, resume=True))) is None:
        return False
    if result.too_hard and ladder.name != "gentle" and (yield from offer_gentler(player, ladder.game)):
        return (yield from first_visit(player))
    return (yield from ask("found", "play", "later")) == "play"


def offer_gentler(player: Player, game: str) -> Steps[bool]:
    if "gentle" not in ladder_names(game):
        return False
    accepted = (yield from ask("gentler", "gentler", "keep")) == "gentler"
    if accepted:
        player.choose_game(game, "gentle")
    return accepted


def find_pace(player: Player, ladder: Ladder, resume: bool) -> Steps[Calibration | None]:
    """Introduce and run the level calibration. Return None if it was put off or left."""
    introduction = "pace_again" if resume and unfinished_rows(player, ladder) else "pace"
    if (yield from ask(introduction, "start", "later")) != "start":
        return None
    options = CalibrationOptions(may_shorten=True, resume=resume)
    session = yield from run_session(partial(calibration_plan, ladder, options), player)
    return session.result if session else None
