import json
import shutil
from pathlib import Path
from statistics import fmean

import pytest

from game.store.io.mergeable import MergeableStore
from game.store.io.records import to_plain
from game.store.players.models import site_models
from game.store.players.roster import find_player
from game.store.sessions.stored import StoredSession
from game.store.studies.catalogue import require_study
from game.store.studies.study_log import LogEntry
from game.study.results import Results
from tests.support.protocols import CROSSOVER, study_of, visit, written

FLOW = """
primary = "flow.score"
block = [
    { kind = "game", name = "easy", level = 1, seconds = 2 },
    { kind = "questionnaire", questionnaire = "flow", labels = true },
]
"""
LEARNS = """
block = [
    { kind = "calibration", seconds = 1 },
    { kind = "fixation", seconds = 6, label = "low" },
    { kind = "search", seconds = 6, label = "high" },
    { kind = "train" },
]
"""
PERSON = ("--age-group", "Older", "--consent", "2020-01-31")


def run(cli, code, *more, protocol="own", status=0):
    return cli("run", protocol, "--player", code, "--study", "trial", "--headless", *more, status=status)


def everything_in(folder):
    return b"".join(str(path).encode() + (path.read_bytes() if path.is_file() else b"") for path in folder.rglob("*"))


def test_a_study_from_creation_to_unblinding(cli, tmp_path):
    path = written(tmp_path, CROSSOVER)
    assert cli("study", "check", path, "--json")["minutes"] == pytest.approx(43 / 60)
    assert cli("study", "create", "trial", "--protocol", path, "--json")["arms"] == ["A", "B"]
    for code in ("P1", "P2"):
        cli("study", "enrol", "trial", code, *PERSON)
    path.write_text(CROSSOVER.replace("21", "500"))
    assert "frozen copy" in run(cli, "p1", protocol=path).stderr
    cli("study", "note", "trial", "P1", "A fire alarm")
    shown = cli("study", "progress", "trial", "--json")
    assert [each["state"] for each in shown["people"]] == ["finished", "enrolled"]
    assert [each["order"] for each in shown["people"]] == [[], []]
    assert [each["kind"] for each in shown["deviations"]] == ["no_eeg", "bot", "noted"]
    key = cli("study", "unblind", "trial", "--reason", "Done", "--json")["key"]
    results = Results(require_study("trial").person("P1"))
    orders = [each["order"] for each in cli("study", "progress", "trial", "--json")["people"]]
    assert orders == [results.order, results.order[::-1]]
    for counted in results.blocks[::3][:2]:
        assert (counted.record.game.control.mode, counted.record.planned_seconds) == (results.arm(counted.step), 21)
    assert {(each.who, arm) for arm, each in results.guesses} == {
        (who, arm) for who in ("player", "operator") for arm in key.values()
    }
    assert [each["reason"] for each in cli("study", "progress", "trial", "--json")["log"][-1:]] == ["Done"]
    assert "unblinded" in [each["kind"] for each in run(cli, "P2", "--json")["deviations"]]


def test_nothing_shows_the_mode_or_levels_until_unblinding(cli, tmp_path):
    study = study_of(tmp_path)
    result = run(cli, "trial-1", "--json")
    stored, player = StoredSession(Path(result["session"])), find_player("trial-1")
    shown = json.dumps(to_plain([result["results"], list(stored.events(inputs=True)), stored.header]))
    shown += repr([player.sessions(), stored.summary(), study.log(LogEntry), Results(study.people()[0]).order])
    shown += cli("replay", stored.folder, "--headless").output + cli("sessions", "--player", "trial-1").output
    shown += cli("study", "progress", "trial").output
    for guessed in (block for block in stored.blocks() if block.kind == "guess"):  # every arm is on offer there
        shown = shown.replace(json.dumps(guessed.settings), "").replace(json.dumps(guessed.result), "")
    assert not [word for word in ("adaptive", "fixed", '"reason"', '"decision"', "Levels") if word in shown]
    games = [block for block in stored.blocks() if block.kind == "game"]
    assert {each.level for block in games for each in (block.game, *block.outcomes)} == {None}
    assert set(cli("replay", stored.folder, "--headless", "--json")) == {"session", "same", "differences", "blind"}
    assert "blind" in cli("replay", stored.folder, status=2).stderr
    cli("play", "--player", "x", "--yoke", stored.folder, "--headless", status=2)
    study.unblind("Done")
    assert len(player.sessions()[0].levels) == len(cli("replay", stored.folder, "--headless", "--json")["levels"]) == 4


def test_each_wrong_study_command_is_refused_with_its_remedy(cli, tmp_path):
    study_of(tmp_path)
    cli("play", "--player", "Ann", "--headless", "--minutes", 0.01)
    cli("study", "withdraw", "trial", "trial-1")
    for words, arguments in {
        "already": ("create", "TRIAL", "--protocol", "ahmed2025"),
        "flow.score": ("create", "other", "--protocol", "ahmed2025", "--primary", "flow"),
        "enrolled in trial already": ("enrol", "trial", "TRIAL-1", *PERSON),
        "--existing": ("enrol", "trial", "Ann", *PERSON),
        "year-month-day": ("enrol", "trial", "P2", *PERSON[:3], "01/02/2020"),
        "not come yet": ("enrol", "trial", "P2", *PERSON[:3], "2999-01-01"),
        "Choose from trial": ("progress", "trail"),
        "its reason": ("unblind", "trial", "--reason", " "),
        "--yes": ("delete", "trial"),
    }.items():
        assert words in cli("study", *arguments, status=2).stderr
    assert "Nobody is enrolled" in run(cli, "P2", status=2).stderr
    assert "withdrew" in run(cli, "trial-1", status=2).stderr
    assert find_player("P2") is None


