"""This module opens the one window.

Pages are drawn at the screen's own density, and games at a size that keeps them smooth.
"""

import os
from contextlib import suppress

import pygame

from game.errors import GameError
from game.rules.base import TICK_RATE
from game.ui import art
from game.ui.displays import open_display
from game.ui.resolution import GameResolution, rescaled

_INVISIBLE_DRIVERS = ("dummy", "offscreen", "evdev")
_SMALLEST = (640, 360)
_LARGEST_POINTER = 192


class NoDisplay(GameError):
    """There is no screen on which a window could open."""

    def __init__(self, cause: object) -> None:
        super().__init__(
            f"There is no screen to open a window on ({cause}). Start Barnstorm from a desktop, "
            "or use a command with --headless, such as: barnstorm demo --headless"
        )


def connect() -> None:
    """Reach the screen, or raise NoDisplay. A driver that was asked for by name is believed."""
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")  # or Windows stretches and blurs the picture
    os.environ.setdefault("SDL_IME_SHOW_UI", "1")  # or an input method shows no candidates on Windows
    try:
        pygame.display.init()
    except pygame.error as error:
        raise NoDisplay(error) from error
    driver = pygame.display.get_driver()
    if driver in _INVISIBLE_DRIVERS and driver != os.environ.get("SDL_VIDEODRIVER"):
        pygame.display.quit()
        raise NoDisplay("no desktop was found")


def has_display() -> bool:
    try:
        connect()
    except NoDisplay:
        return False
    return True


class Window:
    """This class opens, resizes and closes the game's window, and offers the surface to draw on."""

    def __init__(self, size: tuple[int, int] | None = None) -> None:
        connect()
        pygame.display.set_allow_screensaver(True)  # or a menu left open keeps the computer awake
        self.full_screen = self.holds_pointer = self.large_pointer = False
        self._windowed = size or _comfortable_size()
        try:
            self.display = open_display(self._windowed, self.visible)
        except pygame.error as error:
            raise NoDisplay(error) from error
        self.takes_text = True  # as SDL begins
        self._resolution, self._shows_game = GameResolution(), False

    @property
    def surface(self) -> pygame.Surface:
        """Return what to draw on. It has the window's shape, but for a game it may have fewer pixels."""
        pixels = self.display.pixels
        return self.display.canvas(self._resolution.size(pixels) if self._shows_game else pixels)

    @property
    def visible(self) -> bool:
        """Say whether anybody can see the window, which nobody can on a dummy driver."""
        return pygame.display.get_driver() not in _INVISIBLE_DRIVERS

    @property
    def frame_seconds(self) -> float:
        """Return the least time from one frame to the next.

        Where the screen sets the pace this is a little under its period, and matters only if a driver does not wait.
        """
        if not self.display.accelerated:
            return 1 / TICK_RATE
        return 0.97 / max([TICK_RATE, *pygame.display.get_desktop_refresh_rates()])

    def show_game(self, wanted: bool) -> None:
        """Say whether a game is being drawn, rather than a page, which always has every pixel."""
        if self._shows_game and not wanted:
            self._resolution.game_stopped()
        self._shows_game = wanted

    def note_frame(self, work: float, interval: float) -> None:
        """Take a frame's times in seconds. Without a graphics card, scaling costs what drawing smaller would save."""
        if self._shows_game and self.display.accelerated:
            self._resolution.note_frame(work, interval, self.display.pixels)

    def on_surface(self, position: tuple[int, int]) -> tuple[int, int]:
        """Return the pixel of `surface` that lies under a position of the mouse."""
        return rescaled(position, self.display.points, self.surface.size)

    def resize(self, size: tuple[int, int]) -> None:
        self.full_screen, self._windowed = False, size
        self._set_mode()

    def set_full_screen(self, wanted: bool) -> None:
        if wanted != self.full_screen:
            if wanted:
                self._windowed = self.display.points
            self.full_screen = wanted
            self._set_mode()

    def keep_usable(self) -> None:
        """Undo a resize that leaves too little to draw in."""
        width, height = self.display.points
        if not self.full_screen and (width < _SMALLEST[0] or height < _SMALLEST[1]):
            self.resize((max(width, _SMALLEST[0]), max(height, _SMALLEST[1])))

    def hold_pointer(self, wanted: bool) -> None:
        """Keep the mouse inside the window, or let it go. The system lets it go whenever the window loses focus."""
        if wanted != self.holds_pointer:
            self.holds_pointer = wanted
            self.display.hold_pointer(wanted)

    def enlarge_pointer(self, wanted: bool) -> None:
        """Show a large yellow pointer, or the system's own. The system draws either, so neither lags."""
        if wanted == self.large_pointer:
            return
        self.large_pointer = wanted
        side = min(_LARGEST_POINTER, max(64, pygame.display.get_desktop_sizes()[0][1] // 11))
        large = pygame.Cursor((side // 20, side // 20), art.sprite("pointer", side))
        with suppress(pygame.error):  # Some drivers have no pointer.
            pygame.mouse.set_cursor(large if wanted else pygame.Cursor(pygame.SYSTEM_CURSOR_ARROW))

    def take_text(self, wanted: bool) -> None:
        """Switch text input on or off. An input method that stayed on would take the keys that steer."""
        if wanted != self.takes_text:
            self.takes_text = wanted
            (pygame.key.start_text_input if wanted else pygame.key.stop_text_input)()

    def place_text(self, caret: pygame.Rect) -> None:
        """Tell an input method where on `surface` the text is being typed, so that its candidates appear there."""
        sizes = self.surface.size, self.display.points
        pygame.key.set_text_input_rect(pygame.Rect(rescaled(caret.topleft, *sizes), rescaled(caret.size, *sizes)))

    def close(self) -> None:
        self.display.close()

    def _set_mode(self) -> None:
        self.hold_pointer(False)  # The next frame takes hold of it again.
        try:
            self.display.set_mode(None if self.full_screen else self._windowed)
        except pygame.error as error:
            raise NoDisplay(error) from error


def _comfortable_size() -> tuple[int, int]:
    """Return most of the desktop at 16:9, and at least 1280×720 where that fits."""
    desktop_width, desktop_height = pygame.display.get_desktop_sizes()[0]
    fits = min(desktop_width, desktop_height * 16 // 9)
    width = min(fits, max(1280, fits * 5 // 6))
    return width, width * 9 // 16
