"""This module runs a visit from the window: the headset first, then the session."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial

from game.screens.headset import HeadsetPage
from game.screens.player.fitting import check_signal
from game.screens.player.running import run_session
from game.screens.session.results import results_of
from game.session.devices.rig import Rig, RigOptions
from game.store.computer import chosen_headset
from game.store.players.player import Player
from game.study.assignment import Assignment
from game.study.preparation import prepare_visit
from game.study.visit import visit_plan
from game.text import tr, translate
from game.ui.dialogs import Message, Question
from game.ui.page import Page
from game.ui.sequence import Steps, wait_for
from game.ui.widgets import Button, Text, Widget


class PickList(Page):
    """This page offers a list to pick one thing from. It closes, and then calls back."""

    def __init__(self, title: str, choices: Sequence[tuple[str, Callable[[], object]]], text: str = "") -> None:
        self.title, self._choices, self._text = title, choices, text

    def build(self) -> Sequence[Widget | None]:
        buttons = [Button(words, partial(self._pick, action), left=True) for words, action in self._choices]
        return [Text(self._text) if self._text else None, *buttons]

    def _pick(self, action: Callable[[], object]) -> None:
        self.close()
        action()


def visit(player: Player, assign: Callable[[int], Assignment]) -> Steps[None]:
    """Lead through one visit. `assign` is given the rig's seed, and returns what is to be run."""
    if (source := (yield from _source())) is None:
        return
    with ExitStack() as closing:
        rig = yield from wait_for(tr("player.getting_ready"), lambda: closing.enter_context(Rig(RigOptions(source))))
        if rig is None or (rig.headset and not (yield from check_signal(rig))):
            return
        session = yield from run_session(lambda: visit_plan(prepare_visit(assign(rig.seed), rig)), player, rig)
    if session and session.result and session.result.waiting:
        yield Message(tr("study.visit.waiting"), translate(session.result.waiting))
    elif session:
        yield results_of(session)


def _source() -> Steps[str | None]:
    """Return the computer's headset or "none", or None if the operator went back."""
    while True:
        source = chosen_headset()
        page, first = ("study.visit.no_headset", "choose") if source == "none" else ("study.visit", "with")
        answers = {key: tr(f"study.visit.{key}") for key in (first, "without")} | {"back": tr("ui.back")}
        yield (question := Question(tr(f"{page}.title"), tr(f"{page}.text"), answers))
        if question.answer != "choose":
            return {"with": source, "without": "none"}.get(str(question.answer))
        yield HeadsetPage()