def test_a_lost_key_or_a_damaged_enrolment_is_named_and_costs_nobody_else(cli, tmp_path, home):
    first, second = study_of(tmp_path, people=2).people()
    shutil.rmtree(home / "study-keys")
    assert "key of trial" in run(cli, first.code, status=2).stderr
    MergeableStore(first.folder).set("enrolment", {**to_plain(first.enrolment), "player": ""})
    assert "damaged" in cli("study", "withdraw", "trial", first.code, "--erase", status=2).stderr
    assert second.player.folder.is_dir()


def test_answers_from_paper_are_scored_and_label_their_block(cli, tmp_path):
    (person,) = study_of(tmp_path, FLOW).people()
    session = visit(person, lambda session: session.block.kind == "questionnaire" and session.block.defer(), skill=None)
    command = ("study", "answers", "trial", person.code)
    assert [(each["about"], each["pending"]) for each in cli(*command, "--json")["forms"]] == [("easy", True)]
    assert "needs 14 answers" in cli(*command, 5, 5, status=2).stderr
    assert "no number" in cli(*command, *["nan"] * 14, status=2).stderr
    for values, score, label in (("5," * 14, 5, "high"), ("4 " * 13 + "-", None, None), ("4 " * 14, 4, "low")):
        assert cli(*command, values, "--step", 1, "--json")["scores"] == {"score": score}
        assert session.stored().blocks()[0].label == label
    assert Results(person).outcome("flow.score") == {"easy": 4}
    assert session.stored().summary().complete


def test_erasure_leaves_nothing_and_keeps_the_allocation(cli, tmp_path, home):
    study = study_of(tmp_path, LEARNS, people=0, primary="estimate")
    cli("study", "enrol", "trial", "Zebedee", "--age-group", "ancient", "--consent", "2019-03-07")
    person = study.people()[0]
    session = visit(person, eeg="simulated").folder.name
    cli("study", "withdraw", "trial", "Zebedee", "--reason", "moved away")
    assert person.player.sessions()
    cli("study", "withdraw", "trial", "Zebedee", "--erase")
    traces = ("Zebedee", "ancient", "2019-03-07", "moved away", session, person.player.code, ".model", ".raw")
    assert not [trace for trace in traces if trace.encode() in everything_in(home)]
    assert cli("study", "enrol", "trial", "Next", *PERSON, "--json")["number"] == 2
    cli("study", "delete", "trial", "--yes")
    assert not [path for path in home.rglob("[!.]*") if path.is_file()]


def test_erasure_spares_what_a_player_did_outside_the_study(cli, tmp_path, home):
    study = study_of(tmp_path, LEARNS, people=0, primary="estimate")
    own = cli("play", "--player", "Ann", "--headless", "--minutes", 0.01, "--json")["session"]
    cli("study", "enrol", "trial", "Ann", *PERSON, "--existing")
    session = visit(study.people()[0], eeg="simulated").folder.name
    cli("sessions", "--player", "Ann")
    cli("study", "withdraw", "trial", "Ann", "--erase")
    assert not [trace for trace in (session, ".model", '"pi"') if trace.encode() in everything_in(home)]
    assert [each["session"] for each in cli("sessions", "--player", "Ann", "--json")["sessions"]] == [own]


def test_a_study_is_scored_across_people_and_erasure_takes_a_pooled_model_too(cli, tmp_path):
    text = LEARNS.replace('{ kind = "calibration", seconds = 1 },', "").replace("= 6", "= 20")
    for number, person in enumerate(study_of(tmp_path, text, people=3, primary="estimate").people()):
        visit(person, eeg="simulated", seed=number)
    assert cli("evaluate", "trial", "--split", "person", "--json")["accuracy_1s"] > 0.65
    cli("pool")
    assert site_models().cards()
    cli("study", "withdraw", "trial", "trial-2", "--erase")
    assert not [*site_models().cards(), *site_models().folder.glob("*")]


@pytest.mark.parametrize(("effect", "finding"), [(0, "No difference was found"), (0.2, "A difference was found")])
def test_a_simulated_study_finds_the_planted_effect_and_no_other(cli, tmp_path, effect, finding):
    options = ("--protocol", written(tmp_path, CROSSOVER), "--minutes", 0.1, "--jobs", 1, "--effect", effect)
    result = cli("study", "simulate", "bots", "--out", tmp_path / "out", *options, "--json")
    assert finding in Path(result["report"]).read_text("utf-8")
    assert len(list(Path(result["bids"]).glob("sub-*"))) == 12
    people = [Results(person) for person in require_study("bots").people()]
    outcomes = [each.outcome("ratings.total") for each in people]
    assert fmean(each["adaptive"] - each["fixed"] for each in outcomes) == pytest.approx(30 * effect, abs=2.5)
    assert {form.result.source for each in people for form in each.forms} == {"simulated"}


def test_a_simulated_study_is_refused_at_once_without_the_study_extra(cli, tmp_path, home, monkeypatch):
    monkeypatch.setattr("game.analysis.extras.find_spec", lambda name: None)
    assert 'pip install ".[study]"' in cli("study", "simulate", "--out", tmp_path / "out", status=2).stderr
    assert not (home / "studies").exists()


def test_an_unchanged_protocol_file_brings_no_warning(cli, tmp_path):
    study_of(tmp_path, CROSSOVER.replace("21", "1"))
    assert "frozen copy" not in run(cli, "trial-1", protocol=tmp_path / "own.toml").stderr
