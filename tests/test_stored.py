"""What each release stored opens whole. `stored.json` is what that release said of it; see tests/support/storing.py."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import bci
from game.rules.ladder import load_ladder
from game.store.io.records import to_plain
from game.store.players.roster import require_player
from game.store.sessions.stand_ins import ALL_STAND_INS
from tests.support.storing import PLAYER


@pytest.fixture(params=sorted((Path(__file__).parent / "stored").iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def then(release):
    return json.loads((release / "stored.json").read_text(encoding="utf-8"))


@pytest.fixture(params=["data folder", "packed file"])
def player(request, release, home, cli):
    if request.param == "data folder":
        shutil.unpack_archive(release / "data-folder.zip", home)
    else:
        cli("unpack", release / "player.barnstorm")
    return require_player(PLAYER)


def test_a_players_settings_and_sessions_are_whole(player, then, cli):
    expected = then["player"]
    assert to_plain(player.comfort).items() >= expected["comfort"].items()
    assert to_plain(player.prescription).items() >= expected["prescription"].items()
    assert player.calibration("plane", "standard", ALL_STAND_INS).optimal == expected["optimal"]
    listed = {Path(each["session"]).name: each for each in cli("sessions", "--player", PLAYER, "--json")["sessions"]}
    for flight in expected["flights"]:
        assert (listed[flight["session"]]["seconds"], listed[flight["session"]]["complete"]) == (
            flight["seconds"],
            True,
        )
        assert cli("replay", flight["session"], "--headless", "--json")["same"]
    (stretch,) = player.session(expected["flights"][0]["session"]).eeg()
    assert stretch.recording.seconds >= expected["flights"][0]["seconds"] and np.isfinite(stretch.recording.data).all()


def test_their_model_and_controller_go_on(player, release, cli):
    assert bci.make_controller(
        "flow", range(1, 15), 4, state=player.controller_state("flow", "plane", "standard", ALL_STAND_INS).value
    ).restored
    eeg = f"replay:{release / 'eeg.csv'}"
    assert cli("play", "--player", PLAYER, "--eeg", eeg, "--headless", "--minutes", 0.1, "--json")["eeg"]["trusted"]


def test_a_study_goes_on_and_exports(release, home, cli, tmp_path):
    shutil.unpack_archive(release / "data-folder.zip", home)
    people = cli("study", "progress", "trial", "--json")["people"]
    assert [each["state"] for each in people] == ["finished", "enrolled"]
    cli("run", release / "protocol.toml", "--player", "P2", "--study", "trial", "--headless")
    assert sorted(cli("study", "unblind", "trial", "--reason", "Done", "--json")["key"].values()) == [
        "adaptive",
        "fixed",
    ]
    assert cli("export", "--format", "csv", "--study", "trial", "--out", tmp_path / "out", "--json")["sessions"] == 2


@pytest.mark.filterwarnings("ignore:This model was saved with another version")
def test_models_give_the_same_estimates(release, then):
    recording = bci.read(release / "eeg.csv")
    for pipeline, expected in then["models"].items():
        model = bci.load_model(release / f"{pipeline}.model")
        assert [each.engagement for each in model.estimate(recording)] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("game", ["plane", "grab", "blocks"])
def test_level_files_give_their_speeds(release, game):
    path = release / f"levels-{game}.toml"
    levels = tomllib.loads(path.read_text(encoding="utf-8"))["level"]
    assert list(load_ladder(game, str(path)).speeds) == [level["speed"] for level in levels]
