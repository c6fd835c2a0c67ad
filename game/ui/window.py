"""Opens the one window. Everything is drawn at its real size, so it is sharp on any screen."""

import os
from contextlib import suppress

import pygame

from game.errors import GameError
from game.ui import art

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
    """This class opens, resizes and closes the game's window."""

    def __init__(self, size: tuple[int, int] | None = None) -> None:
        connect()
        pygame.display.set_caption("Barnstorm")
        pygame.display.set_allow_screensaver(True)  # or a menu left open keeps the computer awake
        self.full_screen = self.holds_pointer = self.large_pointer = False
        self._windowed = size or _comfortable_size()
        self._open()
        self.takes_text = True  # as SDL begins

    @property
    def surface(self) -> pygame.Surface:
        return pygame.display.get_surface() or self._open()

    @property
    def visible(self) -> bool:
        """Say whether anybody can see the window, which nobody can on a dummy driver."""
        return pygame.display.get_driver() not in _INVISIBLE_DRIVERS

    def resize(self, size: tuple[int, int]) -> None:
        self.full_screen, self._windowed = False, size
        self._open()

    def set_full_screen(self, wanted: bool) -> None:
        if wanted != self.full_screen:
            if wanted:
                self._windowed = self.surface.get_size()
            self.full_screen = wanted
            self._open()

    def keep_usable(self) -> None:
        """Undo a resize that leaves too little to draw in."""
        width, height = self.surface.get_size()
        if not self.full_screen and (width < _SMALLEST[0] or height < _SMALLEST[1]):
            self.resize((max(width, _SMALLEST[0]), max(height, _SMALLEST[1])))

    def hold_pointer(self, wanted: bool) -> None:
        """Keep the mouse inside the window, or let it go. The system lets it go whenever the window loses focus."""
        if wanted != self.holds_pointer:
            self.holds_pointer = wanted
            pygame.event.set_grab(wanted)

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

    def close(self) -> None:
        pygame.display.quit()

    def _open(self) -> pygame.Surface:
        self.holds_pointer = False  # Setting a mode lets go of it.
        try:
            if self.full_screen:
                return pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
            return pygame.display.set_mode(self._windowed, pygame.RESIZABLE)
        except pygame.error as error:
            raise NoDisplay(error) from error


def _comfortable_size() -> tuple[int, int]:
    """Return most of the desktop at 16:9, and at least 1280×720 where that fits."""
    desktop_width, desktop_height = pygame.display.get_desktop_sizes()[0]
    fits = min(desktop_width, desktop_height * 16 // 9)
    width = min(fits, max(1280, fits * 5 // 6))
    return width, width * 9 // 16
