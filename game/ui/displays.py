"""Brings a drawn picture to the screen: through the graphics card where there is one, and otherwise by copying."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import pygame
from pygame._sdl2.video import SCALEQUALITY_LINEAR, Renderer, Texture

Size = tuple[int, int]
_TITLE = "Barnstorm"


class Display(ABC):
    """A display is the system's window, with one way of showing a picture in it."""

    accelerated = False
    """The graphics card scales the picture at no cost, and is asked to wait for the screen's refresh."""

    def __init__(self) -> None:
        self._canvas = pygame.Surface((0, 0))

    @property
    @abstractmethod
    def pixels(self) -> Size:
        """Return the window's size in the screen's own pixels."""

    @property
    def points(self) -> Size:
        """Return the window's size as the system and the mouse count it, which on a Retina screen is half `pixels`."""
        return self.pixels

    def canvas(self, size: Size) -> pygame.Surface:
        """Return a surface of this size to draw on. It stays the same one while the size does."""
        if self._canvas.size != size:
            self._canvas = pygame.Surface(size, depth=32)
        return self._canvas

    @abstractmethod
    def show(self, canvas: pygame.Surface) -> None:
        """Fill the window with a canvas."""

    @abstractmethod
    def set_mode(self, size: Size | None) -> None:
        """Give the window a size in points, or with None the whole screen."""

    @abstractmethod
    def set_icon(self, icon: pygame.Surface) -> None: ...

    @abstractmethod
    def hold_pointer(self, wanted: bool) -> None: ...

    @abstractmethod
    def close(self) -> None: ...


class PlainDisplay(Display):
    """This display needs no graphics card. It cannot wait for the screen's refresh."""

    def __init__(self, size: Size) -> None:
        super().__init__()
        pygame.display.set_caption(_TITLE)
        self.set_mode(size)

    @property
    def pixels(self) -> Size:
        return self._screen.size

    def canvas(self, size: Size) -> pygame.Surface:
        return self._screen if size == self.pixels else super().canvas(size)

    def show(self, canvas: pygame.Surface) -> None:
        screen = self._screen
        if canvas is not screen and pygame.display.get_driver() != "dummy":
            if canvas.get_masks() == screen.get_masks():
                pygame.transform.scale(canvas, screen.size, screen)
            else:
                screen.blit(pygame.transform.scale(canvas, screen.size))
        pygame.display.flip()

    def set_mode(self, size: Size | None) -> None:
        self._mode = (size, pygame.RESIZABLE) if size else (pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
        pygame.display.set_mode(*self._mode)

    def set_icon(self, icon: pygame.Surface) -> None:
        pygame.display.set_icon(icon)

    def hold_pointer(self, wanted: bool) -> None:
        pygame.event.set_grab(wanted)

    def close(self) -> None:
        pygame.display.quit()

    @property
    def _screen(self) -> pygame.Surface:
        return pygame.display.get_surface() or pygame.display.set_mode(*self._mode)


class AcceleratedDisplay(Display):
    """This display shows each picture as a texture, in step with the screen and at its full density."""

    accelerated = True

    def __init__(self, size: Size) -> None:
        """Raise RuntimeError if no graphics card can be used."""
        super().__init__()
        self._window = pygame.Window(_TITLE, size, resizable=True, allow_high_dpi=True, hidden=True)
        try:
            self._renderer = Renderer(self._window, accelerated=1, vsync=True)
        except RuntimeError:
            self._window.destroy()
            raise
        self._texture: Texture | None = None
        self._present = _present_without_lock(self._window) or self._renderer.present
        self._window.show()

    @property
    def pixels(self) -> Size:
        width, height = self._renderer.get_viewport().size
        return max(1, width), max(1, height)

    @property
    def points(self) -> Size:
        return self._window.size

    def show(self, canvas: pygame.Surface) -> None:
        for _ in range(2):  # Windows takes the card away when the screen is locked, and the texture with it.
            with suppress(RuntimeError):
                self._copy(canvas)
                self._present()
                return
            self._texture = None

    def set_mode(self, size: Size | None) -> None:
        if size:
            self._window.set_windowed()
            self._window.size = size
        else:
            self._window.set_fullscreen(desktop=True)

    def set_icon(self, icon: pygame.Surface) -> None:
        self._window.set_icon(icon)

    def hold_pointer(self, wanted: bool) -> None:
        self._window.grab_mouse = wanted

    def close(self) -> None:
        del self._texture, self._present, self._renderer  # in this order, since each belongs to the next
        self._window.destroy()
        pygame.display.quit()

    def _copy(self, canvas: pygame.Surface) -> None:
        if self._texture is None or self._texture.get_rect().size != canvas.size:
            self._texture = Texture(self._renderer, canvas.size, 32, streaming=True, scale_quality=SCALEQUALITY_LINEAR)
        # This is the same memory under the texture's format, or pygame would convert it. Its alpha is not used.
        pixels = pygame.image.frombuffer(canvas.get_buffer(), canvas.size, "BGRA")  # type: ignore[arg-type]
        self._texture.update(pixels)
        self._renderer.clear()
        self._texture.draw()


def open_display(size: Size, visible: bool) -> Display:
    """Open a window of a size in points. Setting SDL_RENDER_DRIVER to "software" avoids a faulty graphics driver."""
    if visible and os.environ.get("SDL_RENDER_DRIVER") != "software":
        with suppress(RuntimeError):
            return AcceleratedDisplay(size)
    return PlainDisplay(size)


def allow_converting() -> None:
    """Let `Surface.convert` work without arguments, which pygame refuses until some window has had a surface."""
    try:
        pygame.Surface((1, 1)).convert()
    except pygame.error:
        with suppress(pygame.error):
            window = pygame.Window(size=(1, 1), hidden=True)
            window.get_surface()
            window.destroy()


def _present_without_lock(window: pygame.Window) -> Callable[[], object] | None:
    """Return SDL's own function that shows a frame, if it can be found.

    pygame's holds Python's lock while it waits for the screen, which would stop the threads of the headset and the
    camera for most of every frame. A call through ctypes lets go of it.
    """
    import ctypes

    try:
        sdl = ctypes.CDLL("SDL2.dll" if os.name == "nt" else str(pygame.display.__file__))
        sdl.SDL_GetWindowFromID.restype = sdl.SDL_GetRenderer.restype = ctypes.c_void_p
        renderer = sdl.SDL_GetRenderer(ctypes.c_void_p(sdl.SDL_GetWindowFromID(window.id)))
        return partial(sdl.SDL_RenderPresent, ctypes.c_void_p(renderer)) if renderer else None
    except (OSError, AttributeError):
        return None
