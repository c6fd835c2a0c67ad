"""An outcome is made of the steps that it names, and of no others."""

import pytest

from game.study.loading import load_protocol
from game.study.outcomes import explain_outcome, outcome_names
from game.study.results import Results
from tests.support.protocols import study_of, visit, written
from tests.support.reports import rows, words

PRE_POST = """
primary = "ratings.total"
arms.adaptive.mode = "adaptive"
arms.fixed.mode = "fixed"
block = [{ kind = "arms", part = "arm" }]
part.arm = [
    { kind = "questionnaire", questionnaire = "ratings", name = "pre" },
    { kind = "game", mode = "arm", level = 2, seconds = 1 },
    { kind = "questionnaire", questionnaire = "ratings", name = "post" },
]
"""
UNNAMED = PRE_POST.replace(', name = "pre"', "").replace(', name = "post"', "")


def answer_2_before_and_6_after(session):
    if session.block.kind == "questionnaire":
        session.block.submit(dict.fromkeys(session.block.form.keys, 6 if session.block.index % 3 else 2))


@pytest.mark.parametrize(("text", "before", "after"), [(PRE_POST, "pre", "post"), (UNNAMED, "before", "after")])
def test_a_questionnaire_before_and_after_play_is_not_averaged(cli, tmp_path, text, before, after):
    (person,) = study_of(tmp_path, text).people()
    visit(person, answer_2_before_and_6_after, skill=None)
    outcome = Results(person).outcome
    assert outcome("ratings.total") == outcome(f"{after}.ratings.total") == {"adaptive": 30, "fixed": 30}
    assert outcome(f"{before}.ratings.total") == {"adaptive": 10, "fixed": 10}
    cli("report", "--study", "trial", "--out", tmp_path / "report.html")
    page = words((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert f"ratings.total is that of {after}" in page
    assert f"ratings.total ({before}) 10 10" in page
    assert "challenge 2 2" in page
    cli("export", "--study", "trial", "--format", "bids", "--out", out := tmp_path / "out")
    totals = [row for row in rows(out / "sourcedata" / "tables" / "answers.csv") if row["name"] == "total"]
    assert [(row["occasion"], row["value"]) for row in totals] == [(before, "10"), (after, "30")] * 2
    assert rows(out / "phenotype" / "ratings.tsv")[0][f"fixed_{before}_score_total"] == "10"


def test_either_occasion_can_be_primary_and_a_mean_over_games_is_said_to_be_one(tmp_path):
    game = '{ kind = "game", name = "warm_up", level = 1, seconds = 1 },'
    protocol = load_protocol(written(tmp_path, PRE_POST.replace("part.arm = [", f"part.arm = [{game}")))
    assert outcome_names(protocol)[:3] == ["ratings.total", "pre.ratings.total", "post.ratings.total"]
    assert explain_outcome(protocol, "collected") == "collected is the mean over each arm's 2 games (warm_up, game)."
    assert explain_outcome(load_protocol("adaptive-vs-fixed"), "ratings.total") is None


def test_the_model_that_a_person_brought_is_exported_and_named_in_the_methods(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("game.analysis.study.scalp_maps._draw", lambda *_: "")
    study = study_of(tmp_path, PRE_POST, people=0)
    cli("train", "--player", "Ann", "--eeg", "simulated", "--headless", "--minutes", 1.5, "--seed", 1)
    cli("study", "enrol", "trial", "Ann", "--age-group", "older", "--consent", "today", "--existing")
    visit(person := study.person("Ann"), eeg="simulated")
    (card,) = person.player.models.cards()
    cli("export", "--study", "trial", "--format", "csv", "--out", tmp_path / "out")
    (row,) = rows(tmp_path / "out" / "people.csv")
    assert (row["model_pipeline"], row["model_trusted"]) == (card.pipeline, str(card.trusted).lower())
    assert float(row["model_accuracy"]) == pytest.approx(card.accuracy, abs=1e-6)
    cli("report", "--study", "trial", "--out", tmp_path / "report.html")
    assert f"used the {card.pipeline} pipeline" in words((tmp_path / "report.html").read_text(encoding="utf-8"))
