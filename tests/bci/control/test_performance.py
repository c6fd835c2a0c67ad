import csv
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci.control import clearly_too_fast, performance_index
from tests.support.observations import logistic_player

# Table 2 of Ahmed et al. (2025).
PI = [0, 0.0866, 0.1507, 0.1587, 0.1156, 0.1483, 0.0346, -0.0686, -0.0756, -0.1666]
PI_PERCENT = [51.21, 77.83, 97.53, 100, 86.73, 96.79, 61.85, 30.11, 27.96, 0]


@pytest.fixture
def published(shared):
    lines = (shared / "sheets" / "ahmed-table2.csv").read_text(encoding="utf-8").splitlines()
    return [tuple(map(int, row)) for row in csv.reader(lines[1:])]


def test_reproduces_the_published_table(published):
    index = performance_index(published)
    assert (index.easy, index.optimal, index.hard) == (1, 4, 8)
    assert [score.pi for score in index.levels] == pytest.approx(PI, abs=0.0001)
    assert [score.pi_percent for score in index.levels] == pytest.approx(PI_PERCENT, abs=0.05)
    assert 3 < index.level_80 < 4  # that player collects 88 % at level 3 and 77 % at level 4


def test_the_optimum_depends_on_the_range_played_but_the_fitted_level_hardly_does(published):
    cut = [performance_index(published[:last]) for last in range(4, 10)]
    assert [index.optimal for index in cut] == [2, 3, 3, 3, 3, 3]
    assert all(3.4 < index.level_80 < 4.2 for index in cut)


def test_the_published_player_is_never_stopped_early(published):
    assert not any(clearly_too_fast(published[:last]) for last in range(11))


def test_stops_after_two_levels_that_were_mostly_missed():
    rows = [(1, 6, 0, 0), (2, 4, 8, 1), (3, 4, 15, 3)]
    assert [clearly_too_fast(rows[:last]) for last in (1, 2, 3)] == [False, False, True]
    assert not clearly_too_fast([(1, 0, 1, 0), (2, 1, 2, 0)])  # too few trials to be sure


@pytest.mark.parametrize("skill", [1.5, 4, 8.5])
def test_recovers_a_known_curve(skill):
    success = logistic_player(skill)
    index = performance_index((level, 900 * success(level), 900 * (1 - success(level)), 0) for level in range(1, 11))
    assert index.level_80 == pytest.approx(skill, abs=0.15)
    assert [score.fitted for score in index.levels] == pytest.approx([success(n) for n in range(1, 11)], abs=0.02)


@pytest.mark.parametrize(("tc", "tm", "level_80"), [(9, 0, 3), (0, 9, 1), (0, 0, None)])
def test_constant_columns_tie_at_the_easiest_level(tc, tm, level_80):
    index = performance_index([(level, tc, tm, 2) for level in (1, 2, 3)], top_level=4)
    assert (index.optimal, index.hard, index.level_80) == (1, 4, level_80)
    assert {(score.pi, score.pi_percent) for score in index.levels} == {(0, 0)}


@settings(max_examples=20)
@given(st.lists(st.tuples(*[st.integers(0, 300)] * 3), min_size=1, max_size=12), st.integers(2, 9))
def test_order_and_scale_change_nothing(counts, scale):
    rows = [(level, *row) for level, row in enumerate(counts, 1)]
    index = performance_index(rows)
    other = performance_index((level, scale * tc, scale * tm, oh) for level, tc, tm, oh in reversed(rows))
    assert other.optimal == index.optimal and index.levels[index.optimal - 1].pi == max(s.pi for s in index.levels)
    assert all(-7 / 12 - 1e-9 <= score.pi <= 5 / 12 + 1e-9 for score in index.levels)
    assert json.loads(json.dumps(index.to_json(), allow_nan=False))["levels"][0]["tc"] == counts[0][0]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "no levels"),
        ([(1, 2, 3)], "Give four"),
        ([(1, 2, 3, 4)] * 2, "twice"),
        ([(0, 2, 3, 4)], "whole number"),
        ([(1, -2, 3, 4)], "negative"),
        ([(1, float("nan"), 3, 4)], "missing"),
    ],
)
def test_bad_rows_are_refused(rows, words):
    with pytest.raises(ValueError, match=words):
        performance_index(rows)
