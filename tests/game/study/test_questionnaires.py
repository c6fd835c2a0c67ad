from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.errors import GameError
from game.study.questionnaires import load_questionnaire


def marked(name, values):
    form = load_questionnaire(name)
    return form.mark(name, dict(zip(form.keys, values, strict=True)), "paper")


@pytest.fixture
def site(home):
    (home / "questionnaires").mkdir()
    return home / "questionnaires"


@pytest.mark.parametrize(
    ("value", "band"),
    [(0, "low"), (9, "low"), (10, "medium"), (29, "medium"), (30, "somewhat high"), (50, "high"), (80, "very high")],
)
def test_workload_bands_are_those_of_amprimo(value, band):
    assert marked("nasa-tlx", [value] * 6).bands == {"workload": band}


def test_scores_by_arithmetic():
    assert marked("nasa-tlx", [0, 20, 40, 60, 80, 100]).scores == {"workload": 50}
    assert marked("ratings", [1, 2, 3, 4, 7]).scores == {"total": 17}
    assert marked("tresca", [6, 5, 4, 3, 2, 1, 10, 9, 6, 2, 3, 7]).scores == {"engagement": 7.5, "effort": 4}


@pytest.mark.parametrize(("total", "label"), [(62, "low"), (63, "high")])
def test_flow_is_high_from_four_and_a_half(total, label):
    result = marked("flow", [5] * (total - 56) + [4] * (70 - total))
    assert (result.scores["score"], result.bands["score"]) == (pytest.approx(total / 14), label)


def test_a_blank_is_not_imputed():
    result = marked("tresca", [None] * 7 + [8, None, 1, 2, 3])
    assert result.scores == {"engagement": None, "effort": 2}


@pytest.mark.parametrize(
    ("name", "values", "words"), [("ratings", [0] * 5, "from 1 to 7"), ("tresca", [1] * 12, "places 1 to 6 once")]
)
def test_impossible_answers_are_refused(name, values, words):
    with pytest.raises(GameError, match=words):
        marked(name, values)


def test_the_flow_scale_ships_no_wording_and_takes_a_sites(site):
    assert {item.text for item in load_questionnaire("flow").item} == {""}
    lines = [f"{number}. Frage {number} für Sie" for number in range(1, 15)]
    (site / "flow.txt").write_bytes("\r\n\r\n".join(["# ours", *lines]).encode("utf-16"))
    assert load_questionnaire("flow").item[13].text == "Frage 14 für Sie"
    (site / "flow.txt").write_text("One\nTwo")
    with pytest.raises(GameError, match="has 2 questions, and the scale has 14"):
        load_questionnaire("flow")


def test_a_sites_own_scale_with_a_reversed_item(site):
    text = 'title = "x"\nlow = 1\nhigh = 5\nitem = [{ key = "a" }, { key = "b", reverse = true }]\n'
    (site / "flow.toml").write_text(text + 'score = [{ name = "s", method = "sum" }]')
    assert marked("flow", [5, 2]).scores == {"s": 9}
    (site / "flow.toml").write_text(text + 'score = [{ name = "s", items = ["c"] }]')
    with pytest.raises(GameError, match="only the rated items: a, b"):
        load_questionnaire("flow")


@given(st.sampled_from(["flow", "nasa-tlx", "ratings", "tresca"]), st.floats(-1, 2), st.integers(0, 999))
def test_a_bot_gives_answers_that_a_person_could(name, share, seed):
    form = load_questionnaire(name)
    assert None not in form.mark(name, form.simulate(share, Random(seed)), "simulated").scores.values()
