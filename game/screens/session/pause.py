"""Shows the pause, whatever brought it about."""

from collections.abc import Sequence

from game.screens.headset.confirming import confirm_button
from game.screens.player.comfort import ComfortPage
from game.screens.session.base import SessionHost, ask_to_stop
from game.text import tr
from game.ui import theme
from game.ui.input import Action
from game.ui.page import Page
from game.ui.widgets import Button, Text, Widget

_EXPLAINED = ("absent", "focus", "slept", "signal", "hand", "camera")


class Paused(Page):
    """This page hides the game, so that a pause gives no extra time to study a trial."""

    width = 1100
    interval = 0.5  # A question about the headset can come up during the pause.

    def __init__(self, host: SessionHost) -> None:
        self._host = host
        self.title = tr("session.paused.title")

    def build(self) -> Sequence[Widget | None]:
        session = self._host.session
        reason = "camera" if session.paused == "hand" and session.camera.lost else session.paused
        confirm = confirm_button(self.app, session.rig.headset.monitor) if session.rig.headset else None
        return [
            Text(tr(f"session.paused.{reason if reason in _EXPLAINED else 'asked'}")),
            Button(tr("session.paused.resume"), self.back, primary=True, icon="play", size=theme.HEADING),
            Text(tr("headset.confirm.paused")) if confirm else None,
            confirm,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        comfort = ComfortPage(self._host.session.player, in_flight=True)
        return [
            Button(tr("player.comfort.title"), lambda: self.app.push(comfort), icon="sliders"),
            Button(tr("session.stop.button"), lambda: self.app.push(ask_to_stop(self._host.session)), icon="flag"),
        ]

    def handle(self, action: Action) -> None:
        super().handle(Action("back") if action.name == "pause" else action)

    def back(self) -> None:
        self._host.resume()
