"""This module ticks a session at a fixed step, and shows its block, its pause or its lead-in."""

from contextlib import suppress
from functools import partial
from pkgutil import resolve_name

import pygame

from game.rules.base import TICK_RATE
from game.screens.player.comfort import use_comfort
from game.screens.session.base import BlockScreen
from game.screens.session.lessons import lesson_page
from game.screens.session.pause import Paused
from game.screens.session.task import TaskScreen
from game.screens.views import ViewContext
from game.session.blocks.base import Block
from game.session.session import SLEEP_SECONDS, Session
from game.session.speech_rules import Speech, speech_allowed
from game.session.teaching import Teaching
from game.store.io.records import DamagedFile
from game.store.sessions.header import Ending, Purpose
from game.text import current_language, resolve_language, use_language
from game.ui.audio import Audio
from game.ui.dialogs import MENDABLE, Problem
from game.ui.input import Action
from game.ui.scene import Scene
from game.ui.speech.narration import Narration

BLOCK_SCREENS = {
    "game": "game.screens.session.task:TaskScreen",
    "search": "game.screens.session.task:TaskScreen",
    "fixation": "game.screens.session.task:TaskScreen",
    "leg": "game.screens.session.rests:LegRest",
    "briefing": "game.screens.session.rests:Briefing",
    "pace": "game.screens.session.pace:PaceQuestion",
    "breather": "game.screens.session.rests:Breather",
    "connecting": "game.screens.session.waiting:Connecting",
    "work": "game.screens.session.waiting:Work",
    "ready": "game.screens.session.training:Ready",
    "cue": "game.screens.session.training:Cue",
    "rating": "game.screens.session.training:Rating",
    "retry": "game.screens.session.training:Retry",
    "instructions": "game.screens.study.blocks:Instructions",
    "break": "game.screens.study.blocks:Break",
    "rest": "game.screens.study.blocks:ClosedEyes",
    "guess": "game.screens.study.blocks:Guess",
    "questionnaire": "game.screens.study.questions:Questions",
    "playback": "game.screens.study.playback:Playback",
    "video": "game.screens.session.video:VideoScreen",
}
"""This table names the `BlockScreen` for each kind of block. Each is made with the session's screen."""

LEAD_IN = "lead-in"
"""This is the reason of the pause that holds a game still while the player gets ready."""
_LEAD_IN_SECONDS = 3.0
_PAGE_INTERVAL = 0.1
_LONGEST_CATCH_UP = 0.25
"""After a longer stall the game goes on from where it was, since nobody could have played the missing part."""


