"""Each test here fails if one guard of a study's blinding is removed."""

import json

import pytest

from game.analysis.study.analysis import Analysis
from game.analysis.study.participants import read_participant
from game.store.sessions.events import Deviated
from game.store.studies.design import PlantedEffect
from game.study.creation import create_study
from game.study.loading import frozen_protocol, load_protocol
from game.study.results import Results
from tests.support.protocols import CROSSOVER, study_of, visit, written
from tests.support.reports import rows

SHORT = CROSSOVER.replace("21", "1")


def test_the_seed_says_nothing_of_the_key_which_lies_outside_the_studys_folder(tmp_path):
    protocol = load_protocol(written(tmp_path, SHORT), ["yoked"])
    studies = [create_study(f"s{number}", protocol, seed=1) for number in range(12)]
    assert len({str(study.key()) for study in studies}) > 1  # by chance they are alike once in 6**11 times
    key = json.dumps(studies[0].key(), separators=(",", ":")).encode()
    assert not [path for path in studies[0].folder.iterdir() if key in path.read_bytes()]


def test_a_deviation_that_tells_the_arm_is_in_no_output_until_unblinding(cli, tmp_path):
    study = study_of(tmp_path, SHORT, arms=["yoked"])
    ran = cli("run", "own", "--study", "trial", "--player", "trial-1", "--headless", "--json")
    cli("export", "--study", "trial", "--format", "csv", "--out", tmp_path / "out")
    (session,) = study.people()[0].ledger.sessions()
    kinds = [
        *(each["kind"] for each in ran["deviations"]),
        *(each["kind"] for each in cli("study", "progress", "trial", "--json")["deviations"]),
        *(each["kind"] for each in rows(tmp_path / "out" / "deviations.csv")),
    ]
    assert "no_donor" not in kinds
    assert not [each for each in session.events() if isinstance(each, Deviated) and each.deviation == "no_donor"]
    assert b"no_donor" not in (session.folder / "events.jsonl").read_bytes()
    study.unblind("Done.")
    assert "no_donor" in [each["kind"] for each in cli("study", "progress", "trial", "--json")["deviations"]]


def test_the_operator_learns_neither_the_order_nor_the_calibrated_levels(cli, tmp_path):
    calibrated = SHORT.replace("block = [", 'block = [{ kind = "calibration", seconds = 1 }, ')
    study_of(tmp_path, SHORT, name="plain")
    study_of(tmp_path, calibrated)
    ran = {
        name: cli("run", "own", "--study", name, "--player", f"{name}-1", "--headless", "--json")
        for name in ("plain", "trial")
    }
    shown = cli("study", "progress", "plain", "--json")
    assert shown["people"][0]["order"] == []
    assert {each["arm"] for each in shown["deviations"] + ran["plain"]["deviations"]} == {None}
    assert {each["kind"] for each in ran["trial"]["results"]} == {"questionnaire"}


def test_a_missing_model_is_recorded_in_whichever_arm_comes_first(tmp_path):
    for person in study_of(tmp_path, SHORT, people=2).people():
        assert visit(person, eeg="simulated").plan.blind
        assert [each.step for each in person.deviations() if each.kind == "untrusted_model"] == [0]


def test_a_blind_analysis_has_codes_and_nothing_that_follows_the_level(tmp_path):
    study = study_of(tmp_path, SHORT)
    visit(person := study.people()[0])
    data = read_participant(Results(person))
    data.steering = {"A": (1, 1)}  # as if a session had lost its mark of blindness
    analysis = Analysis(study, frozen_protocol(study), [data])
    assert (analysis.arms, sorted(data.order)) == (["A", "B"], ["A", "B"])
    assert (analysis.steered, analysis.secondary) == ({}, {})
    assert {(each.mode, each.controller) for each in data.played} == {(None, None)}


@pytest.mark.parametrize("blind", [True, False])
def test_the_planted_effect_is_withheld_while_a_simulated_study_is_blind(cli, tmp_path, blind):
    study = create_study("bots", load_protocol(written(tmp_path, SHORT)), simulated=PlantedEffect(0.2))
    if not blind:
        study.unblind("Done.")
    cli("report", "--study", "bots", "--out", tmp_path / "report.html")
    assert ("was planted" in (tmp_path / "report.html").read_text(encoding="utf-8")) != blind
