import json
import threading
import time
from unittest.mock import Mock

import pylsl
import pytest

from game.camera.video_files import Frame
from game.camera.video_player import VideoPlayer
from game.errors import GameError
from game.session.blocks.video import VideoBlock
from game.session.devices.rig import Rig, RigOptions
from game.session.running import run_headless
from game.session.session import Plan, Session
from game.store.players.roster import add_player
from game.store.sessions.events import VideoEnded, VideoStarted
from tests.support.pictures import counting, number_of, write_video
from tests.support.protocols import written
from tests.support.sessions import run_plan, stepped_rig


@pytest.fixture
def film(tmp_path):
    """Two seconds."""
    return write_video(tmp_path / "calm.mp4", counting(20), rate=10)


def showing(path, seconds):
    return Plan("protocol", lambda session: (block for block in [VideoBlock(path, seconds)]))


@pytest.mark.parametrize(("seconds", "shown"), [(None, 2), (60, 2), (1.5, 1.5)])
def test_it_ends_with_its_time_or_its_file_between_two_markers(film, seconds, shown):
    (block,) = run_plan(showing(film, seconds), add_player("Ann")).stored().blocks()
    (onset,), (end,) = block.of(VideoStarted), block.of(VideoEnded)
    assert end.t - onset.t == pytest.approx(shown)
    assert block.complete and block.settings == {"file": "calm.mp4"}
    assert block.result == {"seconds": shown, "pictures": 10 * shown, "skipped": 0, "problem": None}


def test_the_picture_follows_the_ticks_and_stands_still_in_a_pause(film):
    with stepped_rig() as rig, Session(showing(film, None), add_player("Ann"), rig) as session:
        video_player, seen = session.block.video_player, []
        video_player.max_size = (32, 24)
        for tick in range(150):
            if tick in (30, 90):
                session.resume() if session.paused else session.pause()
            session.tick()
            seen.append(number_of(video_player.pixels))
    assert seen == [tick // 6 for tick in range(30)] + [4] * 60 + [tick // 6 for tick in range(30, 90)]


def test_pictures_are_made_ready_on_another_thread_and_late_ones_are_skipped(film, monkeypatch):
    workers, pixels = set(), Frame.pixels
    monkeypatch.setattr(Frame, "pixels", lambda *given: workers.add(threading.current_thread()) or pixels(*given))
    video_player, deadline = VideoPlayer(film, threaded=True), time.monotonic() + 30
    video_player.max_size = (32, 24)
    while video_player.n_due < 16 and time.monotonic() < deadline:
        video_player.seek(1.55)
        time.sleep(0.005)
    video_player.close()
    assert (number_of(video_player.pixels), video_player.n_due) == (15, 16)
    (worker,) = workers
    worker.join(30)
    assert worker is not threading.main_thread() and not worker.is_alive()


def test_a_file_that_has_gone_is_an_error_and_no_blank_wait(film):
    film.unlink()
    with pytest.raises(GameError, match=r"no video file calm\.mp4"):
        run_plan(showing(film, 5), add_player("Ann"))


def test_a_file_that_fails_midway_ends_its_block_and_not_the_session(film, monkeypatch):
    with stepped_rig() as rig, Session(showing(film, 5), add_player("Ann"), rig) as session:
        block = session.block
        block.video_player.max_size = (32, 24)
        for _ in range(60):
            session.tick()
        monkeypatch.setattr(Frame, "pixels", Mock(side_effect=ValueError("no such format")))
        run_headless(session)
    assert session.summary.complete and block.shortfall == "was damaged after 1 s of 5 s"


def test_a_recorder_gets_the_onset_and_the_end(film):
    with Rig(RigOptions(headless=True, broadcast=True)) as rig:
        found = [pylsl.resolve_byprop("name", f"Barnstorm-{name}", timeout=10)[0] for name in ("events", "markers")]
        events, markers = inlets = [pylsl.StreamInlet(info, recover=False) for info in found]
        for inlet in inlets:
            inlet.open_stream(10)
        run_headless(Session(showing(film, 1), add_player("Ann"), rig))
        kinds = [json.loads(text)["type"] for (text,) in events.pull_chunk(10, 3)[0]]
        codes = [code for _, code, _ in markers.pull_chunk(10, 3)[0]]
    assert (kinds[1:3], codes[1:3]) == (["video_onset", "video_end"], [25, 26])


def test_a_protocol_plays_the_file_beside_it_and_notes_that_it_was_too_short(cli, film):
    protocol = written(film.parent, 'block = [{ kind = "video", file = "calm.mp4", seconds = 5 }]')
    command = ("run", protocol, "--player", "Ann", "--headless")
    assert "ended after 2 s of 5 s" in str(cli(*command, "--json")["deviations"])
    film.write_bytes(b"")
    assert "cannot be read" in cli(*command, status=2).stderr
