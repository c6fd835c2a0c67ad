"""This module carries what the headset says into one session: to its log, and to its controller."""

from collections import deque
from pathlib import Path
from typing import TYPE_CHECKING

from bci.control import EegEvidence
from bci.monitor import Window
from bci.sources.base import SourceInfo
from game.session.context import DeviceContext, Evidence
from game.session.devices.headset import Headset
from game.session.devices.rig import Rig
from game.session.difficulty import DECISION_SECONDS
from game.store.players import models
from game.store.sessions.events import EegWindow, HeadsetConnected, ModelUsed, SignalBack, SignalLost

if TYPE_CHECKING:
    from bci.models import Model


class EegFeed:
    """The feed polls the rig's headset, logs what it finds, and keeps the estimates for the next decision."""

    def __init__(self, session: DeviceContext, rig: Rig, folder: Path) -> None:
        self._session, self._rig, self._folder = session, rig, folder
        self.window: Window | None = None
        """This is the latest window."""
        self._estimates: deque[float | None] = deque(maxlen=2 * DECISION_SECONDS)
        self._info: SourceInfo | None = None
        self._model: Model | None = None
        self._good = self._gap = False

    @property
    def headset(self) -> Headset | None:
        return self._rig.headset

    @property
    def lost(self) -> bool:
        """Return whether there should be a signal and is none."""
        return self.headset is not None and not self.headset.monitor.status.usable

    def poll(self, *, playing: bool) -> None:
        if (headset := self.headset) is None:
            return
        windows = headset.poll()
        self._note_connection(headset)
        self._note_model(headset)
        for window in windows:
            self._note_window(window)
            if playing:
                self._estimates.append(window.engagement)
        self._note_gap(headset)

    def take_evidence(self) -> Evidence:
        """Hand over the estimates. A signal that has just failed may have been going bad before, so its are dropped."""
        estimates, headset = () if self.lost else tuple(self._estimates), self.headset
        self._estimates.clear()
        if headset and headset.has_trusted_model and (model := headset.model) and model.accuracy is not None:
            return Evidence(EegEvidence(accuracy=model.accuracy, kind=model.kind), estimates)
        return Evidence()

    def save_model(self) -> None:
        """Keep a copy of the model in use with the session."""
        if model := self._model:
            self._session.try_save(lambda: models.save(self._folder, model))

    def _note_connection(self, headset: Headset) -> None:
        if (info := headset.info) and info != self._info:
            self._info = info
            facts = {
                name: getattr(info, name) for name in ("kind", "device", "channels", "sfreq", "simulated", "replayed")
            }
            self._session.log(HeadsetConnected(**facts))

    def _note_model(self, headset: Headset) -> None:
        model = None if headset.needs_rest else headset.model
        if model is self._model:
            return
        self._model = model
        self._estimates.clear()
        if model:
            self.save_model()
            names = ("id", "pipeline", "kind", "classes", "accuracy", "trusted", "pooled")
            self._session.log(ModelUsed(**{name: getattr(model, name) for name in names}))

    def _note_window(self, window: Window) -> None:
        self.window = window
        estimate = window.estimate
        logged = EegWindow(
            end=round(window.time - self._session.origin, 6),
            usable=bool(window.usable),
            engagement=window.engagement,
            probabilities=dict(estimate.probabilities) if estimate and window.engagement is not None else None,
            bad={str(row): state for row, state in enumerate(window.states) if state != "good"},
        )
        self._session.log(logged)

    def _note_gap(self, headset: Headset) -> None:
        status = headset.monitor.status
        if status.usable and self._gap:
            self._session.log(SignalBack())
        elif self._good and not status.usable:
            self._session.log(SignalLost(status.state, status.problem))
        self._gap, self._good = (self._gap or self._good) and not status.usable, status.usable
