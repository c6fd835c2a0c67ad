"""This module shows a game, a symbol search or a fixation, and passes it the player's controls."""

import pygame

from game.screens.session import signs
from game.screens.session.autopilot import Autopilot
from game.screens.session.base import MovingScreen, SessionHost
from game.screens.session.hints import PracticeHints
from game.screens.session.lessons import device_in_use
from game.screens.session.panel import LivePanel
from game.screens.sky import livery_of, show_place
from game.screens.views import make_task_view, make_view
from game.session.speech_rules import Speech, speech_allowed
from game.store.sessions.header import Purpose
from game.text import tr
from game.ui import appearance
from game.ui.input import Action
from game.ui.pen import Pen
from game.ui.speech.narration import Narration
from game.ui.theme import TEXT_SCALES

_SIGN_LINGERS = 2.0
"""A sign stays this many seconds, so that a signal which comes and goes does not make it flash."""


class TaskScreen(MovingScreen):
    """This screen draws a task's view, and the signs over it."""

    def __init__(self, host: SessionHost) -> None:
        super().__init__(host)
        self.shows_game = playing = self.block.kind == "game"
        if playing:
            host.view_context.scenery = self.block.setup.landscape
            host.view_context.audio.tune = host.view_context.scenery.region
            host.view_context.livery = livery_of(self.session.player)
            show_place(host.app, host.view_context.scenery)
            self._view = make_view(self.block.setup.ladder.game, host.view_context)
        else:
            self._view = make_task_view(self.block.kind, host.view_context)
        self._panel = LivePanel(self.session, self.block) if host.panel and playing else None
        self._autopilot = (
            Autopilot(self.session)
            if self.session.plan.purpose == Purpose.DEMO and self.session.participant.bot
            else None
        )
        self._lost_for = 0.0
        self._hints = PracticeHints()
        self._says_calls = False

    def enter(self) -> None:
        self._says_calls = self.block.kind == "game" and self.session.player.comfort.spoken_calls

    @property
    def holds_pointer(self) -> bool:  # type: ignore[override]
        by_mouse = self.app.input.device == "mouse" and not self.session.camera.has_controls
        return by_mouse and not self.session.bot_in_control

    def handle(self, action: Action) -> None:
        if self.asks_for_pause(action):
            self.host.pause()
        elif self._autopilot:
            self._autopilot.notice(action, self.app.pen.unit)

    def tick(self) -> None:
        size, session = self._field(self.app.window.surface).get_size(), self.session
        controls = self.app.input.controls(lambda pixel: self._view.to_field(pixel, size))
        if self._autopilot:
            self._autopilot.tick(controls)
        if self.app.input.in_use and not (session.bot_in_control or session.paused or session.camera.has_controls):
            session.use_device(self.app.input.device)
        if outcomes := session.tick(controls):
            self._view.notice(outcomes)
            self._hints.notice(outcomes)

    def update(self, seconds: float) -> None:
        if not self.session.paused:
            self.host.view_context.audio.make_way(self.app.narrator.speaker.speaking)
            self._view.update(seconds)
            self._coach(seconds)
        self._lost_for = _SIGN_LINGERS if self.session.eeg.lost else max(0.0, self._lost_for - seconds)
        self.app.redraw()

    def draw(self, surface: pygame.Surface) -> None:
        pen, field = self.app.pen, self._field(surface)
        # Beside the panel the game is drawn smaller, which its text must not be.
        self.host.view_context.text_scale = min(max(TEXT_SCALES), pen.text_scale * pen.unit / Pen(field).unit)
        self._view.draw(
            field, self.block.activity, 1.0 if self.session.paused else min(max(self.host.ticks_due, 0.0), 1.0)
        )
        if (progress := self.session.progress) is not None and self.block.kind == "game":
            signs.progress_line(pen, progress)
        self.draw_pause_button()
        if self._panel:
            self._panel.draw(pen)
        if self.host.lead_in:
            signs.lead_in(pen, field.get_rect(), self.host.lead_in)
        else:
            signs.corner_signs(pen, field.get_rect(), self._signs())
            if hint := self._hint():
                on_left = appearance.current().good_side == self._view.hint_moves_for
                signs.hint(pen, field.get_rect(), hint, self._view.hint_width, on_left)

    def narration(self) -> Narration | None:
        if self.host.lead_in:
            return Narration(self, (tr("session.get_ready"),))
        prompt = self._view.prompt(self.block.activity)
        sentences = (prompt.instruction, self._hint(), *(words for _, words in self._signs()))
        return Narration(self, tuple(filter(None, sentences)), call=prompt.call if self._calls_aloud else "")

    def leave(self) -> None:
        self._view.close()
        self.app.input.ignore_presses()

    @property
    def _calls_aloud(self) -> bool:
        """Say whether calls reach the player's ears, which is exactly when they are recorded as an assist."""
        narrator = self.app.narrator
        wanted = self._says_calls and narrator.enabled and not self.session.bot_in_control
        return bool(wanted and narrator.speaker.available and speech_allowed(self.session) == Speech.FREELY)

    def _coach(self, seconds: float) -> None:
        if self.block.kind != "game" or self.session.bot_in_control:
            return
        prompt = self._view.prompt(self.block.activity)
        if prompt.call and self._calls_aloud:
            self.block.note_spoken_call()
        if self.session.plan.purpose != Purpose.PROTOCOL and self._hints.wait(prompt.awaited, seconds):
            self.host.show_how("stuck")

    def _hint(self) -> str:
        return self._hints.words(device_in_use(self.app, self.session))

    def _field(self, surface: pygame.Surface) -> pygame.Surface:
        """The panel has a strip of its own, so that it hides nothing of the game."""
        if self._panel is None:
            return surface
        return surface.subsurface(0, 0, surface.get_width(), self._panel.area(self.app.pen).top)

    def _signs(self) -> list[tuple[str, str]]:
        session = self.session
        bot = "take_over" if self._autopilot else "bot"
        no_signal = "no_signal" if self.block.kind == "game" else "no_signal_task"
        if self.block.kind == "game" and (headset := session.rig.headset) and headset.monitor.status.candidates:
            no_signal = "find_headset"
        wanted = [
            ("info", bot, session.bot_in_control and self.block.kind == "game"),
            ("headset", no_signal, self._lost_for),
            ("camera", "no_camera", session.camera.lost),
            ("hand", "raise_hand", session.camera.invites),
            ("warning", "pointer_outside", self.holds_pointer and self.app.input.pointer_outside),
            ("warning", "cannot_save", session.trouble),
        ]
        return [(icon, tr(f"session.sign.{key}")) for icon, key, shown in wanted if shown]
