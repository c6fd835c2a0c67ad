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
from game.store.players.roster import require_player
from game.store.players.settings import Comfort, Prescription
from tests.support.eeg import FOUR, session, simulated
from tests.support.protocols import CROSSOVER

PLAYER = "Simulated Zoë"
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
    for pipeline in ("tangent-bank", "natalizio-csp"):
        (model := bci.train(session(), pipeline)).save(folder / f"{pipeline}.model")
        estimates[pipeline] = [estimate.engagement for estimate in model.estimate(recording)]
    return estimates


def main(folder):
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as work, chdir(work):
        os.environ["BARNSTORM_HOME"] = str(home := Path(work, "home"))
        stored = {"player": _player(), "models": _models(folder)}
        _run("pack", "--player", PLAYER, "--out", folder / "player.barnstorm")
        _study(folder)
        for path in home.glob("studies/*/study.*"):  # a study names the folder that its protocol came from
            path.write_bytes(path.read_bytes().replace(json.dumps(work).encode(), b'"."'))
        shutil.make_archive(str(folder / "data-folder"), "zip", home)
    for game in ("plane", "grab", "blocks"):
        shutil.copy(resource("levels", game, "gentle.toml"), folder / f"levels-{game}.toml")
    (folder / "stored.json").write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
