"""Seeded random input from the home screen on. Nothing may crash, and whatever is reached must keep the rules."""

from random import Random

import pygame
import pytest

from game.screens.player.home import Home
from game.store.computer import remember
from game.store.roster import add_player
from game.ui.chooser import Chooser
from game.ui.dialogs import Problem
from tests.support.audit import audit
from tests.support.driver import Driver, post
from tests.support.pilot import calibrated_player, share_clock

KEYS = [
    pygame.K_UP, pygame.K_DOWN, pygame.K_LEFT, pygame.K_RIGHT, pygame.K_RETURN, pygame.K_SPACE, pygame.K_ESCAPE,
    pygame.K_TAB, pygame.K_PAGEDOWN, pygame.K_BACKSPACE, pygame.K_p,
]  # fmt: skip


def act(ui, random):
    width, height = ui.app.window.surface.get_size()
    anywhere = (random.randrange(-9, width + 9), random.randrange(-9, height + 9))
    targets = [mark for mark in getattr(ui.page, "targets", {}).values() if not mark.name.startswith("Yes, close")]
    aimed = random.choice(targets).rect.center if targets else anywhere
    deeds = [
        (30, lambda: ui.click(aimed)),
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


@pytest.mark.parametrize("seed", range(4))
def test_random_input_breaks_no_screen(seed, monkeypatch, tmp_path):
    # It must touch no folder of the user's, start no other program and look for no real headset.
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Stick", tmp_path)])
    monkeypatch.setattr("webbrowser.open", lambda *_, **__: True)
    monkeypatch.setattr("game.screens.headset.HeadsetPage", lambda: Chooser("Headset", print))
    if seed:
        calibrated_player("Ada", game=("plane", "grab", "blocks")[seed % 3], minutes=0.1)
    if seed % 2 == 0 and seed:
        add_player("Bo")
        remember("headset", "simulated")
    random, seen = Random(seed), set()
    ui = Driver(Home(), size=(640, 360))
    share_clock(monkeypatch, ui)
    try:
        for step in range(300):
            if ui.scene is None:
                ui.show(Home())
            act(ui, random)
            ui.app.step(draw=step % 5 == 0)
            if ui.scene and type(ui.page) not in seen:
                seen.add(type(ui.page))
                audit(ui, [(ui.app.window.surface.get_size(), ui.app.text_scale)])
    finally:
        ui.app.quit()
    assert len(seen - {Problem}) >= 5
