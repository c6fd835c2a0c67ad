"""Kills, full disks and damaged files."""

import errno
import json
import os
import shutil
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from random import Random

import pytest

from bci.errors import BciError
from game.errors import GameError
from game.rules.registry import BUILT_IN_GAMES
from game.session.plans.play import PlayOptions, play_plan
from game.session.replay import replay_plan
from game.session.session import Session
from game.store.players.roster import add_player, find_player, temporary_player
from game.store.sessions.stored import StoredSession
from tests.support.sessions import play, run_plan, stepped_rig


def replayed(stored):
    viewer = temporary_player("Replay")
    try:
        return run_plan(replay_plan(stored), viewer)
    finally:
        viewer.delete()


def kill_a_session(home, arguments, ready, linger=0.0):
    """Kills `play` in another process, `linger` seconds after its log has become `ready`."""
    command = [sys.executable, "-m", "game", "play", "--player", "Ann", "--headless", "--minutes", "600", *arguments]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            deadline = time.monotonic() + 90
            while not any(ready(log.read_bytes()) for log in home.glob("players/*/sessions/*/events.jsonl")):
                assert time.monotonic() < deadline and process.poll() is None
                time.sleep(0.01)
            time.sleep(linger)
        finally:
            process.kill()


@pytest.mark.parametrize(("seed", "game"), list(enumerate(BUILT_IN_GAMES)))
def test_a_session_killed_at_a_random_moment_lists_replays_reports_and_exports(cli, home, tmp_path, seed, game):
    arguments = ["--game", game, "--eeg", "simulated", "--seed", str(seed)]
    kill_a_session(home, arguments, lambda log: b'"decision"' in log, Random(seed).uniform(0, 0.2))
    (listed,) = cli("sessions", "--player", "Ann", "--json")["sessions"]
    assert not listed["complete"] and listed["seconds"] >= 10
    assert cli("replay", listed["session"], "--headless", "--json")["same"]
    cli("report", "--player", "Ann", "--out", tmp_path / "report.html")
    cli("export", "--player", "Ann", "--format", "edf", "--out", tmp_path / "out")
    assert (tmp_path / "report.html").stat().st_size and list((tmp_path / "out").rglob("*.edf"))


def test_a_killed_live_session_loses_at_most_two_seconds_and_still_lists(cli, home):
    kill_a_session(home, ["--eeg", "brainflow:synthetic"], lambda log: b'"inputs"' in log, 3.3)  # from 1 s of play
    (listed,) = cli("sessions", "--player", "Ann", "--json")["sessions"]
    stored = StoredSession(next(home.glob("players/*/sessions/*")))
    (game,) = [block for block in stored.blocks(inputs=True) if block.kind == "game"]
    assert not listed["complete"]
    assert listed["seconds"] >= 1
    assert game.stop - game.start >= 1 + 3.3 - 2
    assert stored.eeg()[-1].times[-1] - game.start >= 1 + 3.3 - 2


def test_a_log_cut_at_any_byte_lists_and_replays_as_far_as_it_goes():
    player = add_player("Ann")
    session = play(player, level=6)
    log = session.folder / "events.jsonl"
    whole, before = log.read_bytes(), 0
    for cut in sorted(Random(3).sample(range(len(whole) // 8, len(whole) - 2), 8)):
        log.write_bytes(whole[:cut])
        (summary,) = player.sessions()
        lines = whole[:cut].split(b"\n")[:-1]
        assert summary.collected == sum(b'"kind":"success"' in line for line in lines)
        assert not summary.complete and before <= summary.seconds <= 30
        assert replayed(StoredSession(session.folder)).result.differences == []
        before = summary.seconds


def test_play_goes_on_through_a_full_disk_and_catches_up(monkeypatch):
    player, write = add_player("Ann"), os.write
    expected = play(add_player("Bo")).summary

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with stepped_rig() as rig:
        session = Session(play_plan(player, PlayOptions(minutes=0.5)), player, rig)
        monkeypatch.setattr(os, "write", full)
        for _ in range(600):
            session.tick()
        assert session.trouble.errno == errno.ENOSPC
        monkeypatch.setattr(os, "write", write)
        while not session.ending:
            session.tick()
    assert session.trouble is None
    assert StoredSession(session.folder).blocks()[0].counts == (expected.collected, expected.missed, expected.hits)


def test_any_one_damaged_file_leaves_the_player_listing_and_playing(cli, home):
    player = add_player("Ann")
    first, _ = (play(player, eeg="simulated", minutes=0.2).summary for _ in range(2))
    player.sessions()
    shutil.copytree(player.folder, home / "whole")
    for path in [path.relative_to(player.folder) for path in player.folder.rglob("*") if path.is_file()]:
        (player.folder / path).write_bytes(Random(1).randbytes(300))
        assert [each["seconds"] for each in cli("sessions", "--player", "Ann", "--json")["sessions"]] == [12, 12]
        assert play(find_player("Ann"), minutes=0.01).summary.complete
        shutil.rmtree(player.folder)
        shutil.copytree(home / "whole", player.folder)
    assert player.sessions()[0] == first


def test_files_from_a_newer_version_are_named_and_left_alone(cli):
    player = add_player("Ann")
    header = play(player, minutes=0.02).folder / "session.json"
    header.write_text(json.dumps({"version": 99}))
    assert "newer Barnstorm" in cli("sessions", "--player", "Ann").stderr
    (player.folder / "name.json").write_text(json.dumps({"version": 99, "stamp": 1, "value": "Ann"}))
    assert "Update Barnstorm" in cli("play", "--player", "Ann", "--headless", status=2).stderr
    assert json.loads(header.read_text()) == {"version": 99}


@pytest.mark.skipif(sys.platform == "win32", reason="it has no named pipes among its files")
@pytest.mark.parametrize("command", ["pack", "report"])
def test_saving_replaces_no_pipe_device_or_link(cli, tmp_path, command):
    add_player("Ann")
    os.mkfifo(pipe := tmp_path / "pipe.html")
    assert "name of a file" in cli(command, "--player", "Ann", "--out", pipe, status=2).stderr
    (link := tmp_path / "link.html").symlink_to(tmp_path / "real.html")
    cli(command, "--player", "Ann", "--out", link)
    assert pipe.is_fifo() and link.is_symlink() and (tmp_path / "real.html").stat().st_size


def _spoil(value, random):
    """Replaces one value somewhere inside a JSON structure."""
    if isinstance(value, dict | list) and value and random.random() < 0.85:
        key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = _spoil(value[key], random)
        return value
    return random.choice([None, -1, 0, 10**12, 1e308, "", "x", [], {}, [None], True])


@pytest.mark.parametrize("seed", range(3))
def test_a_fuzzed_log_gives_a_result_or_a_clear_error(seed):
    random, player = Random(seed), add_player("Ann")
    folder = play(player, eeg="simulated", minutes=0.18).folder
    lines = (folder / "events.jsonl").read_text().splitlines()
    kinds = {json.loads(line)["type"]: number for number, line in enumerate(lines)}
    for _ in range(40):
        number = random.choice(list(kinds.values()))
        spoilt = [*lines[:number], json.dumps(_spoil(json.loads(lines[number]), random)), *lines[number + 1 :]]
        (folder / "events.jsonl").write_text("\n".join(spoilt))
        stored = StoredSession(folder)
        summary = stored.summary()
        assert summary.collected + summary.missed >= 0 and summary.seconds >= 0 and summary.mean_level != "x"
        with suppress(GameError, BciError), warnings.catch_warnings(action="ignore"):
            stored.labelled()
            replayed(stored)
