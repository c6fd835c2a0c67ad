"""The real detector runs on a video file. No webcam is ever opened."""

import platform
import shutil
import sys
import threading
import time
import tomllib
from contextlib import closing
from importlib import metadata
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from game.analysis.blinks import blink_features
from game.camera import camera as camera_module
from game.camera.camera import Camera
from game.camera.detector import Detector
from game.camera.eyes import aspect_ratio
from game.camera.setup import MEDIAPIPE, CameraSetup
from game.cli.camera import try_camera
from game.rules.base import Controls
from game.rules.grab.trial import BOX_TOP, BOX_X, SHELF_Y, SLOTS
from game.rules.ladder import load_ladder
from game.session.blocks.game import GameBlock, GameSetup
from game.session.devices.camera_choice import CameraChoice
from game.session.devices.rig import Rig, RigOptions
from game.session.session import Plan, Session
from game.store.players.roster import add_player
from game.store.sessions.events import Blinked
from game.store.sessions.stored import StoredSession
from tests.support import landmarkers
from tests.support.pictures import write_video

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine()) == ("darwin", "x86_64"), reason="MediaPipe has no wheel for Intel Macs"
)
PLAY = ("play", "--player", "Ann", "--headless", "--seed", 1, "--minutes", 0.1)


@pytest.fixture(scope="module")
def models(request, tmp_path_factory):
    cache = getattr(request.config, "cache", None)
    return landmarkers.build(cache.mkdir("landmarkers") if cache else tmp_path_factory.mktemp("landmarkers"))


@pytest.fixture(scope="module")
def film(models, tmp_path_factory):
    """Two seconds, with the eyes shut from 1.0 to 1.2 s."""
    opened, shut = landmarkers.portrait(models), landmarkers.portrait(models, shut=True)
    return write_video(tmp_path_factory.mktemp("film") / "face.mp4", [opened] * 15 + [shut] * 3 + [opened] * 12, 15)


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def test_the_detector_finds_the_eyes_and_no_hand_in_a_portrait(models):
    with closing(Detector(CameraSetup("0", models))) as detector:
        sight = detector.detect(0.0, landmarkers.portrait(models), hand=True)
        empty = detector.detect(0.0, np.zeros((360, 480, 3), np.uint8), hand=True)
    expected = [landmarkers.in_portrait(*eye) for eye in landmarkers.EYES]
    assert np.mean(sight.eyes, axis=1) == pytest.approx(np.array(expected), abs=6)
    assert 0.2 < aspect_ratio(sight.eyes) < 0.45
    assert sight.hand is empty.hand is empty.eyes is None


def test_a_session_logs_the_blinks_of_a_looping_file_stores_no_picture_and_replays(cli, home, models, film):
    result = cli(*PLAY, "--camera", film, "--camera-models", models, "--json")
    stored = StoredSession(Path(result["session"]))
    (block,) = stored.blocks()
    assert [blink.onset for blink in block.of(Blinked)] == pytest.approx([1, 3, 5], abs=0.1)
    features = blink_features(block)
    assert (features.face_seconds, features.duration_mean) == pytest.approx((6, 0.2), abs=0.1)
    assert sum(path.stat().st_size for path in home.rglob("*") if path.is_file()) < 50_000
    assert CameraChoice.recall() == CameraChoice(models=str(models))
    cli("replay", stored.id, "--headless")


def test_a_drawn_hand_in_a_file_takes_the_right_object_drops_it_in_the_box_and_pauses_by_leaving(models, tmp_path):
    def grab():
        return GameBlock(GameSetup(load_ladder("grab"), 1), 30, seed=3)

    def drawn(x, y, closed=False):
        return landmarkers.drawn_hand(640 * (0.8 - 0.6 * x / 1920), 480 * (0.3 + 0.5 * y / 1080) + 10, closed)

    peek = grab().activity
    while peek.trial is None:
        peek.step(Controls())
    shelf, box = (SLOTS[peek.trial.answer], SHELF_Y), (BOX_X, BOX_TOP + 150)
    pictures = [drawn(*shelf)] * (15) + [drawn(*shelf, True)] * 5
    pictures += [drawn(*place, True) for place in np.linspace(shelf, box, 10)] + [drawn(*box, True)] * 3
    pictures += [drawn(*box)] * 5 + [np.zeros_like(pictures[0])] * 12
    setup = CameraSetup(str(write_video(tmp_path / "hand.mp4", pictures, 10)), models, "hand")
    plan = Plan("play", lambda session: (block for block in [grab()]))
    with Rig(RigOptions(headless=True, camera=setup)) as rig, Session(plan, add_player("Ann"), rig) as session:
        for _ in range(6 * (len(pictures) - 1)):
            session.tick()
        assert (session.summary.collected, session.summary.missed, session.paused) == (1, 0, "hand")


