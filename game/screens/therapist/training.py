"""These pages check the headset, train a model, and give the verdict in words."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from game.analysis.player.model_text import model_warnings, verdict_text
from game.screens.headset import HeadsetPage, SignalCheck, describe_source
from game.screens.player.running import run_session
from game.screens.therapist.base import ResultPage, TherapistPage, day_text, menu_button
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import chosen_ladder
from game.session.plans.pooling import pool_players
from game.session.plans.training import Trained, TrainingOptions, flow_training_plan, training_plan
from game.session.session import Plan
from game.store.computer import chosen_headset
from game.store.players.models import ModelCard, Origin
from game.store.players.player import Player
from game.store.players.roster import all_players
from game.text import tr, translate
from game.ui.dialogs import Question
from game.ui.sequence import Steps, wait_for
from game.ui.widgets import Button, Choice, Notice, Text, Toggle, Widget

METHODS = ("task", "moving", "flow")


class TrainingPage(TherapistPage):
    """This page shows a player's models, and starts a training with the chosen headset and method."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("therapist.training.title", name=player.name), player
        self._method, self._posterior = "task", False

    def load(self) -> None:
        self._source, self._cards = chosen_headset(), self._player.models.cards()

    def build(self) -> Sequence[Widget | None]:
        methods = {method: tr(f"therapist.training.{method}.name") for method in METHODS}
        headset = tr("therapist.training.headset", headset=describe_source(self._source))
        return [
            *(map(card_notice, self._cards) if self._cards else [Notice(tr("therapist.training.no_model"))]),
            menu_button(headset, self.opens(HeadsetPage), icon="headset", detail=tr("therapist.training.choose")),
            Choice("", methods, self._method, partial(setattr, self, "_method")),
            Text(tr(f"therapist.training.{self._method}.text"), 34),
            Toggle(tr("therapist.training.posterior"), self._posterior, partial(setattr, self, "_posterior")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        sensors = "posterior" if self._posterior else "all"
        start = self.runs(train, self._player, self._method, self._source, sensors) if self._source != "none" else None
        return [*super().buttons(), Button(tr("therapist.training.start"), start, primary=True, icon="next")]


def card_notice(card: ModelCard) -> Notice:
    """Return a notice that says when a model was trained and whether it is trusted."""
    kind = "pooled" if card.pooled else "flow" if card.kind == "flow" else "task"
    words = tr(f"therapist.training.card.{kind}", day=day_text(card.trained_on), count=len(card.channels))
    words = tr("therapist.training.card.simulated", words=words) if card.simulated else words
    sentences = " ".join([f"{words}.", verdict_text(card), *model_warnings(card)])
    return Notice(sentences, "good" if card.trusted and not card.unchecked_for_eyes else "warning")


def train(player: Player, method: str, source: str, sensors: str = "all") -> Steps[None]:
    """Check the signal, run a training session, and show the verdict."""
    plan = _plan(player, method, sensors)  # before the headset is fitted, since it may be refused
    with ExitStack() as closing:
        rig = yield from wait_for(tr("player.getting_ready"), lambda: closing.enter_context(Rig(RigOptions(source))))
        ready: list[bool] = []
        if rig:
            yield SignalCheck(rig, partial(ready.append, True))
        session = (yield from run_session(lambda: plan, player, rig)) if ready else None
    if session and session.result:
        yield _verdict(session.result, "own")


def pool() -> Steps[None]:
    """Ask first, then train the site's model on all players and show the verdict."""
    answers = {"start": tr("therapist.pool.start"), "later": tr("player.answer.later")}
    yield (question := Question(tr("therapist.site.pool"), tr("therapist.pool.text"), answers))
    if question.answer == "start" and (
        trained := (yield from wait_for(tr("therapist.pool.working"), lambda: pool_players(all_players())))
    ):
        yield _verdict(trained, "pooled")


def _plan(player: Player, method: str, sensors: str) -> Plan:
    if method == "flow":
        return flow_training_plan(player, chosen_ladder(player), TrainingOptions(runs=3, sensors=sensors))
    return training_plan(TrainingOptions(rest="moving" if method == "moving" else "scanning", sensors=sensors))


def _verdict(trained: Trained, whose: str) -> ResultPage:
    if (model := trained.model) is None:
        return ResultPage(tr("therapist.verdict.none"), [Notice(translate(trained.problem or ""), "warning")])
    key = "trusted" if model.trusted else "untrusted"
    return ResultPage(
        tr(f"therapist.verdict.{key}"),
        [
            Notice(verdict_text(ModelCard.of(model, Origin())), "good" if model.trusted else "warning"),
            *(Notice(translate(note), "warning") for note in model.notes),
            Text(tr(f"therapist.verdict.{whose}.{key}" if trained.stored else "therapist.verdict.kept")),
            Notice(tr("therapist.verdict.simulated")) if trained.simulated else None,
        ],
    )
