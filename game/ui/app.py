"""This module runs the loop that feeds input and time to the top scene, and draws it."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pygame

from game.ui.dialogs import MENDABLE, Problem
from game.ui.input import Action
from game.ui.scene import Scene, SceneStack
from game.ui.speech.button import draw_repeat_button, repeat_button_area
from game.ui.window import Window

_IDLE_SECONDS = 1 / 30
"""pygame's own wait for an event polls every millisecond, which keeps a processor awake."""
_THREAD_TURN_SECONDS = 0.0005
"""A thread waits this long for Python's lock. The headset's needs it dozens of times for one estimate, so with the
usual 5 ms that estimate comes many frames late whenever this loop is too busy to sleep."""
_REDRAW_EVENTS = (
    pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED, pygame.WINDOWRESTORED, pygame.VIDEORESIZE,
    pygame.WINDOWDISPLAYCHANGED, pygame.RENDER_TARGETS_RESET, pygame.RENDER_DEVICE_RESET,
)  # fmt: skip
_MOUSE_EVENTS = (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP)


class App(SceneStack):
    """The app runs the window's loop over a stack of scenes."""

    def __init__(self, window: Window, clock: Callable[[], float] = time.perf_counter) -> None:
        super().__init__(window, clock)
        self._entered: Scene | None = None
        self._updated = self._drawn_at = clock()
        self._pressed = self._can_repeat = False
        self._voice_state: tuple[bool | None, bool] = (None, True)

    def run(self) -> None:
        """Run the loop until the last scene closes."""
        due, usual_turn = self.clock(), sys.getswitchinterval()
        sys.setswitchinterval(_THREAD_TURN_SECONDS)
        try:
            while self.scenes:
                started = self.clock()
                self.step()
                busy = self.top is not None and self.top.interval is not None and self.top.interval < _IDLE_SECONDS
                due = max(due + (self.window.frame_seconds if busy else _IDLE_SECONDS), self.clock())
                time.sleep(max(0.0, due - self.clock()))
                self.window.note_frame(self._drawn_at - started, self.clock() - started)
        finally:
            sys.setswitchinterval(usual_turn)
            self.narrator.speaker.close()
            self.quit()

    def step(self, draw: bool = True) -> None:
        """Take one turn of the loop: handle input, advance time and draw."""
        for event in pygame.event.get():
            self._receive(event)
        if scene := self._settle():
            self._advance(scene)
        self._narrate()
        while (scene := self._settle()) and self._stale and draw:
            with self._explaining(scene):
                scene.draw(surface := self.window.surface)
                if self._can_repeat:
                    draw_repeat_button(self.pen)
                self._drawn_at = self.clock()
                self.window.display.show(surface)
                self._stale = False
        self.window.hold_pointer(scene is not None and scene.holds_pointer)
        self.window.take_text(scene is not None and scene.typing)
        self.input.page_shown()

    def _receive(self, event: pygame.Event) -> None:
        if event.type == pygame.QUIT:
            self.quit()
        elif event.type in _REDRAW_EVENTS:
            self.window.keep_usable()
            self.redraw()
        elif scene := self._settle():
            self.input.typing = scene.typing
            if event.type in _MOUSE_EVENTS:
                event.pos = self.window.on_surface(event.pos)
            for action in self.input.actions(event, self.window.surface.get_size()):
                self._act(action)

    def _act(self, action: Action) -> None:
        if action.name == "full_screen":
            self.window.set_full_screen(not self.window.full_screen)
        elif (scene := self._settle()) and self._asks_to_repeat(action):
            self.input.release()
            with self._explaining():
                self.narrator.repeat(scene.narration())
        elif scene:
            self._pressed |= action.name not in ("point", "blur", "unplugged")
            with self._explaining():
                scene.handle(action)
        if action.name != "point":  # a scene that follows the pointer asks for itself
            self.redraw()

    def _asks_to_repeat(self, action: Action) -> bool:
        on_button = action.name == "press" and repeat_button_area(self.pen).collidepoint(action.position)
        return self._can_repeat and (action.name == "read" or on_button)

    def _narrate(self) -> None:
        narration, speaker = None, self.narrator.speaker
        if (state := (speaker.available, speaker.knows_language)) != self._voice_state and (scene := self._settle()):
            self._voice_state = state
            scene.voice_changed()
        if (scene := self._settle()) and self.narrator.listening:
            with self._explaining(scene):
                narration = scene.narration()
        self.narrator.follow(narration, self._pressed)
        could, self._pressed = self._can_repeat, False
        self._can_repeat = bool(
            self.narrator.enabled and narration and (narration.sentences or narration.call or narration.focus)
        )
        self._stale |= could != self._can_repeat

    def _advance(self, scene: Scene) -> None:
        elapsed = self.clock() - self._updated
        if scene.interval is None:
            self._updated += elapsed
        elif elapsed >= scene.interval:
            self._updated += elapsed
            with self._explaining(scene):
                scene.update(elapsed)

    def _settle(self) -> Scene | None:
        """Return the top scene, once it has been told that it is on top."""
        while (scene := self.top) and scene is not self._entered:
            self._entered, self._updated, self._stale = scene, self.clock(), True
            self.window.show_game(scene.shows_game)
            with self._explaining(scene):
                scene.enter()
        self.window.show_game(scene is not None and scene.shows_game)
        self.input.fit_to(self.window.surface.size)
        return scene

    @contextmanager
    def _explaining(self, broken: Scene | None = None) -> Iterator[None]:
        """Turn an error that the user can mend into a message. A scene that would only fail again is closed."""
        try:
            yield
        except MENDABLE as error:
            if broken:
                with self._explaining():
                    self.remove(broken)
            self.push(Problem(error))
