"""The examples work as a lab would use them: built and installed by pip, and found through entry points."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

import bci
from game.rules import registry
from game.rules.base import TICK_RATE, BotTraits
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder
from game.screens.player.home import Home
from tests.support.driver import Driver
from tests.support.pilot import calibrated_player, share_clock
from tests.support.scripted import simulated_blocks

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
PLAY = ("play", "--player", "Ann", "--headless", "--seed", 1, "--bot", 6, "--level", 1)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Install the package into a folder of its own, without the network."""
    folder = tmp_path_factory.mktemp("site")
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check")
    command = [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", folder, EXAMPLES / "example_lab"]
    subprocess.run(command, check=True, capture_output=True)
    return folder


@pytest.fixture
def uninstall(site):
    """Put the installed package on the path, and give a function that takes it away again."""

    def remove():
        sys.path[:] = [entry for entry in sys.path if entry != str(site)]
        registry._plugins.clear()
        for name in [name for name in sys.modules if name.startswith("example_lab")]:
            del sys.modules[name]

    sys.path.append(str(site))
    yield remove
    remove()


def assert_names_the_missing_plugin(message, name):
    assert repr(name) in message and "plug-in" in message
    assert not re.search("damaged|newer Barnstorm", message)


def test_the_controller_waits_three_stretches_falls_at_once_and_keeps_its_limits(uninstall):
    controller = bci.make_controller("patient", range(1, 9), start_level=4, limits=(4, 5))
    stretches = [10] * 6 + [5, 5]
    levels = [controller.update(bci.Observation(controller.level, 10, good, 10 - good)).level for good in stretches]
    assert levels == [4, 4, 5, 5, 5, 5, 4, 4]


def test_the_games_bot_succeeds_four_times_in_five_at_its_level(uninstall):
    game, bot = make_game(load_ladder("lamps"), 8, seed=1), make_bot("lamps", BotTraits(8), seed=1)
    kinds = [outcome.kind for _ in range(600 * TICK_RATE) for outcome in game.step(bot.act(game))]
    assert kinds.count("success") / len(kinds) == pytest.approx(0.8, abs=0.06)


@pytest.mark.parametrize(("option", "name"), [("--game", "lamps"), ("--controller", "patient")])
def test_a_session_replays_and_names_the_plugin_once_it_is_uninstalled(uninstall, cli, tmp_path, option, name):
    played = cli(*PLAY, option, name, "--minutes", 0.7, "--json")
    session = Path(played["session"]).name
    assert played["collected"] > 5
    assert cli("replay", session, "--headless", "--json")["same"]
    uninstall()
    assert_names_the_missing_plugin(cli("replay", session, "--headless", status=2).stderr, name)
    assert_names_the_missing_plugin(cli(*PLAY, option, name, status=2).stderr, name)
    assert "damaged" not in cli("report", "--player", "Ann", "--out", tmp_path / "report.html").output


@pytest.mark.parametrize(
    "method", ["controller.PatientController.update", "controller.PatientController.state", "lamps.Lamps.set_level"]
)
def test_a_plugin_that_raises_does_not_end_the_game(uninstall, cli, monkeypatch, method):
    monkeypatch.setattr(f"example_lab.{method}", broken := Mock(side_effect=RuntimeError("it broke")))
    played = cli(*PLAY, "--game", "lamps", "--controller", "patient", "--minutes", 0.7, "--json")
    assert broken.called
    assert played["complete"] and played["seconds"] >= 42 and played["collected"] > 5


def test_the_game_is_drawn_and_played_with_the_mouse(uninstall, monkeypatch):
    calibrated_player("Ada", level=1, game="lamps", minutes=1)
    ui = Driver(Home())
    share_clock(monkeypatch, ui)
    ui.press("Play")
    ui.wait(4.5)
    ui.app.step()
    width, height = (surface := ui.app.window.surface).get_size()
    lamps = [(round(width * share), height // 2) for share in (0.27, 0.73)]
    (lit,) = [lamp for lamp in lamps if surface.get_at(lamp)[:3] == (255, 208, 84)]
    ui.click(lit)
    assert "Well done" in ui.text


def test_the_scripts_score_a_classifier_save_a_model_and_run_it_live(site, uninstall, tmp_path, monkeypatch, capsys):
    files, model = [], tmp_path / "ann.model"
    for number, block in enumerate(simulated_blocks({"low": 0.0, "high": 1.0}, runs=3, seconds=15)):
        rows = np.column_stack([np.arange(block.recording.n_samples) / 128, block.recording.data.T])
        files.append(tmp_path / f"{number}.csv")
        np.savetxt(files[-1], rows, "%.5f", ",", header=",".join(["time", *block.recording.channels]), comments="")
    monkeypatch.setattr(sys, "argv", ["train_classifier.py", str(model), *map(str, files)])
    runpy.run_path(str(EXAMPLES / "train_classifier.py"))
    scores = re.findall(r"(\d+)% of held-out", capsys.readouterr().out)
    assert len(scores) == 3 and min(map(int, scores)) > 70

    script = EXAMPLES / "live_engagement.py"
    assert len(script.read_text(encoding="utf-8").splitlines()) <= 10
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), str(site)])}
    command = [sys.executable, script, model, "simulated"]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as live:
        line = live.stdout.readline()
        live.kill()
    assert re.fullmatch(r"[01]\.\d\d simulated\n", line)

    uninstall()
    with pytest.raises(bci.BciError) as refusal:
        bci.load_model(model)
    assert_names_the_missing_plugin(str(refusal.value), "band-power")
