"""What each release stored opens whole. `stored.json` is what that release said of it; see tests/support/storing.py."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import bci
from game.rules.ladder import load_ladder
from game.store.io.records import encode, to_plain
from game.store.pin import is_pin
from game.store.players.record import read_notes, read_record
from game.store.players.roster import require_player
from game.store.sessions.stand_ins import ALL_STAND_INS
from tests.support.storing import PASSPHRASE, PIN, PLAYER

RELEASES = sorted((Path(__file__).parent / "stored").iterdir())
since_the_second = pytest.mark.parametrize("release", RELEASES[1:], ids=lambda folder: folder.name)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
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
    assert json.loads(encode(player.prescription)).items() >= expected["prescription"].items()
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
    name = "flow" if release.name == "1" else "flow2"
    state = player.controller_state(name, "plane", "standard", ALL_STAND_INS).value
    assert bci.make_controller(name, range(1, 15), 4, state=state).restored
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


@since_the_second
def test_a_backup_holds_the_record_the_pin_and_a_trial(release, cli):
    cli("restore", release / "clinic.barnstorm-backup")
    player = require_player(PLAYER)
    assert (read_record(player).birth_year, player.prescription.highest, is_pin(PIN)) == (1948, 5, True)
    assert [note.text for note in read_notes(player).values()] == ["A simulated note"]
    assert "A simulated headache" in cli("study", "adverse", "parallel", "N1").output


@since_the_second
def test_a_link_goes_on_with_what_was_on_its_way(release, then, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("house", "shared"):
        shutil.unpack_archive(release / f"{name}.zip", name)
    cli("restore", release / "clinic.barnstorm-backup")
    cli("sync")
    assert cli("replay", then["linked_flight"], "--headless", "--json")["same"]
    monkeypatch.setenv("BARNSTORM_HOME", str(tmp_path / "house"))
    cli("sync")
    assert require_player(PLAYER).prescription.highest == 5


@since_the_second
def test_an_invitation_a_locked_file_and_a_sites_file_open(release, then, cli, tmp_path, monkeypatch):
    cli("link", "join", release / "invitation.barnstorm", "--folder", tmp_path)
    assert require_player(PLAYER).prescription.highest == 7
    monkeypatch.setenv("BARNSTORM_PASSPHRASE", PASSPHRASE)
    cli("unpack", release / "locked.barnstorm")
    assert then["linked_flight"] in require_player(PLAYER).session_folders()
    cli("study", "merge", release / "south.barnstorm-study")
    assert "parallel" in cli("study", "list").output
