import pytest

from game.study.loading import load_protocol
from game.study.questionnaires import load_questionnaire
from game.study.results import Results
from tests.support.protocols import CROSSOVER, study_of, visit, written


def warnings(cli, protocol):
    return " ".join(cli("study", "check", protocol, "--json")["warnings"])


def test_check_warns_of_a_short_arm_a_blunt_contrast_and_a_score_that_rises_with_overload(cli, tmp_path):
    found = warnings(cli, written(tmp_path, CROSSOVER.replace("21", "300")))
    assert all(each in found for each in ("too short", "5 min", "whether the EEG helps", "rises with overload"))
    sound = (
        CROSSOVER.replace("21", "900").replace('mode = "fixed"', 'mode = "sham"').replace("ratings.total", "success")
    )
    assert warnings(cli, written(tmp_path, sound)) == ""
    assert warnings(cli, "home-trial") == warnings(cli, "ahmed2025") == ""
    assert "too short" not in warnings(cli, "adaptive-vs-fixed")


def test_the_contrast_is_named_at_creation(cli):
    create = ("study", "create", "--protocol", "adaptive-vs-fixed")
    assert cli(*create, "a", "--json")["contrast"] == ["adaptive", "fixed"]
    named = ("--contrast", "adaptive", "performance")
    assert "no arm in use" in cli(*create, "b", *named, status=2).stderr
    assert "two different" in cli(*create, "b", "--contrast", "fixed", "fixed", status=2).stderr
    assert cli(*create, "b", "--arm", "performance", *named, "--json")["contrast"] == ["adaptive", "performance"]


def test_the_experience_score_falls_with_overload():
    form = load_questionnaire(load_protocol("adaptive-vs-fixed").primary.split(".")[0])
    calm = dict.fromkeys(form.keys, 4)
    assert form.mark("experience", {**calm, "overload": 7}, "screen").scores == {"score": pytest.approx(3.4)}


def test_ahmeds_first_level_has_the_published_29_rings(tmp_path):
    seconds = next(each.seconds for each in load_protocol("ahmed2025").block if each.kind == "calibration")
    text = f'primary = "success"\nblock = [{{ kind = "game", level = 1, seconds = {seconds} }}]'
    visit(person := study_of(tmp_path, text).people()[0])
    assert sum(Results(person).blocks[0].record.counts[:2]) == 29
