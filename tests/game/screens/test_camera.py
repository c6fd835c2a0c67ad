"""These tests drive the camera's and the video's screens. The camera here is scripted: no webcam is opened."""

import time
from contextlib import ExitStack
from functools import partial
from unittest.mock import Mock

import numpy as np
import pygame
import pytest

from game.camera.landmarks import Landmarks
from game.errors import GameError
from game.screens.camera import CameraPage
from game.screens.player.running import run_session
from game.screens.session.pause import Paused
from game.screens.session.screen import SessionScreen
from game.screens.session.task import TaskScreen
from game.session.blocks.video import VideoBlock
from game.session.devices.camera_choice import CameraChoice
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Plan, Session
from game.ui.sequence import SceneSequence
from tests.support.audit import audit
from tests.support.driver import Driver, post
from tests.support.pictures import FIST, ScriptedCamera, blinking, counting, eyes, hand, write_video
from tests.support.pilot import calibrated_player, share_clock


@pytest.fixture
def ui(monkeypatch):
    """`ui.camera` is the one that any screen opens, and it sees `ui.hand`."""
    ui = Driver()
    share_clock(monkeypatch, ui)
    ui.hand, ui.camera = None, ScriptedCamera(ui.clock, lambda time: (ui.hand, eyes(blinking(time))))
    monkeypatch.setattr("game.camera.camera.Camera", lambda *_, **__: ui.camera)
    for module in ("game.camera.setup", "game.screens.camera.choosing"):  # An Intel Mac has no MediaPipe.
        monkeypatch.setattr(f"{module}.check_installed", lambda: None)
    yield ui
    ui.app.quit()


@pytest.fixture
def models(tmp_path, monkeypatch):
    for name in ("hand_landmarker.task", "face_landmarker.task"):
        (tmp_path / name).touch()
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Downloads", tmp_path)])
    return tmp_path


@pytest.mark.parametrize("device", ["mouse", "controller"])
def test_the_camera_is_switched_on_given_its_models_and_remembered(ui, models, device, monkeypatch):
    monkeypatch.setattr("webbrowser.open", browser := Mock())
    ui.device = device
    ui.show(CameraPage())
    ui.press("Use the camera: On")
    assert "Try the camera" not in ui.names and not browser.called
    ui.press("hand_landmarker.task")
    assert browser.call_args.args[0].endswith("/hand_landmarker.task")
    audit(ui)
    for name in ("Choose the folder", "Downloads", "this folder", "Hand only", "Camera 1"):
        ui.press(name)
    assert CameraChoice.recall() == CameraChoice(True, "1", "hand", str(models))
    audit(ui)


def test_without_the_extra_the_page_says_how_to_install_it(ui, monkeypatch):
    monkeypatch.setattr("game.screens.camera.choosing.check_installed", Mock(side_effect=GameError("Run pip.")))
    ui.show(CameraPage())
    assert "Run pip." in ui.text and ui.names == ["Back"]


def test_trying_it_shows_what_is_found_and_lets_the_camera_go(ui, models):
    CameraChoice(True, models=str(models)).remember()
    ui.show(CameraPage())
    ui.press("Try the camera")
    assert "Raise one hand" in ui.text
    for ui.hand in (hand(), hand(bend=FIST)):
        ui.wait(3)
    ui.camera.latest = np.zeros((48, 64, 3), np.uint8), Landmarks(ui.now, ui.hand)
    assert "Your hand is closed" in ui.text and "Blinks so far: 2" in ui.text
    audit(ui)
    ui.press("Done")
    assert ui.camera.problem == "closed" and isinstance(ui.page, CameraPage)


def test_a_flight_takes_the_hand_waits_for_it_and_goes_on_without_a_failed_camera(ui, models):
    CameraChoice(True, models=str(models)).remember()
    player = calibrated_player("Ada", game="grab")
    post(pygame.MOUSEMOTION, pos=(5, 5))
    ui.show(SceneSequence(run_session(partial(play_plan, player, PlayOptions()), player)))
    ui.wait(4)
    session = ui.page.session
    assert "Show the camera your open hand" in ui.text
    for ui.hand in (hand(), None):
        ui.wait(2)
    assert isinstance(ui.page, Paused) and "cannot see your hand" in ui.text
    ticks, ui.hand = session.block.ticks, hand()
    ui.wait(2, step=1 / 60)
    assert "Get ready" in ui.text and session.block.ticks <= ticks + 1
    ui.wait(3)
    assert not session.paused and session.summary.devices == ["camera"]
    ui.camera.problem = "Unplugged."
    ui.wait(2)
    assert "The camera has stopped" in ui.text
    ui.press("Carry on")
    ui.wait(4)
    assert isinstance(ui.page, TaskScreen) and "No picture from the camera" in ui.text


def test_a_video_is_letterboxed_with_nothing_over_it_and_can_be_paused(ui, tmp_path):
    block = VideoBlock(write_video(tmp_path / "a.mp4", counting(20)[-1:] * 20, rate=1), None)
    with ExitStack() as closing:
        rig = closing.enter_context(Rig(RigOptions()))
        ui.show(SessionScreen(Session(Plan("protocol", lambda _: (b for b in [block])), calibrated_player("Ada"), rig)))
        while block.video_player.pixels is None:
            time.sleep(0.01)
            ui.wait(0.02, step=0.02)
        ui.app.step()
        lit = pygame.surfarray.array3d(ui.app.window.surface).max(axis=2) > 0
        assert lit[160:1120].all() and lit.sum() == 960 * 720
        ui.send("back")
        ticks = block.ticks
        ui.wait(2)
        assert isinstance(ui.page, Paused) and block.ticks == ticks
        ui.press("Carry on")
        assert block.ticks > ticks
