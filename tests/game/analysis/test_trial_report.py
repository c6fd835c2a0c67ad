import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from game.analysis.study.outcome_values import by_time
from game.store.studies.enrolling import enrol, withdraw
from game.store.studies.erasure import erase
from game.study.creation import create_study
from game.study.loading import load_protocol
from game.study.outcomes import TimePoint
from game.study.results import Results
from tests.support.parallel import clinic_visit, home_day, trial_of
from tests.support.protocols import written
from tests.support.reports import rows, words

TRIAL = """
design = "parallel"
blind = true
primary = "walk"
contrast = ["adaptive", "sham"]
block_sizes = [3]
arms = { adaptive.mode = "adaptive", sham.mode = "sham", fixed.mode = "fixed" }
measures.walk = { title = "Walk <6 m>", low = 0, high = 120, unit = "s" }
schedule.home = { weeks = 1, days_per_week = 1, minutes = 0.1, game = "plane" }
schedule.visit = [{ name = "start" }, { name = "midway", day = 4, window = 1 }, { name = "end", day = 8, window = 1 }]
block = [
    { kind = "calibration", seconds = 1 },
    { kind = "measure", measure = "walk" },
    { kind = "visit" },
    { kind = "measure", measure = "walk" },
    { kind = "visit" },
    { kind = "measure", measure = "walk" },
]
"""


def part(page, name, end="</p>"):
    return words(re.search(f'id="{name}">(.*?){end}', page, re.S)[1])


@pytest.fixture
def report(cli, tmp_path):
    def write():
        cli("report", "--study", "trial", "--out", tmp_path / "report.html")
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return write


def run_trial(cli, folder):
    """Of 18 at two sites, one withdraws midway, one never comes back, one has no baseline and one is erased."""
    study, random = (
        create_study("trial", load_protocol(written(folder, TRIAL), sites=["north", "south"]), seed=1),
        np.random.default_rng(0),
    )
    for index in range(18):
        person = enrol(study, f"P{index}", "older", "2020-01-31", site=study.design.sites[index % 2])
        usual, gain = (
            random.normal(40 + 5 * (index % 2), 6),
            8 * (study.key()[person.enrolment.allocated.arm] == "adaptive"),
        )
        for visit in range({0: 2, 3: 1}.get(index, 3)):
            clinic_visit(person, 4 * visit)
            value = "-" if (index, visit) == (8, 0) else f"{random.normal(usual - gain * visit / 2, 2):.1f}"
            cli("study", "enter", "trial", person.code, "walk", value, "--visit", visit + 1)
            if not visit and index in (1, 2):
                home_day(person.player)
    withdraw(study.person("P0"), "Moved away")
    erase(study.person("P17"))
    cli(
        "study",
        "adverse",
        "trial",
        "P1",
        "=Fell <at home>",
        "--severity",
        "severe",
        "--relation",
        "unrelated",
        "--serious",
    )
    return study


def recompute(tables):
    """Return the primary contrast, its standard error and its degrees of freedom, by least squares on the CSV."""
    people = {row["participant_id"]: row for row in rows(tables / "people.csv")}
    primary = [row for row in rows(tables / "outcomes.csv") if row["primary"] == "true" and row["value"]]
    before, after = (
        {r["participant_id"]: float(r["value"]) for r in primary if r["time"] == t} for t in ("start", "end")
    )
    both = sorted(before.keys() & after.keys())
    arm, y = (lambda who: people[who]["arm"]), np.array([after[who] for who in both])
    x = np.array(
        [[1, arm(w) == "adaptive", arm(w) == "fixed", before[w], people[w]["site"] == "south"] for w in both], float
    )
    beta, (squares,), *_ = np.linalg.lstsq(x, y, rcond=None)
    return beta[1], (squares / (len(y) - 5) * np.linalg.inv(x.T @ x)[1, 1]) ** 0.5, len(y) - 5


