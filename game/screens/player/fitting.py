"""This module gets a headset ready before a flight. Playing without it is on offer at every step."""

from contextlib import ExitStack
from functools import partial

from game.screens.player.first_visit import ask
from game.screens.player.running import run_session
from game.screens.session.results import results_of
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.training import TrainingOptions, training_plan
from game.store.computer import chosen_headset
from game.store.players.player import Player
from game.store.sessions.header import Ending
from game.text import tr
from game.ui.dialogs import MENDABLE, Question, describe_error
from game.ui.sequence import Steps, wait_for


def fitted_rig(player: Player, closing: ExitStack, wanted: bool | None = None) -> Steps[Rig | None]:
    """Return a rig with or without a headset, which `closing` will close, or None if the player went back.

    The prescription says whether a headset is `wanted`, unless a trial does.
    """
    source = chosen_headset()
    if source == "none" or not (player.prescription.mode == "adaptive" if wanted is None else wanted):
        return closing.enter_context(Rig(RigOptions()))
    from game.screens.headset.finding import HeadsetNotFound, PutOnHeadset  # The home screen must not wait for NumPy.

    without = {"without": tr("player.answer.without")}
    page: Question = PutOnHeadset(source, {"connect": tr("player.answer.worn")} | without)
    yield page
    while page.answer == "connect":
        rig = yield from wait_for(tr("player.getting_ready"), partial(_connect, source, player, closing))
        if isinstance(rig, Rig):
            return rig if (yield from check_signal(rig)) and (yield from _teach(player, rig)) else None
        page = HeadsetNotFound(source, rig or "", without | {"connect": tr("wearing.again")})
        yield page
    return closing.enter_context(Rig(RigOptions())) if page.answer else None


def _connect(source: str, player: Player, closing: ExitStack) -> Rig | str:
    """Return a rig with the headset, or the reason why there is none."""
    try:
        rig = closing.enter_context(Rig(RigOptions(eeg=source)))
    except MENDABLE as error:  # a headset's failure never stops the game
        return describe_error(error)
    if rig.headset:
        rig.headset.load_models(player.models)
    return rig


def check_signal(rig: Rig) -> Steps[bool]:
    """Show the signal check, and return whether to go on, with the headset or without it."""
    from game.screens.headset import SignalCheck

    answers: list[str] = []
    yield SignalCheck(rig, partial(answers.append, "ready"), partial(answers.append, "without"))
    return bool(answers)


def _teach(player: Player, rig: Rig) -> Steps[bool]:
    """Offer the training to a player who has no model for this headset. Gives whether they go on to fly."""
    if not (rig.headset and rig.headset.info) or rig.headset.model:
        return True
    answer = yield from ask("teach", "start", "without")
    if answer == "without":
        rig.drop_headset()
    elif answer == "start" and (
        session := (yield from run_session(partial(training_plan, TrainingOptions()), player, rig))
    ):
        yield results_of(session)
        return session.ending == Ending.FINISHED
    return answer is not None
