"""This module shows the pause, whatever brought it about."""

from collections.abc import Sequence

from game.rules.base import Steadiable
from game.screens.headset.confirming import confirm_button
from game.screens.player.comfort import ComfortPage, change_comfort, steadying_choice
from game.screens.session.base import SessionHost, ask_to_stop
from game.screens.session.lessons import lesson_page
from game.screens.session.pace import PaceRequests
from game.session.blocks.game import GameBlock
from game.store.sessions.header import Purpose
from game.text import tr
from game.ui import theme
from game.ui.input import Action
from game.ui.page import Page
from game.ui.widgets import Button, Text, Widget

_EXPLAINED = ("absent", "focus", "slept", "signal", "hand", "camera", "unplugged")
_STEADYING_MAY_CHANGE = (Purpose.PLAY, Purpose.PRACTICE, Purpose.CALIBRATION)
"""A protocol freezes its assists."""


class Paused(Page):
    """This page hides the game, so that a pause gives no extra time to study a trial."""

    width = 1300

    def __init__(self, host: SessionHost) -> None:
        self._host = host
        if host.session.rig.headset:
            self.interval = 0.5  # A question about the headset can come up during the pause.
        block, self._lapsed = host.session.block, host.session.paused == "lapse"
        self._game = block if isinstance(block, GameBlock) else None
        self._pace = PaceRequests(block) if isinstance(block, GameBlock) and block.offers_pace else None

    def enter(self) -> None:
        self.title = tr("pace.lapse.title" if self._lapsed else "session.paused.title")  # Comfort changes the language
        super().enter()

    def build(self) -> Sequence[Widget | None]:
        session = self._host.session
        reason = "camera" if session.paused == "hand" and session.camera.lost else session.paused
        why = f"session.paused.{reason if reason in _EXPLAINED else 'asked'}"
        confirm = confirm_button(self.app, session.rig.headset.monitor) if session.rig.headset else None
        return [
            Text(tr("pace.lapse.text" if self._lapsed else why)),
            Button(tr("session.paused.resume"), self.back, primary=True, icon="play", size=theme.HEADING),
            self._pace.widget() if self._pace else None,
            self._steadying(),
            Text(tr("headset.confirm.paused")) if confirm else None,
            confirm,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        comfort = ComfortPage(self._host.session.player, in_flight=True)
        return [
            Button(tr("teaching.how_to_play"), self._show_how, icon="info") if self._game else None,
            Button(tr("player.comfort.title"), lambda: self.app.push(comfort), icon="sliders"),
            Button(tr("session.stop.button"), lambda: self.app.push(ask_to_stop(self._host.session)), icon="flag"),
        ]

    def handle(self, action: Action) -> None:
        super().handle(Action("back") if action.name == "pause" else action)

    def back(self) -> None:
        self._host.resume()

    def _show_how(self) -> None:
        self.app.push(page := lesson_page(self._host.session, "asked", lambda: page.close()))

    def _steadying(self) -> Widget | None:
        game, purpose = self._game, self._host.session.plan.purpose
        if game and isinstance(game.activity, Steadiable) and purpose in _STEADYING_MAY_CHANGE:
            return steadying_choice(game.smoothing, self._steady)
        return None

    def _steady(self, smoothing: int) -> None:
        session = self._host.session
        session.set_smoothing(smoothing)
        session.try_save(lambda: change_comfort(self.app, session.player, smoothing=smoothing))
