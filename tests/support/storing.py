"""Stores one of everything that a user can, as fixtures of this release's formats. All of it is simulated.

    python -m tests.support.storing tests/stored/VERSION

The files of a released version are never made again: later releases must open them as they are.
"""

import json
import os
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import bci
from game.cli import barnstorm
from game.resources import resource
from game.store.io.records import to_plain
from game.store.pin import set_pin
from game.store.players.record import ClinicalRecord, add_note, write_record
from game.store.players.roster import require_player
from game.store.players.settings import Comfort, Prescription
from tests.support.eeg import FOUR, session, simulated
from tests.support.parallel import TRIAL
from tests.support.protocols import CROSSOVER

PLAYER = "Simulated Zoë"
PIN, PASSPHRASE = "2468", "a phrase for the fixtures"
_TIMED = ("--headless", "--bot", 4, "--seed", 1, "--minutes")


def _run(*arguments):
    result = CliRunner().invoke(barnstorm, [*map(str, arguments), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def _table(path, recording):
    rows = np.vstack([np.arange(recording.n_samples) / recording.sfreq, recording.data]).T
    np.savetxt(path, rows, "%.7f," + ",".join(["%.2f"] * len(FOUR)), header=",".join(["time", *FOUR]), comments="")
    return path


def _player():
    rows = [f"P,{b.run},{b.label},{_table(f'{b.label}{b.run}.csv', b.recording)}" for b in session()]
    Path("manifest.csv").write_text("\n".join(["person,run,label,file", *rows]), encoding="utf-8")
    _run("train", "--player", PLAYER, "--manifest", "manifest.csv")
    calibration = _run("calibrate", "--player", PLAYER, *_TIMED, 1)
    player = require_player(PLAYER)
    player.comfort = Comfort(text_scale=1.5, smoothing=1)
    player.prescription = Prescription(minutes=12, days_a_week=4, lowest=2, highest=9, since="2026-01-05")
    flights = [
        _run("play", "--player", PLAYER, "--game", game, "--eeg", eeg, *_TIMED, 0.35)
        for game, eeg in (("plane", "replay:low0.csv"), ("grab", "none"), ("blocks", "none"))
    ]
    return {
        "comfort": to_plain(player.comfort),
        "prescription": to_plain(player.prescription),
        "optimal": calibration["optimal"],
        "flights": [flight | {"session": Path(flight["session"]).name} for flight in flights],
    }


def _study(folder):
    (folder / "protocol.toml").write_text(CROSSOVER.lstrip(), encoding="utf-8")
    _run("study", "create", "trial", "--protocol", shutil.copy(folder / "protocol.toml", "."), "--seed", 1)
    for code in ("P1", "P2"):
        _run("study", "enrol", "trial", code, "--age-group", "older", "--consent", "2020-01-31")
    _run("run", "protocol.toml", "--player", "P1", "--study", "trial", *_TIMED[:-1])


def _models(folder):
    recording = bci.read(_table(folder / "eeg.csv", simulated("flow", 4, seed=9)))
    estimates = {}
    for pipeline in ("tangent-eyes-out", "natalizio-csp"):
        (model := bci.train(session(), pipeline)).save(folder / f"{pipeline}.model")
        estimates[pipeline] = [estimate.engagement for estimate in model.estimate(recording)]
    return estimates


def _use(home):
    os.environ["BARNSTORM_HOME"] = str(Path(home).absolute())


def _trial(folder):
    Path("parallel.toml").write_text(TRIAL.lstrip(), encoding="utf-8")
    _run("study", "create", "parallel", "--protocol", "parallel.toml", "--site", "north", "--site", "south")
    _run("study", "share", "parallel", "--site", "south", "--out", folder / "south.barnstorm-study")
    _run("study", "enrol", "parallel", "N1", "--age-group", "older", "--consent", "2020-01-31")
    _run("run", "parallel.toml", "--player", "N1", "--study", "parallel", *_TIMED[:-1])
    _run("study", "adverse", "parallel", "N1", "A simulated headache", "--severity", "mild", "--relation", "possible")


def _clinic_and_home(folder):
    """Leaves a session and a new prescription on their way through the shared folder."""
    Path("shared").mkdir()
    _use("clinic")
    _run("prescribe", "--player", PLAYER, "--game", "today", "--minutes", 6, "--highest", 7)
    write_record(require_player(PLAYER), ClinicalRecord("S-1", 1948, "left", "right", "A simulated goal"))
    add_note(require_player(PLAYER), "A simulated note")
    set_pin(PIN)
    _run("link", "invite", "--player", PLAYER, "--folder", "shared", "--out", folder / "invitation.barnstorm")
    _use("house")
    _run("link", "join", folder / "invitation.barnstorm", "--folder", "shared")
    for computer in ("house", "clinic", "house"):
        _use(computer)
        _run("sync")
    flight = _run("play", "--player", PLAYER, "--today", *_TIMED, 1)
    os.environ["BARNSTORM_PASSPHRASE"] = PASSPHRASE
    _run("pack", "--player", PLAYER, "--passphrase", "--out", folder / "locked.barnstorm")
    _run("sync")
    _use("clinic")
    _run("prescribe", "--player", PLAYER, "--highest", 5)
    _trial(folder)
    _forget_paths(Path("clinic"), Path("house"))
    _run("backup", "--out", folder / "clinic.barnstorm-backup")
    for name in ("house", "shared"):
        shutil.make_archive(str(folder / name), "zip", name)
    return Path(flight["session"]).name


def _forget_paths(*homes):
    """A study names the folder that its protocol came from, and a link its shared folder."""
    here = json.dumps(str(Path.cwd()))[1:-1].encode()
    for path in (path for home in homes for suffix in ("json", "spare") for path in home.rglob(f"*.{suffix}")):
        path.write_bytes(path.read_bytes().replace(here, b"."))


def main(folder):
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as work, chdir(work):
        os.environ["BARNSTORM_HOME"] = str(home := Path(work, "home"))
        stored = {"player": _player(), "models": _models(folder)}
        _run("pack", "--player", PLAYER, "--out", folder / "player.barnstorm")
        _study(folder)
        _forget_paths(home)
        shutil.make_archive(str(folder / "data-folder"), "zip", home)
        stored["linked_flight"] = _clinic_and_home(folder)
    for game in ("plane", "grab", "blocks"):
        shutil.copy(resource("levels", game, "gentle.toml"), folder / f"levels-{game}.toml")
    (folder / "stored.json").write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
