"""Lets a bot play in the window through real input events, with one device alone."""

import time

import pygame

from game.rules.base import TICK_RATE, BotTraits
from game.screens.session.rests import Breather
from game.screens.session.task import TaskScreen
from game.screens.session.training import Cue
from game.screens.session.waiting import Connecting, Work
from game.screens.views.base import Frame
from game.session.devices import rig
from game.session.devices.headset import Headset
from game.session.participant import SimulatedParticipant
from game.store.players.roster import add_player
from game.store.players.settings import Calibration, Prescription
from tests.support.driver import post

STEADY = BotTraits(skill=4)
SLOW_AND_TREMBLING = BotTraits(skill=1.5, tremor=22, slowness=1.8)


class Pilot:
    def __init__(self, driver, traits=STEADY):
        self.driver, self.traits = driver, traits
        self._block = self._bot = None
        self._pressed = False
        self._key = None

    def fly(self, seconds=3600):
        """Until a page needs an answer, or for that long."""
        driver = self.driver
        for _ in range(round(seconds * TICK_RATE)):
            if isinstance(driver.page, Work):
                time.sleep(0.005)  # for its thread
            elif not isinstance(driver.page, TaskScreen | Breather | Cue | Connecting):
                break
            if isinstance(driver.page, TaskScreen) and not driver.page.session.paused:
                self._act(driver.page.block)
            driver.now += 1 / TICK_RATE
            driver.app.step(draw=False)
        self._hold(None)
        driver.wait(0.01, step=0.01)

    def _act(self, block):
        if block is not self._block:
            participant = SimulatedParticipant(self.traits, headless=True)
            participant.begin(block, block.index)
            self._block, self._bot = block, participant.bot
        controls = self._bot.act(block.activity)
        if controls.x is None:
            return
        if self.driver.device in ("mouse", "touch"):
            self._point(controls)
        else:
            self._lean(controls.y - block.activity.plane.y)

    def _point(self, controls):
        size = self.driver.app.window.surface.get_size()
        x, y = Frame.of(size).point(controls.x, controls.y)
        change = 0 if controls.press == self._pressed else 1 if controls.press else 2
        self._pressed = controls.press
        if self.driver.device == "touch":
            post((pygame.FINGERMOTION, pygame.FINGERDOWN, pygame.FINGERUP)[change], x=x / size[0], y=y / size[1])
        else:
            post((pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP)[change], pos=(x, y), button=1)

    def _lean(self, below):
        """Keys and sticks fly the plane only: towards where the bot's hand would point."""
        if self.driver.device == "controller":
            value = round(32767 * max(-1, min(1, below / 80)))
            post(pygame.CONTROLLERAXISMOTION, axis=pygame.CONTROLLER_AXIS_LEFTY, value=value, instance_id=0)
        else:
            self._hold(None if abs(below) < 30 else pygame.K_DOWN if below > 0 else pygame.K_UP)

    def _hold(self, key):
        if key != self._key:
            for kind, each in ((pygame.KEYUP, self._key), (pygame.KEYDOWN, key)):
                if each:
                    post(kind, key=each, mod=0)
            self._key = key


def share_clock(monkeypatch, driver):
    """Rigs run on the driver's clock and a fixed seed, and read their headsets without a thread."""
    monkeypatch.setattr("secrets.randbits", lambda bits: 1)
    monkeypatch.setattr(rig, "real_clock", driver.clock)
    monkeypatch.setattr(rig, "Headset", lambda *given, **more: Headset(*given, **more | {"stepped": True}))


def calibrated_player(name, level=2, **prescribed):
    """One who is past the first visit."""
    player = add_player(name)
    player.prescription = prescription = Prescription(**prescribed)
    player.set_calibration(prescription.game, prescription.ladder, Calibration(1, level, level + 4))
    return player
