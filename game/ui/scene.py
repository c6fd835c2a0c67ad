"""What the window shows at one time."""

from typing import TYPE_CHECKING

import pygame

from game.ui.input import Action

if TYPE_CHECKING:
    from game.ui.app import App


class Scene:
    app: "App"
    """Set before `enter`."""
    interval: float | None = None
    """Seconds between updates: 0 for every frame, None to sleep until the user acts."""
    typing = False
    """Letter keys are text here, and steer nothing."""

    def enter(self) -> None:
        """The scene has come to the top: at first, and whenever one above it closes."""

    def handle(self, action: Action) -> None:
        """Respond to the user."""

    def update(self, seconds: float) -> None:
        """Time has passed. Called on the top scene only, as `interval` asks. It calls `app.redraw` if need be."""

    def draw(self, surface: pygame.Surface) -> None:
        """Paint the whole window."""

    def leave(self) -> None:
        """The scene is off the stack for good, perhaps because the window was closed."""

    def close(self) -> None:
        self.app.remove(self)
