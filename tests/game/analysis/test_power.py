import pytest
from statsmodels.stats.power import TTestIndPower, TTestPower

from game.analysis.study.power import Assumptions


@pytest.mark.parametrize(
    ("effect", "alpha", "power", "per_arm"),
    [(0.5, 0.05, 0.8, 64), (0.8, 0.05, 0.8, 26), (0.2, 0.05, 0.8, 394), (0.5, 0.05, 0.95, 105), (0.5, 0.01, 0.8, 96)],
)
def test_parallel_groups_agree_with_g_power(cli, effect, alpha, power, per_arm):
    """Cohen's (1988) table 2.4.1 rounds to the nearest, and so has 393 and 95 for two of these."""
    found = cli(
        "study", "power", "--design", "parallel", "--effect", effect, "--alpha", alpha, "--power", power, "--json"
    )
    assert (found["per_arm"], found["people"]) == (per_arm, 2 * per_arm)


@pytest.mark.parametrize(("dz", "power", "people"), [(0.5, 0.8, 34), (0.8, 0.8, 15), (0.2, 0.8, 199), (0.5, 0.95, 54)])
def test_a_crossover_agrees_with_g_power(cli, dz, power, people):
    assert cli("study", "power", "--effect", dz, "--power", power, "--json")["people"] == people


@pytest.mark.parametrize("n", [4, 17, 120])
def test_power_agrees_with_statsmodels(n):
    assert Assumptions(True, -0.4, 0).power(n) == pytest.approx(TTestIndPower().power(0.4, n, 0.05))
    assert Assumptions(False, 0.4, 0.8).power(n) == pytest.approx(TTestPower().power(0.4 / 0.4**0.5, n, 0.05))


@pytest.mark.parametrize("correlation", [0.3, 0.5, 0.7, 0.9])
def test_a_baseline_saves_people_as_borm_and_others_found(correlation):
    """Borm, Fransen and Lemmens (2007): (1 - r²) n + 1 in each arm, where a t-test needs n = 63.77."""
    assert Assumptions(True, 0.5, correlation).needed(0.8) == pytest.approx((1 - correlation**2) * 63.77 + 1, abs=1)


def test_units_arms_and_drop_out_give_the_number_to_enrol_and_back(cli):
    plan = ("study", "power", "--protocol", "home-trial", "--effect", 2, "--sd", 4, "--dropout", 0.2)
    found = cli(*plan, "--json")
    assert (found["analysed_per_arm"], found["per_arm"], found["people"]) == (64, 80, 240)
    assert cli(*plan, "--people", 240, "--json")["power"] == pytest.approx(0.8015, abs=1e-4)
    assert "240 people, 80 in each of 3 arms, give 80.1 % power" in cli(*plan).stdout


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["0"], "more than 0"),
        (["1e-5"], "So small"),
        (["1", "--people", 3, "--dropout", 0.9], "Too few"),
        (["nan"], "number"),
    ],
)
def test_an_impossible_plan_is_refused(cli, options, cause):
    assert cause in cli("study", "power", "--effect", *options, status=2).stderr
