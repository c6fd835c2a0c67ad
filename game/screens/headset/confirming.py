"""A headset that may be someone else's is used only after a person has said that it is theirs."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from bci.devices import DEVICES, Overrides
from bci.monitor import Monitor
from bci.sources import Candidate
from game.store.computer import choose_headset, chosen_headset, recall_overrides, remember_overrides
from game.text import tr, translate
from game.ui.layout import Widget
from game.ui.page import Page
from game.ui.scene import SceneStack
from game.ui.widgets import Button, Text


def candidate_button(candidate: Candidate, on_press: Callable[[], object], *, chosen: bool = False) -> Button:
    """Return a button that shows the headset's make, and what tells it from the others."""
    info = candidate.info
    name = candidate.spec.removeprefix("lsl:").replace(",id=", ", ") if info.kind == "lsl" else info.name
    if candidate.start_order:
        name = tr("headset.choose.twin", name=info.name, number=candidate.start_order)
    detail = tr("headset.choose.detail", name=name, count=len(info.channels), rate=info.sfreq)
    icon = "chosen" if chosen else "ring"
    return Button(
        translate(DEVICES[info.device].label), on_press, detail=detail, icon=icon, chosen=chosen, left=True, name=name
    )


def confirm_button(app: SceneStack, monitor: Monitor) -> Button | None:
    """Return the button that leads to the question, or None if the monitor has nothing to ask."""
    if not monitor.status.candidates:
        return None
    return Button(tr("headset.confirm.button"), partial(app.push, ConfirmHeadset(monitor)), icon="headset")


def overrides_for(spec: str) -> Overrides | None:
    """Return the overrides of `spec`, or else those of the chosen headset if only its id or serial number differs."""
    chosen = chosen_headset()
    return recall_overrides(spec) or (recall_overrides(chosen) if _without_id(chosen) == _without_id(spec) else None)


def remember_headset(spec: str) -> None:
    """Make `spec` this computer's headset, with the overrides that `overrides_for` finds."""
    if overrides := overrides_for(spec):
        remember_overrides(spec, overrides)
    choose_headset(spec)


class ConfirmHeadset(Page):
    """This page asks whether one of the headsets within reach is the player's. The focus starts on saying no."""

    width = 1400

    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._candidates = monitor, monitor.status.candidates
        self._direct = any(candidate.info.kind != "lsl" for candidate in self._candidates)
        self.title = tr("headset.confirm.direct_title" if self._direct else "headset.confirm.title")

    def build(self) -> Sequence[Widget | None]:
        if self._direct:
            return [Text(tr("headset.confirm.direct"))]
        options = [candidate_button(each, partial(self._confirm, each)) for each in self._candidates]
        return [Text(tr("headset.confirm.lead", count=len(options))), *options]

    def buttons(self) -> Sequence[Widget | None]:
        if not self._direct:
            return [Button(tr("headset.confirm.none", count=len(self._candidates)), self.back, primary=True)]
        connect = Button(tr("headset.confirm.connect"), partial(self._confirm, self._candidates[0]), primary=True)
        return [*super().buttons(), connect]

    def _confirm(self, candidate: Candidate) -> None:
        self._monitor.choose(candidate)
        self.close()
        if not self._direct and _without_id(chosen_headset()) == _without_id(candidate.spec):
            remember_headset(candidate.spec)


def _without_id(spec: str) -> str:
    return re.split(",id=|,serial_number=", spec)[0]
