"""The mouse cannot stray out of a game, and a press that was meant for a game does not dismiss what follows it."""

import pygame
import pytest

from game.rules.base import BotTraits, Controls, Outcome
from game.rules.ladder import load_ladder
from game.screens.player.home import Home
from game.screens.session.task import TaskScreen
from game.screens.views import ViewContext, make_view
from game.session.blocks.game import GameBlock, GameSetup
from game.session.devices.rig import Rig, RigOptions
from game.session.running import run_headless
from game.session.session import Plan, Session
from game.store.sessions.header import Purpose
from game.ui.dialogs import Message
from game.ui.scene import Scene
from tests.support.driver import Driver, post
from tests.support.pilot import calibrated_player, share_clock
from tests.support.trials import start


@pytest.fixture
def flying(monkeypatch):
    calibrated_player("Ada", game="plane")
    ui = Driver(Home())
    share_clock(monkeypatch, ui)
    ui.press("Play")
    ui.wait(4)
    assert isinstance(ui.page, TaskScreen)
    yield ui
    ui.app.quit()


def test_the_pointer_is_held_while_the_mouse_steers_and_only_then(flying):
    assert flying.app.window.holds_pointer
    flying.send("back")
    assert not flying.app.window.holds_pointer
    flying.press("Carry on")
    assert flying.app.window.holds_pointer
    flying.send("up")
    assert not flying.app.window.holds_pointer


def test_a_pointer_that_escapes_anyway_is_called_back(flying):
    for event, shown in ((pygame.WINDOWLEAVE, True), (pygame.WINDOWENTER, False)):
        post(event)
        flying.wait()
        assert ("Bring the pointer back" in flying.text) == shown


def test_a_press_made_while_a_slow_disk_delays_the_results_does_not_dismiss_them():
    class Game(Scene):
        interval = 0

        def update(self, seconds):
            self.app.input.ignore_presses()
            ui.now += 5
            for kind in (pygame.KEYDOWN, pygame.KEYUP):
                post(kind, key=pygame.K_SPACE, mod=0)
            self.app.replace(self, results)

    ui, results = Driver(), Message("Results", "Well flown")
    ui.show(Game())
    ui.wait(1)
    assert ui.scene is results
    ui.send("select")
    assert ui.scene is None


def test_cargo_hold_shuts_its_doors_after_the_last_piece():
    ui, game, view = Driver(), start("blocks"), make_view("blocks", ViewContext())

    class Shown(Scene):
        def draw(self, surface):
            view.draw(surface, game, 1)

    ui.show(Shown())
    assert "All aboard" not in ui.text
    game.wind_down()
    game.step(Controls())
    assert "All aboard" not in ui.text
    view.update(1.1)
    assert "All aboard" in ui.text


@pytest.mark.parametrize(("detail", "best_run"), [({"ends_run": True}, 2), ({}, 3)])
def test_the_best_run_of_a_session_ends_at_a_balloon_only_where_the_shown_run_does(detail, best_run):
    ring, balloon = Outcome("success", "ring"), Outcome("penalty", "balloon", detail)
    block = GameBlock(GameSetup(load_ladder("figures"), 1), 1 / 60, seed=1)
    block.activity.step = lambda controls: [ring, ring, balloon, ring]
    with Rig(RigOptions(seed=1, bot=BotTraits(4), headless=True)) as rig:
        session = Session(Plan(Purpose.PLAY, lambda _: (each for each in [block])), calibrated_player("Ada"), rig)
        run_headless(session)
    assert session.summary.best_run == best_run
