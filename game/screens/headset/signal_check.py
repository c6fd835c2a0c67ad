"""The signal is checked between sessions."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from bci.translatable import Translatable
from game.errors import GameError
from game.screens.headset.signal_page import SignalPage
from game.session.devices.rig import Rig
from game.store.computer import remember_device
from game.text import tr
from game.ui.dialogs import MENDABLE
from game.ui.layout import Widget
from game.ui.widgets import Button

Callback = Callable[[], object] | None


class SignalCheck(SignalPage):
    """This page shows the signal of a rig that its caller owns. Continue works whatever the signal is like."""

    def __init__(self, rig: Rig, on_ready: Callback = None, on_without: Callback = None) -> None:
        if rig.headset is None:
            raise GameError(Translatable("There is no headset to check. Choose one first."))
        super().__init__(rig.headset.monitor, rig.options.eeg)
        self._rig, self._headset, self._on_ready, self._on_without = rig, rig.headset, on_ready, on_without
        self._headset.poll()  # what it saw before now is old

    @property
    def title(self) -> str:  # type: ignore[override]
        return tr("headset.check.simulated" if self.simulated else "headset.check.title")

    def update(self, seconds: float) -> None:
        known = self._info
        self.add_windows(self._headset.poll())
        if self._info and self._info != known:
            with suppress(*MENDABLE):  # It only chooses a picture.
                remember_device(self.source, self._info.device)
        super().update(seconds)

    def buttons(self) -> Sequence[Widget | None]:
        give_up = bool(self.not_found and self._on_without)
        return [
            *super().buttons(),
            None if give_up else self.traces_button(),
            Button(tr("headset.check.without"), self._go_without, primary=give_up) if self._on_without else None,
            Button(tr("headset.check.ready"), self._ready, primary=not give_up, icon="next")
            if self._on_ready
            else None,
        ]

    def _ready(self) -> None:
        self.close()
        if self._on_ready:
            self._on_ready()

    def _go_without(self) -> None:
        self.close()
        self._rig.drop_headset()
        if self._on_without:
            self._on_without()


class HeadsetPreview(SignalCheck):
    """This signal check is given a rig just to look at its signal, and closes it on leaving."""

    def leave(self) -> None:
        self._rig.close()
