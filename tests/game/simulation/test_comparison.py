import json
from pathlib import Path

import numpy as np
import pytest

from bci import plugins
from bci.control import CONTROLLERS
from game.simulation.arms import DEFAULT, Arm, score
from game.simulation.comparison import Cohort, Figure, compare, resampling
from game.simulation.families import FAMILIES, HELD_OUT
from game.simulation.players import Player
from game.simulation.targets import Target
from tests.support.plugins import install_plugin


def test_the_default_keeps_its_lead_on_held_out_players():
    """This guards against regressions. The targets need a larger cohort: see docs/figures/controllers.md."""
    players = [Player(FAMILIES[family], 0, number) for family in HELD_OUT for number in range(4)]

    def mean(measure, *arm):
        return 100 * np.mean([getattr(score(player, Arm(DEFAULT, *arm), 10, 2), measure) for player in players])

    without = mean("in_flow")
    assert mean("in_flow", "none", "honest") >= without + 10
    assert mean("in_flow", "peaked") >= without + 10
    assert mean("strained", "speed-task") <= 25


def test_intervals_agree_with_the_standard_error():
    values = np.random.default_rng(1).normal(50, 10, 100)
    figure = Figure.of(resampling(100, 0) @ values)
    assert figure.value == pytest.approx(values.mean())
    assert figure.high - figure.low == pytest.approx(2 * 1.96 * values.std() / 10, rel=0.1)


@pytest.mark.parametrize(
    ("figure", "verdict"),
    [
        ((2, 1, 2.5), "met"),
        ((2, 1, 4), "met, within the noise"),
        ((4, 2, 5), "missed, within the noise"),
        ((5, 4, 6), "missed"),
    ],
)
def test_a_verdict_owns_up_to_noise(figure, verdict):
    assert Target("loss", Figure(*figure), "at most", 3).verdict == verdict


def test_simulate_compares_every_controller_reproducibly(cli, tmp_path):
    result = cli("simulate", "--players", 2, "--minutes", 1, "--seed", 3, "--out", tmp_path / "new", "--json")
    assert {arm["controller"] for arm in result["arms"]} >= {*CONTROLLERS, "yoked", "oracle", "fixed-80"} - {"default"}
    assert result["simulated"] and result["arms"] == compare(Cohort(2, minutes=1, seed=3)).to_json()["arms"]
    assert [Path(chart).read_bytes()[:4] for chart in result["charts"]] == [b"\x89PNG"] * 2
    assert json.loads((tmp_path / "new" / "figures.json").read_text())["targets"] == result["targets"]
    course = result["course"]
    assert course["cohort"]["sessions"] == 5 and Path(course["charts"][0]).is_file()
    assert {arm["answers"] for arm in course["arms"]} == {"none", "honest", "polite", "random"}
    assert {"speed-flow", "speed-task"} <= {arm["eeg"] for arm in course["arms"]}


def test_simulate_says_what_it_is_not(cli, home):
    words = cli("simulate", "--players", 2, "--minutes", 0.01, "--family", "sparse").stdout
    assert "not evidence about people" in words and "staircase" in words
    assert (home / "simulation" / "comparison.png").is_file()


@pytest.mark.parametrize("option", [("--players", 1), ("--minutes", "nan"), ("--family", "real"), ("--seed", -1)])
def test_simulate_refuses_bad_options(cli, option):
    assert option[0] in cli("simulate", *option, status=2).output


def test_simulate_runs_a_plugin_and_names_one_that_is_missing_or_fails(cli, tmp_path, monkeypatch):
    source = "import bci\nplugin = lambda **arguments: bci.make_controller('fixed', **arguments)"
    install_plugin(tmp_path, monkeypatch, plugins.CONTROLLERS, "still", source)
    failing = "class plugin(dict):\n    name, level, state = 'faulty', 1, dict\n    update = lambda self, _: 1 / 0"
    install_plugin(tmp_path, monkeypatch, plugins.CONTROLLERS, "faulty", failing)
    quick = ("simulate", "--players", 2, "--minutes", 0.5, "--sessions", 0, "--controller")
    assert "'absent'" in cli(*quick, "absent", status=2).output
    assert "'faulty' failed (ZeroDivisionError" in cli(*quick, "faulty", status=2).output
    player = Player(FAMILIES["weibull"], 0, 0)
    assert score(player, Arm("still"), 1).in_flow.tolist() == score(player, Arm("fixed"), 1).in_flow.tolist()
