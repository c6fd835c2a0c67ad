"""Expected values are R's for Student's sleep data (t.test, wilcox.test, effectsize::cohens_d), or arithmetic."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from bci import Recording
from game.analysis.study import band_power, inference, scalp_maps
from game.analysis.study.comparisons import Outcome

FIRST = np.array([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0])
SECOND = np.array([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4])


def test_the_paired_tests_agree_with_r():
    found = inference.paired(FIRST - SECOND)
    assert (found.t.statistic, found.t.df, found.t.p) == approx((-4.0621, 9, 0.002833), abs=5e-5)
    assert found.estimate == approx((-1.58, -2.4598858, -0.7001142))
    assert found.size == approx((-1.28, -2.12, -0.41), abs=0.006)
    assert found.normality == approx(0.0333, abs=1e-4)
    assert found.test == ("W", 0, approx(2 / 2**9), None)  # nine differences, all of one sign


def test_the_unpaired_tests_agree_with_r():
    found = inference.unpaired(FIRST, SECOND)
    assert (found.test.statistic, found.test.df, found.test.p) == approx((-1.8608, 17.776, 0.07939), abs=5e-4)
    assert found.estimate == approx((-1.58, -3.3654832, 0.2054832))
    assert found.size == approx((-0.83, -1.74, 0.10), abs=0.006)
    assert (found.ranks.statistic, found.ranks.p) == approx((25.5, 0.06933), abs=1e-5)


def test_tied_ranks_agree_with_scipy():
    differences = [2, 2, -1, 1, 3, -2, 4, 4]
    expected = stats.wilcoxon(differences)
    assert inference.paired(differences).ranks[1:3] == approx((expected.statistic, expected.pvalue))


def test_friedmans_test_agrees_with_its_formula():
    found = inference.friedman([[1, 2, 3]] * 4 + [[2, 1, 3], [1, 3, 2]])
    chi = 12 / (6 * 3 * 4) * (7**2 + 12**2 + 17**2) - 3 * 6 * 4
    assert (found.test.statistic, found.test.p, found.kendall_w) == approx((chi, math.exp(-chi / 2), chi / 12))


def test_the_crossover_agrees_with_a_regression_on_person_arm_and_period():
    random, a_first = np.random.default_rng(1), np.arange(11) < 7
    person = random.normal(0, 5, 11)
    a, b = person + 2 + 3 * ~a_first + random.normal(size=11), person + 3 * a_first + random.normal(size=11)
    pairs = np.column_stack([a, b])
    found = inference.crossover(pairs[a_first], pairs[~a_first])
    design = np.column_stack([np.repeat([1, 0], 11), np.r_[~a_first, a_first], np.vstack([np.eye(11)] * 2)])
    fitted, (residual,), *_ = np.linalg.lstsq(design, np.r_[a, b])
    errors = np.sqrt(residual / 9 * np.diag(np.linalg.inv(design.T @ design)))
    assert (found.treatment.value, found.period.value) == approx(fitted[:2])
    assert (found.treatment_test.statistic, found.period_test.statistic) == approx(fitted[:2] / errors[:2])
    assert found.carry_over.value == approx((a + b)[a_first].mean() - (a + b)[~a_first].mean())


def test_the_repeated_correlation_is_that_of_values_centred_by_person():
    random = np.random.default_rng(2)
    x = random.normal(size=(8, 4)) + 10 * np.arange(8)[:, None]
    y = x - 20 * np.arange(8)[:, None] + random.normal(size=(8, 4))
    found = inference.repeated_correlation(np.stack([x, y], axis=-1).tolist())
    centred = [(each - each.mean(axis=1, keepdims=True)).ravel() for each in (x, y)]
    assert (found.estimate.value, found.test.df) == approx((np.corrcoef(centred)[0, 1], 32 - 8 - 1))


def test_the_repeated_correlation_agrees_with_pingouin():
    """The expected values are those of Pingouin 0.7.0's rm_corr, which rounds its interval to two decimals."""
    people = [[(1, 2), (2, 5), (4, 4)], [(3, 9), (5, 8)], [(0, 1), (1, 1), (2, 4), (6, 5)]]
    people += [[(7, 2), (9, 6)], [(2, 7), (3, 6), (8, 9)], [(4, 4), (5, 3), (6, 8)]]
    found = inference.repeated_correlation(people)
    assert (found.estimate.value, found.test.df, found.test.p) == approx((0.669258761, 10, 0.01729998543))
    assert found.estimate[1:] == approx((0.15, 0.9), abs=0.005)


