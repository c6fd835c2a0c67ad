import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from game.store.players.roster import all_players

PLAY = ("play", "--player", "Ann", "--headless", "--bot", 4, "--seed", 1)


def test_play_makes_the_player_and_reports_the_session(cli):
    result = cli(*PLAY, "--minutes", 0.5)
    assert "Made a new player, Ann" in result.stderr and "simulated player" in result.stdout
    played = cli(*PLAY, "--minutes", 1, "--json")
    assert (played["seconds"], len(played["levels"]), played["eeg"]) == (60, 6, None)
    listed = cli("sessions", "--player", "ann", "--json")["sessions"]
    assert [(each["seconds"], each["complete"]) for each in listed] == [(30, True), (60, True)]
    assert listed[1]["session"] == played["session"]
    again = cli("replay", Path(played["session"]).name, "--headless", "--json")
    assert again["same"] and again["collected"] == played["collected"]


def test_with_no_screen_the_demo_says_so_runs_and_adds_no_player(home, tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER")
    environment = {name: value for name, value in os.environ.items() if name not in hidden} | {"TMPDIR": str(tmp_path)}
    command = [sys.executable, "-m", "game", "demo", "--minutes", "1", "--seed", "1", "--json"]
    result = subprocess.run(
        command + ["--headless"] * (sys.platform != "linux"),
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    eeg = json.loads(result.stdout)["eeg"]
    assert "no screen" in result.stderr or sys.platform != "linux"
    assert eeg["simulated"] and eeg["steered"] > 0 and eeg["usable"] >= 50
    assert list(home.iterdir()) == []


def test_the_loop_runs_on_brainflows_synthetic_board(cli):
    eeg = cli(*PLAY, "--minutes", 0.07, "--eeg", "brainflow:synthetic", "--json")["eeg"]
    assert eeg["windows"] >= 3 and eeg["simulated"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--level", 99), "Choose from 1 to 14"),
        (("--minutes", "nan"), "expected a number"),
        (("--minutes", 0), "range"),
        (("--mode", "yoked"), "--yoke SESSION"),
        (("--yoke", "nothing"), "no session"),
        (("--eeg", "telepathy"), "simulated"),
        (("--eeg", "replay:missing.edf"), "missing.edf"),
        (("--ladder", "steep"), "standard"),
    ],
)
def test_bad_input_is_refused_with_a_remedy_and_leaves_no_player(cli, arguments, words):
    assert words in cli(*PLAY, *arguments, status=2).stderr
    assert all_players() == []


def test_optimal_level_reproduces_the_published_table(cli, shared):
    result = cli("optimal-level", shared / "sheets" / "ahmed-table2.csv", "--json")
    published = [0, 0.0866, 0.1507, 0.1587, 0.1156, 0.1483, 0.0346, -0.0686, -0.0756, -0.1666]  # Ahmed 2025, Table 2
    assert [row["pi"] for row in result["levels"]] == pytest.approx(published, abs=1e-4)
    assert (result["easy"], result["optimal"], result["hard"]) == (1, 4, 8)


def test_calibrate_sets_where_play_starts(cli):
    result = cli("calibrate", *PLAY[1:], "--minutes", 2, "--json")
    assert [row["level"] for row in result["levels"]] == list(range(1, 11))
    assert cli(*PLAY, "--mode", "fixed", "--minutes", 0.2, "--json")["levels"] == [result["optimal"]]
    assert result["optimal"] > 1
    assert "not stored" in cli("calibrate", *PLAY[1:], "--minutes", 0.01).stderr
    assert cli(*PLAY, "--mode", "fixed", "--minutes", 0.2, "--json")["levels"] == [result["optimal"]]


def test_an_option_that_the_mode_ignores_is_named_and_progress_ends(cli):
    said = cli(*PLAY, "--mode", "fixed", "--controller", "idol", "--minutes", 0.02).stderr
    assert "--controller was ignored" in said and "Play: 100 %" in said


def test_train_wants_one_person_and_one_source(cli, shared):
    manifest = shared / "eeg" / "sam40" / "rest-arithmetic.csv"
    assert "--person" in cli("train", "--player", "Ann", "--manifest", manifest, status=2).stderr
    assert "Give one of" in cli("train", "--player", "Ann", status=2).stderr
    assert all_players() == []


def test_the_game_that_prescribe_calls_today_can_be_played_but_not_calibrated(cli):
    options = ("--player", "Ann", "--game", "today", "--headless", "--minutes", 0.05)
    assert cli("play", *options, "--json")["game"] == "today"
    assert "Name a single one" in cli("calibrate", *options, status=2).stderr
