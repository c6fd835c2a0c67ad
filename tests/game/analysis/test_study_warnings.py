from dataclasses import replace

import numpy as np

from game.store.studies.enrolling import enrol
from game.store.studies.ledger import Ledger
from game.study.creation import create_study
from game.study.loading import load_protocol
from game.study.results import Results
from game.study.simulation import Cohort, simulate_study
from tests.support.artefacts import with_eye_movement, with_tremor
from tests.support.eeg import EPOC, session
from tests.support.protocols import CROSSOVER, visit, written
from tests.support.reports import rows, words

TRAINED = CROSSOVER.replace("21", "11").replace(
    "block = [", 'block = [{ kind = "search", seconds = 1, label = "high" }, { kind = "train" }, '
)


def test_warnings_about_tremor_and_eyes_and_the_changed_decisions_reach_the_report_and_export(
    cli, tmp_path, monkeypatch
):
    study, random = create_study("trial", load_protocol(written(tmp_path, TRAINED))), np.random.default_rng(0)
    clean = session(3, 12, channels=EPOC)
    shaken = [
        replace(each, recording=with_tremor(each.recording, random, 5.5, [20] * 14)) if each.label == "high" else each
        for each in clean
    ]
    for number, eeg in enumerate((clean, shaken, with_eye_movement(clean, random, ["sideways"], 40, ["high"]))):
        monkeypatch.setattr(Ledger, "labelled_eeg", lambda *_, eeg=eeg: eeg)
        visit(enrol(study, f"P{number}", "older", "today"), eeg="simulated")
    study.unblind("Done.")
    cli("export", "--study", "trial", "--format", "csv", "--out", tmp_path / "csv")
    people = rows(tmp_path / "csv" / "people.csv")
    assert [row["model_tremor_warning"] for row in people] == ["false", "true", "false"]
    assert [row["model_eyes_warning"] for row in people[::2]] == ["false", "true"]
    cli("report", "--study", "trial", "--out", tmp_path / "report.html")
    page = words((tmp_path / "report.html").read_text(encoding="utf-8"))
    for phrase in ("2 of 3 models had a warning", "sub-02 A rhythm that may be a tremor", "sub-03 Eye movement alone"):
        assert phrase in page
    changed = sum(int(row["changed"]) for row in people)
    assert f"{changed} decision{'s' * (changed != 1)} differed" in page


def test_a_crossover_reports_the_contrast_that_was_named_without_correcting_it(cli, tmp_path):
    text = 'contrast = ["yoked", "adaptive"]' + CROSSOVER.replace("21", "1")
    protocol = load_protocol(written(tmp_path, text), ["yoked"])
    study = simulate_study("trial", protocol, Cohort(6, effect=0.3, eeg="none"), lambda *_: None)
    study.unblind("Done.")
    cli("report", "--study", "trial", "--out", tmp_path / "report.html")
    page = words((tmp_path / "report.html").read_text(encoding="utf-8"))
    scores = [Results(person).outcome("ratings.total") for person in study.people()]
    difference = np.mean([each["adaptive"] - each["yoked"] for each in scores])
    assert f"yoked was lower than adaptive. The mean difference was −{difference:.3g}" in page
    assert "Bonferroni-corrected for 3 pairs" not in page
