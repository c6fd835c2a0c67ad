import re
from statistics import fmean

import pytest
from scipy import stats

from game.analysis.engagement_check import EngagementCheck
from game.analysis.study import participants
from game.study.creation import create_study
from game.study.loading import load_protocol
from game.study.results import Results
from game.study.simulation import Cohort, simulate_study
from tests.support.reports import chromium, rewrite, rows, words


def simulate(protocol="adaptive-vs-fixed", arms=(), **cohort):
    cohort = Cohort(**{"minutes": 0.2, "eeg": "none", **cohort})
    return simulate_study("<b>trial</b>", load_protocol(protocol, arms), cohort, lambda *_: None)


@pytest.fixture
def report(cli, tmp_path):
    def write(study):
        cli("report", "--study", study.name, "--out", tmp_path / "report.html")
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return write


def part(page, name):
    return words(re.search(f'id="{name}">(.*?)</p>', page, re.S)[1])


def test_a_planted_effect_is_found(report):
    study = simulate(effect=0.2)
    study.unblind("Done.")
    page = report(study)
    scores = [Results(person).outcome("experience.score") for person in study.people()]
    adaptive, fixed = ([each[arm] for each in scores] for arm in ("adaptive", "fixed"))
    assert "A difference was found: adaptive was higher than fixed" in part(page, "finding")
    assert f"mean difference was {fmean(adaptive) - fmean(fixed):.3g}" in part(page, "finding")
    assert f"t(11) = {stats.ttest_rel(adaptive, fixed).statistic:.2f}" in words(page)
    for phrase in ("Simulated study", "<b>trial</b>", "Period: the later arm", "older − younger", "EEG was absent"):
        assert phrase in words(page)
    assert "adaptive, then fixed: 6" in part(page, "methods")


def test_no_effect_is_found_where_none_was_planted(report):
    study = simulate(effect=0)
    study.unblind("Done.")
    assert "No difference was found between adaptive and fixed" in part(report(study), "finding")


def test_too_few_people_get_no_p_value(report):
    assert "too few people" in part(report(create_study("empty", load_protocol("adaptive-vs-fixed"))), "finding")
    study = simulate(people=3, arms=["yoked"])
    (study.people()[0].ledger.sessions()[0].folder / "session.json").write_text('{"version": 99}')
    page = words(report(study))
    assert "Too few people for a test: 2 have the data" in page
    assert "is left out" in page
    assert "needs 6. Too few" not in page
    assert not re.search(r"\bp [=<]", page)


def test_blindness_holds_until_the_key_is_opened(cli, report, tmp_path):
    study = simulate(people=1, minutes=2.5, eeg="simulated")
    person = study.people()[0]

    def outputs(name):
        cli("export", "--format", "csv", "--out", tmp_path / name)
        cli("report", "--player", person.code, "--sessions", "--out", tmp_path / "player.html")
        tables = [rows(tmp_path / name / f"{table}.csv") for table in ("events", "seconds", "blocks")]
        arms = [row for table in tables for row in table if row["condition"] in study.arms and row["kind"] == "game"]
        telling = ("level", "start_level", "mean_level", "mode", "reason", "used_eeg", "decisions", "steered")
        told = {name for row in arms for name in telling if row.get(name)}
        assert arms
        return told, words((tmp_path / "player.html").read_text(encoding="utf-8")), words(report(study))

    told, on_player, on_study = outputs("blind")
    assert not told
    assert "withheld" in on_player
    assert not re.search("Reasons|mode adaptive|trials won \\(|arm [AB] ·", on_player)
    assert not re.search("Steered by EEG|adaptive mode|Successes per block|share of trials", on_study)
    study.unblind("Done.")
    told, on_player, on_study = outputs("open")
    assert len(told) == 8
    assert "mode adaptive" in on_player
    assert "adaptive mode with the flow2 controller" in on_study


def test_steering_and_rejected_windows_are_counted_from_the_logs(report, tmp_path, monkeypatch):
    study = simulate(people=2, minutes=1.63, eeg="simulated")  # each flight lasts 12 s
    study.unblind("Done.")
    for person in study.people():
        steered = person.number == 1
        rewrite(person.ledger.sessions()[0].folder, lambda e, used=steered: [{**e, "used_eeg": used, "usable": used}])
    page = report(study)
    assert "for 0 of 2 people; for 2 there is not enough play yet" in part(page, "delivered")
    assert "steered 3 of 6 adaptive decisions, and 0 people had both" in part(page, "delivered")
    assert words(page).count("There is not enough play yet to tell whether the EEG predicts") == 2
    monkeypatch.setattr(participants, "check_engagement", lambda _: EngagementCheck(20, 6, 5, 0.01))
    assert "steered 3 of 6 adaptive decisions, and 1 person had both" in part(report(study), "delivered")
    assert re.search(r"adaptive 72 72 36 50 %", words(page))
    assert "Engagement estimate not an independent outcome" in words(page)
    assert "a simulated headset (AF3" in part(page, "methods")
    assert (
        chromium(tmp_path / "report.html", "--dump-dom").count('<img alt="Scalp maps') == 1
    )  # the rests were too short


def test_while_three_arms_are_blind_no_pair_is_passed_off_as_the_main_one(report):
    assert "among A, B and C" in part(report(simulate(people=6, arms=["performance"])), "finding")


def test_blinks_are_compared_between_conditions_and_shown_to_the_therapist(cli, report, tmp_path):
    def watch(event):
        """In level N, the face is seen for a second, with N blinks of 0.1 s."""
        if event["type"] != "block" or event["kind"] != "game":
            return [event]
        t = event["t"]
        eyes = {"type": "eyes", "t": t, "start": t, "end": t + 1, "seen": 1, "mean": 0.3, "sd": 0.1}
        return [event, eyes, *[{"type": "blink", "t": t, "onset": t, "seconds": 0.1}] * event["settings"]["level"]]

    study = simulate("amprimo2023", people=1, minutes=0.5)
    (person,) = study.people()
    rewrite(person.ledger.sessions()[0].folder, watch)
    page = words(report(study))
    assert "Blink rate while the face was seen (1/min) 60 120 180 240" in page
    assert "eye aspect ratio; each feature" in page
    cli("report", "--player", person.code, "--sessions", "--out", tmp_path / "player.html")
    page = words((tmp_path / "player.html").read_text(encoding="utf-8"))
    assert "The camera saw 10 blinks in play, 150.0 per minute." in page
    assert "blinks 2 · a minute 120 · mean length (s) 0.100" in page


@pytest.mark.parametrize(
    ("protocol", "people", "phrases"),
    [
        ("ahmed2025", 6, ["among easy, optimal and hard", "Friedman χ²(2)", "easy − hard", "People in each band"]),
        ("amprimo2023", 1, ["described and not tested", "level 3 to level 4", "distraction ink"]),
        ("natalizio2024", 1, ["slow medium fast lively video calm video", "Model, second recording"]),
        ("mallapragada2018", 1, ["boredom flow anxiety", "rising, until full"]),
    ],
)
def test_it_serves_the_published_studies(report, monkeypatch, protocol, people, phrases):
    monkeypatch.setattr("game.analysis.study.scalp_maps._draw", lambda *_: "")
    page = words(
        report(simulate(protocol, people=people, **({"eeg": "simulated", "minutes": 1.5} if people == 1 else {})))
    )
    for phrase in phrases:
        assert phrase in page
    assert "incomplete" not in page