def test_a_trial_is_blind_until_opened_and_its_main_result_recomputes_from_the_export(cli, report, tmp_path):
    study = run_trial(cli, tmp_path)
    page = report()
    assert "is withheld" in part(page, "finding")
    assert "Allocated to A" in words(page)
    assert "P1 withheld south" in words(page)
    cli("export", "--study", "trial", "--format", "csv", "--out", tmp_path / "blind")
    assert {row["arm"] for row in rows(tmp_path / "blind" / "people.csv")} == {"A", "B", "C"}
    for table in ("people", "outcomes", "adverse_events", "sessions"):
        assert not re.search("adaptive|sham|fixed|Fell", (tmp_path / "blind" / f"{table}.csv").read_text("utf-8"))

    study.unblind("Done.")
    page, root = report(), tmp_path / "bids"
    cli("export", "--study", "trial", "--format", "bids", "--out", root)
    difference, error, df = recompute(root / "sourcedata" / "tables")
    margin = stats.t.isf(0.025, df) * error
    numbers = re.search(
        r"was (\S+) \(95 % CI (\S+) to (\S+)\).*t\((\d+)\) = (\S+),", part(page, "finding").replace("−", "-")
    )
    expected = [difference, difference - margin, difference + margin, 9, difference / error]
    assert [float(each) for each in numbers.groups()] == pytest.approx(expected, rel=5e-3)
    assert "adaptive was lower than sham at end" in part(page, "finding")
    assert "adaptive − sham, midway" in part(page, "mixed", "</table>")

    flow = part(page, "consort", "</figure>")
    totals = {
        name: sum(map(int, re.findall(rf"{name}: (\d+)", flow)))
        for name in (
            "randomised",
            "erased",
            r"Allocated to \w+",
            "Played in the arm",
            "Assessed at midway",
            "Assessed at end",
            "withdrew",
            "missed the visit",
            "no baseline",
            "Analysed",
        )
    }
    assert list(totals.values()) == [18, 1, 17, 2, 16, 15, 1, 2, 1, 14]
    assert "=Fell <at home> severe, serious" in part(page, "adverse", "</table>").replace(" ,", ",")
    assert "<at home>" not in page

    sessions = rows(root / "sourcedata" / "tables" / "sessions.csv")
    assert sum(row["purpose"] == "play" for row in sessions) == 2
    assert {row["site"] for row in rows(root / "participants.tsv")} == {"north", "south"}
    validator = shutil.which("bids-validator-deno", path=Path(sys.executable).parent)
    found = json.loads(subprocess.run([validator, "--json", root], capture_output=True, timeout=200).stdout)
    assert [issue for issue in found["issues"]["issues"] if issue["severity"] == "error"] == []


def test_a_trial_that_has_hardly_begun_reports_without_a_test(report, tmp_path):
    study = trial_of(tmp_path, TRIAL, people=0)
    assert "0 people randomised" in words(report())
    enrol(study, "P1", "older", "today")
    study.unblind("A look.")
    page = report()
    assert "Too few people" in part(page, "finding")
    assert "still to come for 1 person" in part(page, "interim")


def test_the_report_refuses_at_once_without_statsmodels(cli, tmp_path, monkeypatch):
    trial_of(tmp_path, TRIAL, people=0)
    monkeypatch.setitem(sys.modules, "statsmodels", None)
    assert "study extra" in cli("report", "--study", "trial", "--out", tmp_path / "r.html", status=2).stderr


ONE_VISIT = """
design = "parallel"
primary = "ability"
arms = { adaptive.mode = "adaptive", fixed.mode = "fixed" }
block = [{ kind = "group", parts = ["test"] }, { kind = "arms", part = "arm" }, { kind = "group", parts = ["test"] }]
part.arm = [{ kind = "game", mode = "arm", level = 1, seconds = 2 }]
part.test = [
    { kind = "game", level = 5, seconds = 40 },
    { kind = "search", seconds = 5 },
    { kind = "search", seconds = 2, label = "high" },
]
"""


def test_ability_and_search_before_and_after_play_in_one_visit_are_kept_apart(tmp_path):
    weak, strong = trial_of(tmp_path, ONE_VISIT).people()
    clinic_visit(weak, skill=2)
    clinic_visit(strong, skill=8)
    low, high = (by_time(Results(each), "ability") for each in (weak, strong))
    assert list(low) == [TimePoint(1, 0), TimePoint(1, 1)]
    assert max(low.values()) < 4 < 5 < min(high.values())
    searches = [step.result.concentration for step in Results(strong).steps if step.kind == "search"]
    assert list(by_time(Results(strong), "search.concentration").values()) == searches[::2]
