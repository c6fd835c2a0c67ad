"""This module shows a video whole and in its own proportions on black, with nothing over it."""

import pygame

from game.camera.video_files import Pixels, fit_size
from game.screens.session.base import MovingScreen, SessionHost
from game.ui.input import Action

_BUTTON_LINGERS = 3.0
"""The pause button shows only after a pointer has moved, so that it is no part of the stimulus."""


def draw_picture(surface: pygame.Surface, area: pygame.Rect, pixels: Pixels) -> pygame.Rect:
    """Draw a picture as large as fits on black, and return where it went."""
    picture = pygame.image.frombuffer(pixels.data, (pixels.shape[1], pixels.shape[0]), "RGB")
    size = fit_size(picture.get_size(), area.size)
    if size != picture.get_size():
        picture = pygame.transform.smoothscale(picture, size)
    return surface.blit(picture, picture.get_rect(center=area.center))


class VideoScreen(MovingScreen):
    """This screen shows the pictures of a video block."""

    def __init__(self, host: SessionHost) -> None:
        super().__init__(host)
        self._button_for, self._drawn = 0.0, 0

    def handle(self, action: Action) -> None:
        if self.asks_for_pause(action):
            self.host.pause()
        elif action.name in ("point", "press"):
            self._button_for = _BUTTON_LINGERS

    def tick(self) -> None:
        self.block.video_player.max_size = self.app.window.surface.get_size()
        super().tick()

    def update(self, seconds: float) -> None:
        if self._button_for or self._drawn != self.block.video_player.n_shown:
            self.app.redraw()
        self._button_for, self._drawn = max(0.0, self._button_for - seconds), self.block.video_player.n_shown

    def draw(self, surface: pygame.Surface) -> None:
        surface.fill("black")
        if (pixels := self.block.video_player.pixels) is not None:
            draw_picture(surface, surface.get_rect(), pixels)
        if self._button_for:
            self.draw_pause_button()