def test_a_webcam_is_read_off_the_main_thread_and_comes_back_after_a_failure(models, monkeypatch):
    blue_first, readers, plugged = landmarkers.portrait(models)[..., ::-1].copy(), set(), threading.Event()

    def read():
        readers.add(threading.current_thread())
        time.sleep(0.03)
        return (True, blue_first) if plugged.is_set() else (False, None)

    device = Mock(read=read)
    monkeypatch.setattr("cv2.VideoCapture", lambda number: device)
    monkeypatch.setattr(camera_module, "_RETRY_SECONDS", 0.01)
    with closing(Camera(CameraSetup("1", models, "blinks"), time.monotonic)) as camera:
        assert "Camera 1 gives no picture" in wait_until(lambda: camera.problem)
        plugged.set()
        assert wait_until(camera.poll)[0].eyes
        wait_until(lambda: camera.problem is None)
        assert np.array_equal(camera.latest[0], landmarkers.portrait(models))
    (reader,) = readers
    assert reader is not threading.main_thread()
    wait_until(lambda: not reader.is_alive())
    assert device.release.call_count >= 2


def test_a_fault_in_the_detector_ends_no_session(cli, models, film, monkeypatch):
    monkeypatch.setattr(Detector, "detect", Mock(side_effect=RuntimeError("graph failed")))
    result = cli(*PLAY, "--camera", film, "--camera-models", models, "--camera-for", "blinks")
    assert "graph failed" in result.stderr and "for 0.1 min" in result.stdout


def test_the_doctor_tries_a_camera_only_if_it_is_switched_on(models, film):
    assert "would need hand_landmarker.task and face_landmarker.task" in try_camera()
    CameraChoice(True, str(film), "blinks", str(models)).remember()
    assert "pictures per second" in try_camera()


def test_bad_models_and_files_are_refused_with_a_remedy(cli, models, film, tmp_path):
    def refusal(source, folder, *more):
        return cli(*PLAY, "--camera", source, "--camera-models", folder, *more, status=2).stderr

    assert "from their publisher" in refusal(film, tmp_path)
    assert "no video file" in refusal("absent.mp4", models)
    (tmp_path / "face_landmarker (1).task").write_text("<html>Not found</html>")
    assert "cannot be used" in refusal(film, tmp_path, "--camera-for", "blinks")
    shutil.copy(models / "face_landmarker.task", tmp_path / "hand_landmarker.task")
    assert "cannot be used" in refusal(film, tmp_path, "--camera-for", "hand")
    assert "need a camera" in cli(*PLAY, "--camera-for", "hand", status=2).stderr


@pytest.mark.parametrize("found", [metadata.PackageNotFoundError(), ["1.5.0"]])
def test_without_the_right_extra_it_says_how_to_install_it_and_all_else_works(cli, monkeypatch, found):
    monkeypatch.setattr("game.camera.setup.metadata", Mock(wraps=metadata, PackageNotFoundError=ModuleNotFoundError))
    for ask in (lambda: cli(*PLAY, "--camera", "a.mp4", status=2).stderr, try_camera):
        monkeypatch.setattr("game.camera.setup.metadata.version", Mock(side_effect=found))
        assert 'pip install ".[camera]"' in ask()
    assert cli(*PLAY, "--json")["seconds"] == 6


def test_the_extra_installs_the_release_that_holds_no_uploader(request):
    project = tomllib.loads((request.config.rootpath / "pyproject.toml").read_text("utf-8"))["project"]
    assert f"mediapipe=={MEDIAPIPE}" in [line.partition(";")[0] for line in project["optional-dependencies"]["camera"]]
    libraries = [file for file in metadata.files("mediapipe") if file.stem == "libmediapipe"]
    assert libraries and not any(b"play.googleapis.com" in file.read_binary() for file in libraries)
