import json
from pathlib import Path

import numpy as np
import pytest

from bci.control import CONTROLLERS
from game.simulation.arms import Arm, controller_for
from game.simulation.comparison import Cohort, Figure, compare, resampling
from game.simulation.families import FAMILIES, HELD_OUT
from game.simulation.players import Player
from game.simulation.playing import play
from game.simulation.signals import SIGNALS
from game.simulation.targets import Target


def test_flow_keeps_its_lead_on_held_out_players():
    """A guard against regressions. The targets need a larger cohort: see docs/figures.md."""
    days = [Player(FAMILIES[family], 0, number).day(1, 20) for family in HELD_OUT for number in range(8)]

    def in_flow(*arm):
        signal = SIGNALS[Arm(*arm).signal]
        return 100 * np.mean([play(controller_for(day.player, Arm(*arm)), day, signal).in_flow for day in days])

    without = in_flow("flow")
    assert in_flow("fixed") < in_flow("staircase") <= without
    gains = np.array([in_flow("flow", "peaked"), in_flow("flow", "flat")]) - without
    assert gains.min() > 0 and gains.mean() >= 10  # each has a standard error of about 5 points with 24 players
    assert in_flow("flow", "noise-task") >= without - 3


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


def test_simulate_says_what_it_is_not(cli, home):
    words = cli("simulate", "--players", 2, "--minutes", 0.01, "--family", "sparse").stdout
    assert "not evidence about people" in words and "staircase" in words
    assert (home / "simulation" / "comparison.png").is_file()


@pytest.mark.parametrize("option", [("--players", 1), ("--minutes", "nan"), ("--family", "real"), ("--seed", -1)])
def test_simulate_refuses_bad_options(cli, option):
    assert option[0] in cli("simulate", *option, status=2).output