class SessionScreen(Scene):
    """This screen runs a session. It closes itself when the session ends, and ends the session if it is closed."""

    def __init__(self, session: Session, panel: bool | None = None, explain: bool = True) -> None:
        """Without `explain`, the caller reports `error`."""
        self.session, self._explain = session, explain
        self.panel = (_wants_panel(session) if panel is None else panel) and not session.plan.blind
        self.view_context = ViewContext(audio=Audio())
        self.error: Exception | None = None
        """This error ended the session, if it could not go on."""
        self.lead_in = 0.0
        """Play goes on after this many seconds."""
        self.ticks_due = 0.0
        """This many ticks are due. What is left after a frame says how far to draw towards the next."""
        self._block: Block | None = None
        self._shown: BlockScreen | None = None
        self._pause: Scene | None = None
        """This page stands in for the block while it is paused."""
        self._teaching = Teaching(session)
        self._language_before: str | None = None
        """Whoever started the session, such as a therapist, reads this language and gets it back afterwards."""

    @property
    def inner(self) -> Scene | None:
        return self._pause or self._shown

    @property
    def interval(self) -> float | None:  # type: ignore[override]
        return 0 if self.inner and self.inner.interval == 0 else _PAGE_INTERVAL

    @property
    def typing(self) -> bool:  # type: ignore[override]
        return bool(self.inner and self.inner.typing)

    @property
    def holds_pointer(self) -> bool:  # type: ignore[override]
        return bool(self.inner and self.inner.holds_pointer)

    @property
    def shows_game(self) -> bool:  # type: ignore[override]
        return bool(self.inner and self.inner.shows_game)

    def enter(self) -> None:
        comfort, view_context = self.session.player.comfort, self.view_context
        pygame.display.set_allow_screensaver(False)  # a controller, or a rest, does not keep it away
        if self._block is None and current_language() != resolve_language(comfort.language):
            self._language_before = current_language()
        use_comfort(self.app, comfort)
        view_context.reduced_motion, view_context.colour_safe = comfort.reduced_motion, comfort.colour_safe
        view_context.audio.volume, view_context.audio.music_volume = comfort.volume, comfort.music
        if self.inner:
            self.inner.enter()
        self._follow()

    def handle(self, action: Action) -> None:
        if action.name in ("blur", "unplugged") and not self.session.bot_in_control:
            self.pause("focus" if action.name == "blur" else "unplugged")
        elif action.name == "pause" and not self._pause:
            self.pause()
        elif self.inner:
            self.inner.handle(action)
            if self._shown and self._shown.answered:
                self._tick()
        self._follow()

    def update(self, seconds: float) -> None:
        self._count_down(seconds)
        self.ticks_due += min(seconds, _LONGEST_CATCH_UP if self.interval == 0 else 1.0) * TICK_RATE
        while self.ticks_due >= 1 - 1e-6 and self.session.block is self._block and not self.session.ending:
            self.ticks_due -= 1
            self._teach()
            self._tick()
            if self._pause and not self.session.paused:  # its lead-in comes first
                break
        self._follow()
        if self.inner and self.inner.interval is not None and not self.session.ending:
            self.inner.update(seconds)

    def draw(self, surface: pygame.Surface) -> None:
        if self.inner:
            self.inner.draw(surface)

    def narration(self) -> Narration | None:
        allowed = speech_allowed(self.session, paused=self._pause is not None)
        narration = self.inner.narration() if self.inner and allowed != Speech.NEVER else None
        return narration and narration._replace(on_request=allowed == Speech.ON_REQUEST)

    def leave(self) -> None:
        pygame.display.set_allow_screensaver(True)
        use_language(self._language_before or current_language())
        try:
            if self._shown:
                self._shown.leave()
        finally:
            self.session.close()

    def pause(self, reason: str = "asked") -> None:
        if self.session.paused == LEAD_IN:  # so that the log has the real reason
            self.session.resume()
        self.lead_in = 0.0
        self.session.pause(reason)

    def resume(self) -> None:
        self._pause = None
        if isinstance(self._shown, TaskScreen):
            self.lead_in = _LEAD_IN_SECONDS
        else:
            self.session.resume()
        self.app.redraw()

    def show_how(self, occasion: str) -> None:
        self.pause("lesson")
        if self.session.paused and not self._pause:
            self._pause = lesson_page(self.session, occasion, partial(self._end_lesson, occasion))
            self._open(self._pause)
            self.app.input.ignore_presses()

    def _teach(self) -> None:
        """Show any lesson that is due before the next tick is played."""
        if not self._pause and self.session.paused in (None, LEAD_IN) and (lesson := self._teaching.due()):
            self.show_how(lesson)

    def _end_lesson(self, occasion: str) -> None:
        self._teaching.mark_taught(occasion)
        self.resume()
        self._teach()

    def _count_down(self, seconds: float) -> None:
        if self.lead_in and seconds > SLEEP_SECONDS and not self.session.bot_in_control:
            self.pause("slept")
        elif self.lead_in:
            self.lead_in = max(0.0, self.lead_in - seconds)
            if not self.lead_in:
                self.app.input.release()
                self.session.resume()

    def _tick(self) -> None:
        try:
            if self._shown:
                self._shown.tick()
        except MENDABLE as error:
            self.error = error
            self.session.close(Ending.INTERRUPTED)

    def _follow(self) -> None:
        """Show what the session is doing now."""
        session = self.session
        if session.ending:
            self.close()
            if self.error and self._explain:
                self.app.push(Problem(self.error))
            return
        if session.block is not self._block:
            self._show_block()
        if (self._pause or self.lead_in) and not session.paused:  # it has ended its own wait for a signal or hand
            session.pause(LEAD_IN)
            self.resume()
        if session.paused and not (self._pause or self.lead_in):
            if session.paused == "slept" and session.bot_in_control:
                self.resume()
            else:
                self._pause = Paused(self)
                self._open(self._pause)

    def _show_block(self) -> None:
        before, block = self._block, self.session.block
        if self._shown:
            self._shown.leave()
        self._block, self._pause, self.ticks_due, self.lead_in = block, None, 0.0, 0.0
        self._shown = resolve_name(BLOCK_SCREENS[block.kind])(self)
        assert self._shown
        self._open(self._shown)
        self.app.input.release()
        if block.kind == "game" and not (before and before.kind in ("breather", "game")):
            self.session.pause(LEAD_IN)
            self.lead_in = _LEAD_IN_SECONDS
        self._teach()

    def _open(self, scene: Scene) -> None:
        scene.app = self.app
        self.app.window.show_game(scene.shows_game)
        scene.enter()
        self.app.redraw()


def _wants_panel(session: Session) -> bool:
    with suppress(DamagedFile):
        return session.plan.purpose in (Purpose.DEMO, Purpose.REPLAY) or bool(session.player.values.get("panel", bool))
    return False