def test_a_perfect_repeated_correlation_has_no_width():
    found = inference.repeated_correlation([[(0, n), (1, n - 2)] for n in range(6)])
    assert (*found.estimate, found.test.p) == approx((-1, -1, -1, 0), abs=1e-6)


def test_too_few_people_get_a_sentence():
    sentences = [
        inference.paired(FIRST[:5]),
        inference.unpaired(FIRST, SECOND[:3]),
        inference.friedman([[1, 2, 3]] * 5),
        inference.crossover([(1, 2)] * 9, []),
        inference.repeated_correlation([]),
    ]
    assert all(sentence.startswith("Too few people") for sentence in sentences)


@given(st.lists(st.sampled_from([-2, 0, 0.1 + 0.2, 0.3, 1, 1.00001, 1e6]), min_size=6, max_size=10))
def test_any_values_give_a_sentence_or_sound_numbers(values):
    for found in (inference.paired(values), inference.unpaired(values, [1, 1, 1, 1])):
        if not isinstance(found, str):
            assert 0 <= found.test.p <= 1
            assert all(each.low <= each.value <= each.high for each in (found.estimate, found.size) if each)


def test_post_hoc_tests_are_corrected_and_people_are_grouped_by_trend():
    table = {f"p{n}": {"a": FIRST[n], "b": SECOND[n], "c": 4.5} for n in range(10)} | {"gone": {"a": 1.0}}
    outcome = Outcome("", "abc", table)
    assert outcome.contrast("a", "b").p == approx(3 * 2 / 2**9)
    assert outcome.overall.n == 10
    groups = outcome.trend_groups("abc")
    assert (groups["level", "up"], groups["up", "down"]) == (["p4"], ["p6", "p8"])


def _waves(theta, alpha, beta):
    time = np.arange(20 * 128) / 128
    wave = sum(size * np.sin(2 * np.pi * hertz * time) for size, hertz in ((theta, 6), (alpha, 10.5), (beta, 20)))
    return Recording(np.stack([wave + 4000, 0 * wave]), 128, ["Fz", "Pz"])


def test_band_power_is_half_the_squared_amplitude_and_a_flat_channel_is_left_out():
    powers = band_power.band_powers([_waves(10, 20, 5)])
    assert list(powers) == ["Fz"]
    assert powers["Fz"][:3] == approx([50, 200, 12.5], rel=0.01)
    assert band_power.features(powers)[band_power.INDEX] == approx(12.5 / 250, rel=0.01)


@pytest.mark.parametrize("people", [2, 6])
def test_a_scalp_change_is_in_decibels_with_dz(people):
    gains = np.linspace(1.5, 2.5, people)
    powers = [{"rest": _waves(10, 20, 5), "play": _waves(10 * gain, 20 / gain, 5)} for gain in gains]
    change = scalp_maps.change(
        [{k: band_power.band_powers([v]) for k, v in each.items()} for each in powers], "rest", "play"
    )
    decibels = 20 * np.log10(gains)
    assert change.decibels[0] == approx([decibels.mean(), -decibels.mean()], abs=0.02)
    assert change.dz is None if people < 6 else change.dz[0, 0] == approx(decibels.mean() / decibels.std(ddof=1), 0.01)
    assert change.picture is None
