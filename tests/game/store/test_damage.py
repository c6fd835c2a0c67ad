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
from game.session.playing import PlayOptions, play_plan
from game.session.replay import replay_plan
from game.session.session import Session
from game.store.roster import add_player, find_player, temporary_player
from game.store.sessions import StoredSession
from tests.support.sessions import play, run_plan, stepped_rig


def replayed(stored):
    viewer = temporary_player("Replay")
    try:
        return run_plan(replay_plan(stored), viewer)
    finally:
        viewer.delete()


def test_a_killed_live_session_loses_at_most_two_seconds_and_still_lists(cli, home):
    arguments = ["play", "--player", "Ann", "--headless", "--eeg", "brainflow:synthetic", "--minutes", "5"]
    with subprocess.Popen([sys.executable, "-m", "game", *arguments], stderr=subprocess.DEVNULL) as process:
        try:
            deadline = time.monotonic() + 90
            while not any(b'"inputs"' in log.read_bytes() for log in home.glob("players/*/sessions/*/events.jsonl")):
                assert time.monotonic() < deadline and process.poll() is None
                time.sleep(0.05)
            time.sleep(3.3)  # counted from when one second of play was on disk
        finally:
            process.kill()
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
