"""This module defines a scene, which is what the window shows at one time, and the stack that holds the scenes."""

from collections.abc import Callable
from contextlib import ExitStack

import pygame

from game.ui.input import Action, Input
from game.ui.pen import Pen
from game.ui.speech.narration import Narration
from game.ui.speech.narrator import Narrator
from game.ui.speech.speaker import Speaker
from game.ui.theme import SKY
from game.ui.window import Window


class Scene:
    """A scene fills the window, and receives the user's actions while it is on top."""

    app: "SceneStack"
    """The stack sets this before it calls `enter`."""
    interval: float | None = None
    """This many seconds pass between updates: 0 for every frame, or None to sleep until the user acts."""
    typing = False
    """Letter keys are text here, and steer nothing."""
    holds_pointer = False
    """The mouse steers here, so it is kept inside the window, outside which its moves are not reported."""
    shows_game = False
    """A game moves here, so it may be drawn with fewer pixels than the window has."""

    def enter(self) -> None:
        """Respond to coming to the top, at first and whenever a scene above this one closes."""

    def handle(self, action: Action) -> None:
        """Respond to the user."""

    def update(self, seconds: float) -> None:
        """Respond to time passing. Only the top scene is updated, and it calls `app.redraw` if need be."""

    def draw(self, surface: pygame.Surface) -> None:
        """Paint the whole window."""

    def narration(self) -> Narration | None:
        """Return what may be read aloud now, or None for silence."""
        return None

    def voice_changed(self) -> None:
        """Respond to a voice being found or lost, which happens in the background."""

    def leave(self) -> None:
        """Respond to leaving the stack for good, perhaps because the window was closed."""

    def close(self) -> None:
        self.app.remove(self)


class SceneStack:
    """The stack holds the open scenes, and offers them the window, the input devices and the clock."""

    def __init__(self, window: Window, clock: Callable[[], float]) -> None:
        self.window, self.clock = window, clock
        self.input = Input(clock)
        self.narrator = Narrator(Speaker(clock))
        self.scenes: list[Scene] = []
        self.text_scale = 1.0
        self.backdrop: Callable[[pygame.Surface], object] = lambda surface: Pen(surface).fill(SKY)
        """This function paints what lies behind pages."""
        self._stale = True

    @property
    def top(self) -> Scene | None:
        return self.scenes[-1] if self.scenes else None

    @property
    def pen(self) -> Pen:
        return Pen(self.window.surface, self.text_scale)

    def push(self, scene: Scene) -> None:
        scene.app = self
        self.scenes.append(scene)

    def remove(self, scene: Scene) -> None:
        if scene in self.scenes:
            self.scenes.remove(scene)
            scene.leave()

    def replace(self, old: Scene, new: Scene) -> None:
        self.push(new)
        self.remove(old)

    def back_to(self, scene: Scene) -> None:
        """Close everything above `scene`."""
        while scene in self.scenes[:-1]:
            self.remove(self.scenes[-1])

    def quit(self) -> None:
        with ExitStack() as closing:  # one scene's failure must not keep another from saving
            for scene in self.scenes:
                closing.callback(self.remove, scene)

    def redraw(self) -> None:
        self._stale = True
