"""Seeded random input. Nothing may crash, and every screen that it reaches must keep the access rules."""

import os
from collections import Counter
from random import Random

import pygame

from bci.sources import Discovery, open_source
from tests.support.audit import audit
from tests.support.driver import Driver, post
from tests.support.pictures import ScriptedCamera, blinking, eyes, hand
from tests.support.pilot import share_clock

KEYS = [
    pygame.K_UP, pygame.K_DOWN, pygame.K_LEFT, pygame.K_RIGHT, pygame.K_RETURN, pygame.K_SPACE, pygame.K_ESCAPE,
    pygame.K_TAB, pygame.K_PAGEDOWN, pygame.K_BACKSPACE, pygame.K_p,
]  # fmt: skip


def caged_driver(monkeypatch, folder):
    """Whatever is pressed, it sees no folder but this one, starts no browser, and opens no real headset or camera."""

    def simulated(spec, **options):
        return open_source("none" if spec == "none" else "simulated", **options)

    for module in ("game.session.devices.rig", "game.screens.headset.overrides"):
        monkeypatch.setattr(f"{module}.open_source", simulated)
    monkeypatch.setattr("game.screens.headset.choosing.discover", lambda: Discovery([], "None was found."))
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Stick", folder)])
    monkeypatch.setattr("game.ui.chooser.shared_places", lambda: [("Dropbox", folder)])
    monkeypatch.setattr("webbrowser.open", lambda *_, **__: True)
    for variable in ("HOME", "USERPROFILE", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(variable, str(folder))
    ui = Driver(size=(640, 360))
    share_clock(monkeypatch, ui)
    monkeypatch.setattr("game.screens.camera.choosing.check_installed", lambda: None)
    monkeypatch.setattr("game.camera.camera.Camera", lambda *_, **__: ScriptedCamera(ui.clock, _hand_now_and_then))
    return ui


def _hand_now_and_then(time):
    return hand() if time % 8 < 5 else None, eyes(blinking(time))


def rummage(ui, make_scene, seed, steps=300):
    """Begins again with `make_scene()` whenever all is closed. Gives the names of the screens that were reached.

    For a longer campaign, BARNSTORM_MONKEY="7 2000" gives every test that seed and that many steps.
    """
    seed, steps = map(int, os.environ.get("BARNSTORM_MONKEY", f"{seed} {steps}").split())
    random, seen, pressed = Random(seed), set(), Counter()
    try:
        for step in range(steps):
            if ui.scene is None:
                ui.show(make_scene())
            if (name := type(ui.page).__name__) not in seen:
                seen.add(name)
                audit(ui, [(ui.app.window.surface.get_size(), ui.app.text_scale)])
            _act(ui, random, pressed)
            ui.app.step(draw=step % 5 == 0)
    finally:
        ui.app.quit()
    return seen


def _press_a_target(ui, random, pressed):
    """Mostly one that it has not tried, so that it gets far in few steps."""
    page = type(ui.page)
    if targets := [element for element in getattr(ui.page, "targets", {}).values() if element.name != "Yes, close"]:
        (element,) = random.choices(targets, [(1 + pressed[page, each.name]) ** -3 for each in targets])
        pressed[page, element.name] += 1
        ui.click(element.rect.center)


def _act(ui, random, pressed):
    width, height = ui.app.window.surface.get_size()
    anywhere = (random.randrange(-9, width + 9), random.randrange(-9, height + 9))
    deeds = [
        (30, lambda: _press_a_target(ui, random, pressed)),
        (10, lambda: ui.key(random.choice(KEYS))),
        (3, lambda: ui.click(anywhere)),
        (3, lambda: post(pygame.MOUSEMOTION, pos=anywhere)),
        (2, lambda: post(pygame.MOUSEWHEEL, y=random.choice((-1, 1)))),
        (3, lambda: ui.type(random.choice(["Ann", "王", "\u200d", "א", " ", "../", "{0}", "🙂"]))),
        (3, lambda: post(pygame.CONTROLLERBUTTONDOWN, button=random.randrange(16))),
        (2, lambda: post(pygame.JOYAXISMOTION, axis=random.randrange(4), value=random.uniform(-1, 1))),
        (1, lambda: post(pygame.WINDOWFOCUSLOST)),
        (1, lambda: ui.app.window.resize(random.choice([(640, 360), (700, 900), (1280, 720)]))),
        (3, lambda: ui.wait(4)),
        (0.3, lambda: ui.wait(900, step=900)),
    ]
    random.choices([deed for _, deed in deeds], [weight for weight, _ in deeds])[0]()
