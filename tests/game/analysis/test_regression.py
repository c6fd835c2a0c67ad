import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from benchmarks.trial_statistics import EFFECT, MODELS, parallel_rejections, simulated_cases
from game.analysis.study.regression import Case, ancova, mixed_model


def test_over_200_trials_the_null_is_rejected_in_2_to_8_percent_and_power_is_as_planned():
    assert 0.02 <= parallel_rejections(MODELS["ANCOVA"], 0) <= 0.08
    assert parallel_rejections(MODELS["ANCOVA"], EFFECT) == pytest.approx(0.818, abs=0.055)  # two standard errors


def test_the_mixed_model_agrees_with_the_same_model_written_as_a_formula():
    cases = simulated_cases(np.random.default_rng(3), 20, 0.8)
    table = pd.DataFrame(
        {"who": who, "arm": case.arm, "site": case.strata["site"], "before": case.values[1], "visit": visit, "y": value}
        for who, case in enumerate(cases)
        for visit, value in case.values.items()
        if visit > 1
    )
    formula = "y ~ (C(arm, Treatment('sham')) + before) * C(visit, Treatment(3)) + site"
    expected, term = smf.mixedlm(formula, table, groups="who").fit(), "C(arm, Treatment('sham'))[T.adaptive]"
    found = mixed_model(cases, 1, [2, 3]).difference("adaptive", "sham", 3)
    assert found.estimate.value == pytest.approx(expected.params[term], rel=1e-3)
    assert found.test.statistic == pytest.approx(expected.tvalues[term], rel=0.02)
    assert found.test.df == table.who.nunique() - 5  # three arms, the baseline and the site


def test_the_unit_of_an_outcome_changes_no_p_value():
    cases = simulated_cases(np.random.default_rng(4), 8, 0.8)
    scaled = [each._replace(values={visit: 1e7 + 1e4 * y for visit, y in each.values.items()}) for each in cases]
    for model in MODELS.values():
        ours, theirs = (model(each).difference("adaptive", "fixed", 3) for each in (cases, scaled))
        assert (theirs.estimate.value, theirs.test.p) == pytest.approx(
            (1e4 * ours.estimate.value, ours.test.p), rel=1e-3
        )


def test_what_cannot_be_tested_gets_a_sentence():
    at_the_ceiling = [Case(arm, {}, {1: 30, 2: 30, 3: 30}) for arm in "ab" * 5]
    assert "do not vary" in ancova(at_the_ceiling, 1, 3)
    assert "do not vary" in mixed_model(at_the_ceiling, 1, [2, 3])
    assert "Too few" in ancova([], 1, 3)
    assert "Too few" in mixed_model([], 1, [2, 3])
    lopsided = [Case("ab"[index < 2], {}, {1: index % 3, 3: index**2}) for index in range(9)]
    assert "7 and 2" in ancova(lopsided, 1, 3).difference("a", "b", 3)
