"""The commands `monitor` and `doctor` report on the signal and on this computer."""

import sys
from pathlib import Path

import numpy as np
import pytest

import bci
from game.store.computer import choose_headset
from game.store.players.models import Origin
from game.store.players.roster import add_player, all_players
from game.store.sessions.stored import StoredSession
from tests.support.publishers import EPOC, MUSE, MUSELSL, Stage
from tests.support.scripted import simulated_blocks


def test_monitor_reads_a_live_stream_and_keeps_nothing_without_a_player(cli):
    with Stage() as publish:
        publish(MUSELSL).spoil = lambda data: np.vstack([data[:3], np.full(12, -1000)])
        result = cli("monitor", "--eeg", "auto", "--headless", "--minutes", 0.04, "--json")
    assert (result["channels"], result["sfreq"], result["session"]) == (list(MUSE), 256, None)
    assert result["eeg"]["usable"] == result["eeg"]["windows"] >= 2
    assert [each["state"] for each in result["quality"].values()] == ["good", "good", "good", "railed"]
    assert result["quality"]["TP10"]["snr"] is None
    assert not all_players()


def test_auto_does_not_take_a_namesake_of_the_chosen_headset(cli, monkeypatch):
    monkeypatch.setattr("bci.sources.discovery._FIRST_SEARCHES", 1)
    choose_headset("lsl:Muse,id=Muse00:55:DA:B0:00:02")
    with Stage() as publish:
        publish(MUSELSL)
        message = cli("monitor", "--eeg", "auto", "--headless", "--minutes", 0.02, status=2).stderr
    assert f"If it is yours, choose it: lsl:Muse,id={MUSELSL.source_id}" in " ".join(message.split())


def test_monitor_says_which_of_the_models_channels_are_missing(cli, tmp_path):
    blocks = simulated_blocks({"low": 0.1, "high": 0.9}, runs=2)
    add_player("Ann").models.offer(bci.train(blocks), Origin("emotiv"))
    np.savetxt(
        path := tmp_path / "a.csv",
        blocks[0].recording.data[:-1].T,
        delimiter=",",
        header=",".join(EPOC[:-1]),
        comments="",
    )
    arguments = ("--eeg", f"replay:{path}", "--sfreq", 128, "--player", "Ann", "--headless", "--minutes", 0.05)
    assert "without AF4" in cli("monitor", *arguments, "--json")["model_notes"][0]


def test_an_export_of_simulated_eeg_is_still_called_simulated_when_it_is_replayed(cli, tmp_path):
    briefly = ("--headless", "--minutes", 0.05, "--json")
    cli("play", "--player", "Ann", "--eeg", "simulated", *briefly)
    cli("export", "--player", "Ann", "--format", "edf", "--out", tmp_path / "out")
    renamed = next((tmp_path / "out").rglob("*.edf")).rename(tmp_path / "monday.edf")
    result = cli("monitor", "--eeg", f"replay:{renamed}", *briefly)
    assert result["eeg"]["simulated"] and "no brain made it" in " ".join(result["notes"])


def test_monitor_records_what_it_heard(cli, shared):
    path = shared / "eeg/sam40/p01/run1-rest.edf"
    result = cli("monitor", "--eeg", f"replay:{path}", "--player", "Ann", "--headless", "--minutes", 0.2, "--json")
    (stretch,) = StoredSession(Path(result["session"])).eeg()
    assert (result["eeg"]["windows"], result["eeg"]["mean_engagement"]) == (12, None)
    assert stretch.recording.data == pytest.approx(bci.read(path).data[:, : 12 * 128], abs=1e-3)


def test_monitor_marks_the_states_of_an_unchecked_model(cli):
    model = bci.train(simulated_blocks({"rest": 0.0, "flow": 1.0, "anxiety": 0.6}, runs=1))
    add_player("Ann").models.offer(model, Origin("simulated", simulated=True))
    arguments = ("monitor", "--eeg", "simulated", "--player", "Ann", "--headless", "--minutes", 0.1)
    result = cli(*arguments, "--json")
    assert (result["channels"], result["validated"]) == (list(EPOC), False)
    assert sum(result["probabilities"].values()) == pytest.approx(1)
    assert all(words in cli(*arguments).stdout for words in ("Simulated", "anxiety", "(unvalidated)"))


def test_monitor_opens_a_window_for_its_minutes(cli):
    assert cli("monitor", "--eeg", "simulated", "--minutes", 0.025, "--json")["eeg"]["windows"] >= 1


@pytest.mark.parametrize(("source", "cause"), [("none", "needs EEG"), ("lsl:Absent", "'Absent' was not found")])
def test_monitor_is_refused_without_a_signal(cli, source, cause):
    assert cause in cli("monitor", "--eeg", source, "--headless", status=2).stderr


def test_doctor_passes_a_sound_computer_and_lists_its_headset(cli, home):
    with Stage() as publish:
        publish(MUSELSL)
        checks = cli("doctor", "--json")["checks"]
    assert all(checks[name]["ok"] for name in ("display", "data_folder", "lsl", "brainflow"))
    assert f"lsl:Muse,id={MUSELSL.source_id} (4 channels, 256 Hz)" in checks["lsl"]["message"]
    assert not list(home.iterdir())


def test_doctor_says_how_to_mend_each_fault(cli, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("BARNSTORM_HOME", str(tmp_path / "file" / "home"))
    for library in ("pylsl", "brainflow"):
        monkeypatch.setitem(sys.modules, library, None)
    result = cli("doctor", "--json")
    remedies = {"data_folder": "BARNSTORM_HOME", "lsl": "pip install pylsl", "brainflow": "pip install brainflow"}
    assert not result["ok"]
    assert all(remedy in result["checks"][name]["message"] for name, remedy in remedies.items())
    assert "Everything else works" in cli("doctor").stdout
