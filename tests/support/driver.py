"""Works the window as a person would, through real pygame events and on a clock of its own."""

from collections import deque

import pygame

from game.text import current_language, tr
from game.ui.app import App
from game.ui.dialogs import Working
from game.ui.input import Action
from game.ui.window import Window
from tests.support.audit import read
from tests.support.languages import translations_of
from tests.support.voices import InstantSpeaker

DEVICES = ("mouse", "touch", "keys", "controller")
_KEYS = {
    "up": pygame.K_UP, "down": pygame.K_DOWN, "left": pygame.K_LEFT, "right": pygame.K_RIGHT,
    "select": pygame.K_RETURN, "back": pygame.K_ESCAPE, "read": pygame.K_r,
}  # fmt: skip
_PAD = {
    "up": pygame.CONTROLLER_BUTTON_DPAD_UP, "down": pygame.CONTROLLER_BUTTON_DPAD_DOWN,
    "left": pygame.CONTROLLER_BUTTON_DPAD_LEFT, "right": pygame.CONTROLLER_BUTTON_DPAD_RIGHT,
    "select": pygame.CONTROLLER_BUTTON_A, "back": pygame.CONTROLLER_BUTTON_B, "read": pygame.CONTROLLER_BUTTON_Y,
}  # fmt: skip


def post(kind, **details):
    pygame.event.post(pygame.Event(kind, details))


class Driver:
    def __init__(self, scene=None, *, device="mouse", size=(1280, 720), text_scale=1.0):
        self.now, self.device = 0.0, device
        self.app = App(Window(size), self.clock)
        self.app.text_scale = text_scale
        self.app.narrator.speaker = InstantSpeaker(self.clock)
        self.voice = self.app.narrator.speaker.voice
        pygame.event.clear()
        if scene:
            self.show(scene)

    def clock(self):
        return self.now

    @property
    def scene(self):
        return self.app.top

    @property
    def page(self):
        """The page in front, which a session's screen holds inside itself."""
        scene = self.scene
        while getattr(scene, "inner", None):
            scene = scene.inner
        return scene

    @property
    def names(self):
        """Of what can be pressed now."""
        return [name for name, _ in getattr(self.page, "targets", ())]

    @property
    def text(self):
        """All the words of the screen, from every screenful."""
        return " ".join(line.text for line in read(self))

    def show(self, scene):
        self.app.push(scene)
        self.app.step()

    def wait(self, seconds=0.5, step=0.25):
        """Let time pass, without drawing. Background work is waited for."""
        for _ in range(max(1, round(seconds / step))):
            self.now += step
            self.app.step(draw=False)
            while isinstance(self.page, Working):
                self.page.thread.join()
                self.now += 0.11
                self.app.step(draw=False)

    def press(self, name):
        """Find the target of that name (or the only one that contains it), and press it with `self.device` alone."""
        self._look()
        if self.device in ("keys", "controller"):
            self._walk_to(self._resolve(name))
            self.send("select")
        else:
            self.click(self._screenful_to(self._resolve(name)).rect.center)

    def click(self, position):
        self._look()
        if self.device == "touch":
            width, height = self.app.window.surface.get_size()
            for kind in (pygame.FINGERDOWN, pygame.FINGERUP):
                post(kind, x=position[0] / width, y=position[1] / height, finger_id=0, touch_id=1)
        else:
            for kind in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
                post(kind, pos=position, button=1, touch=False)
        self._settle()

    def send(self, action):
        """up, down, left, right, select, back or read: on the controller if that is the device, else on the keys."""
        self._look()
        if self.device != "controller":
            return self.key(_KEYS[action])
        for kind in (pygame.CONTROLLERBUTTONDOWN, pygame.CONTROLLERBUTTONUP):
            post(kind, button=_PAD[action], instance_id=0)
        return self._settle()

    def key(self, key, mod=0):
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            post(kind, key=key, mod=mod)
        self._settle()

    def type(self, text):
        post(pygame.TEXTINPUT, text=text)
        self._settle()

    def screenshot(self, path):
        self.app.redraw()
        self.app.step()
        pygame.image.save(self.app.window.surface, path)

    def _look(self):
        """A person takes a moment over a page that has just come up."""
        while self.now < self.app.input.ignoring_until:
            self.wait(0.25)

    def _settle(self):
        self.app.step(draw=False)
        self.wait()

    def _resolve(self, name):
        card = getattr(self.page, "card", None)
        names = {element.name for element in [*card.body, *card.footer] if element.action} if card else set()
        names |= set(self.names)
        found = [name] if name in names else [each for each in names if name in each]
        if current_language() != "en" and name not in names:  # tests name a target by its English words
            found = [each for each in translations_of(name) if each in names][:1] or found
        assert len(found) == 1, f"{name!r} is not one of {sorted(names)} on {type(self.page).__name__}"
        return found[0]

    def _screenful_to(self, name):
        for turn in (tr("ui.page_down"), tr("ui.page_up")):
            while name not in self.names and turn in self.names:
                self.click(self._target(turn).rect.center)
        return self._target(name)

    def _target(self, name):
        return next(element for (each, _), element in self.page.targets.items() if each == name)

    def _walk_to(self, name):
        for direction in self._route(name):
            self.send(direction)
        assert self.page.focused.name == name

    def _route(self, name):
        """The fewest arrow presses that reach it, found by trying them on the page and putting it back."""
        page = self.page
        start = (page._screenful, page._focus)
        routes, seen = deque([(start, [])]), {start}
        try:
            while routes:
                state, route = routes.popleft()
                page._screenful, page._focus = state
                if page.focused.name == name:
                    return route
                for direction in ("down", "right", "up", "left"):
                    page._screenful, page._focus = state
                    page.handle(Action(direction))
                    if (reached := (page._screenful, page._focus)) not in seen:
                        seen.add(reached)
                        routes.append((reached, [*route, direction]))
        finally:
            page._screenful, page._focus = start
        raise AssertionError(f"The arrows cannot reach {name!r} on {type(page).__name__}")
