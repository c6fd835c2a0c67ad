"""Whatever a record has lost, the report, the export and the progress list say so, and the step can be repeated."""

import json
import re
import shutil
from contextlib import ExitStack

import pytest

from game.store.io.backlog import wait_until_written
from game.study.results import Results
from tests.support.disks import full_disk
from tests.support.protocols import study_of, visit
from tests.support.reports import rows, words

PROTOCOL = """
primary = "collected"
arms.adaptive.mode = "adaptive"
arms.fixed.mode = "fixed"
block = [{ kind = "arms", part = "arm" }]
part.arm = [
    { kind = "game", mode = "arm", level = 4, seconds = 11 },
    { kind = "questionnaire", questionnaire = "ratings" },
]
"""


@pytest.fixture
def person(tmp_path):
    return study_of(tmp_path, PROTOCOL).people()[0]


@pytest.fixture
def outputs(cli, tmp_path, monkeypatch):
    """Return the report's text, the export's tables and the progress list."""
    monkeypatch.setattr("game.analysis.study.scalp_maps._draw", lambda *_: "")

    def read():
        shutil.rmtree(out := tmp_path / "tables", ignore_errors=True)
        cli("report", "--study", "trial", "--out", tmp_path / "report.html")
        warned = cli("export", "--study", "trial", "--format", "csv", "--out", out).stderr
        tables = {path.stem: rows(path) for path in out.glob("*.csv")} | {"warnings": warned}
        page = words((tmp_path / "report.html").read_text(encoding="utf-8"))
        return page, tables, cli("study", "progress", "trial", "--json")

    return read


def keep_lines(path, keep):
    entries = [json.loads(line) for line in path.read_bytes().splitlines()]
    path.write_text("".join(json.dumps(entry) + "\n" for entry in keep(entries)))


def without_last(type_, **fields):
    def keep(entries):
        lost = [each for each in entries if each["type"] == type_ and fields.items() <= each.items()][-1]
        return [each for each in entries if each is not lost]

    return keep


def as_released(person):
    """The first release neither counted a step's events nor numbered the entries."""
    new = ("events", "entry")
    keep_lines(person.folder / "ledger.jsonl", lambda all_: [{k: e[k] for k in e if k not in new} for e in all_])


def games(tables):
    return [(row["period"], row["counts"]) for row in tables["blocks"] if row["kind"] == "game"]


DAMAGE = {
    "cut at a line's end": lambda log: keep_lines(log, lambda events: [each for each in events if each["t"] < 17]),
    "cut within a line": lambda log: log.write_bytes(log.read_bytes()[: int(log.stat().st_size * 0.8)]),
    "a success lost": lambda log: keep_lines(log, without_last("outcome", kind="success")),
    "a game's start lost": lambda log: keep_lines(log, without_last("block", kind="game")),
}


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_game_with_an_incomplete_log_does_not_count(person, damage, released):
    log = visit(person).folder / "events.jsonl"
    whole = Results(person)
    first, collected = whole.order[0], whole.outcome("collected")
    if released:
        as_released(person)
    assert Results(person).complete
    DAMAGE[damage](log)
    results = Results(person)
    assert results.outcome("collected") == {first: collected[first]}
    assert results.outcome("ratings.total") == whole.outcome("ratings.total")
    assert [step.number for step in results.checked.pending] == [2, 3]


def test_every_output_names_a_cut_log_and_the_next_visit_repeats_the_game(cli, person, outputs):
    DAMAGE["cut at a line's end"](visit(person).folder / "events.jsonl")
    page, tables, progress = outputs()
    for text in (page, tables["warnings"], progress["deviations"][-1]["words"]):
        assert "The log of game in round 2 is incomplete" in text
    assert "The data of 1 person is incomplete: sub-01" in page
    assert games(tables) == [("1", "true"), ("2", "false")]
    assert (tables["people"][0]["complete"], tables["deviations"][-1]["kind"]) == ("false", "incomplete")
    assert [row["period"] for row in tables["answers"] if row["name"] == "total"] == ["1", "2"]
    assert progress["people"][0]["state"] == "incomplete"
    assert cli("run", "own", "--study", "trial", "--player", person.code, "--headless", "--json")["finished"]
    page, tables, progress = outputs()
    assert "game was repeated, since its record was incomplete" in page
    assert "†" not in page
    assert games(tables) == [("1", "true"), ("2", "false"), ("2", "true")]
    assert (tables["people"][0]["complete"], progress["people"][0]["state"]) == ("true", "finished")


@pytest.mark.parametrize(("released", "pending"), [(False, [2, 3]), (True, [0, 1, 2, 3])])
def test_a_lost_window_is_noticed_though_the_counts_agree(person, released, pending):
    log = visit(person, eeg="simulated").folder / "events.jsonl"
    if released:
        as_released(person)
    keep_lines(log, lambda events: [each for each in events if not (each["type"] == "window" and 15 < each["t"] < 17)])
    assert [step.number for step in Results(person).checked.pending] == pending


@pytest.mark.parametrize(("how", "ratings"), [("missing", 2), ("excluded", 0), ("emptied", 2)])
def test_a_session_that_is_gone_is_named_and_can_be_repeated(person, how, ratings):
    folder = visit(person).folder
    if how == "emptied":
        for path in folder.iterdir():
            path.write_bytes(b"")
    else:
        shutil.rmtree(folder) if how == "missing" else person.player.exclude(folder.name)
    results = Results(person)
    assert (results.outcome("collected"), len(results.outcome("ratings.total"))) == ({}, ratings)
    assert how.replace("emptied", "incomplete") in results.caveats[0]
    visit(person)
    assert len(Results(person).outcome("collected")) == 2


@pytest.mark.parametrize("zeros", [False, True])
def test_eeg_that_is_cut_short_is_left_out_while_the_play_counts(person, outputs, zeros):
    raw = visit(person, eeg="simulated").folder / "eeg-0001.raw"
    collected, content = Results(person).outcome("collected"), raw.read_bytes()
    raw.write_bytes(content[: int(len(content) * 0.8)].ljust(len(content) * zeros, b"\0"))
    page, tables, _ = outputs()
    assert Results(person).outcome("collected") == collected
    assert "The EEG of game in round 2 is incomplete" in page
    assert re.search(rf"{Results(person).order[1]} 0 0 0 –", page)  # no seconds, and no windows
    assert [row["eeg_complete"] for row in tables["blocks"] if row["kind"] == "game"] == ["true", "false"]
    assert [step.number for step in Results(person).checked.pending] == [2, 3]


def test_an_arm_that_is_repeated_after_the_other_has_its_real_period(person, outputs):
    visit(person)
    first, second = Results(person).order
    keep_lines(person.folder / "ledger.jsonl", lambda all_: [each for each in all_ if each.get("period") != 1])
    assert "The ledger has lost 2 entries" in Results(person).caveats[0]
    visit(person)
    page, tables, progress = outputs()
    assert games(tables) == [("1", "false"), ("2", "true"), ("3", "true")]
    assert tables["people"][0]["arm_order"].split() == progress["people"][0]["order"] == [second, first]
    assert "This leaves out sub-01, for whom part of an arm was repeated" in page
    assert "game was repeated, since it was not on record as done" in page


def test_a_session_that_the_ledger_has_lost_is_still_exported_and_marked(person, outputs):
    visit(person)
    (person.folder / "ledger.jsonl").write_bytes(b"")
    page, tables, _ = outputs()
    assert games(tables) == [("1", "false"), ("2", "false")]
    assert "4 of the 4 steps are not done" in page


def test_a_lost_label_is_noticed(tmp_path):
    ask = '{ kind = "questionnaire", questionnaire = "flow", labels = true }'
    text = f'block = [{{ kind = "fixation", seconds = 1 }}, {ask}]'
    (person,) = study_of(tmp_path, text, primary="flow.score").people()
    log = visit(person).folder / "events.jsonl"
    assert Results(person).complete
    keep_lines(log, without_last("label"))
    assert [gap.kind for gap in Results(person).gaps] == ["incomplete_eeg"]


def test_steps_that_end_while_the_disk_is_full_reach_the_ledger_once_there_is_room(person):
    disk, moments = full_disk(), [1, 15]

    def fill_and_empty(session):
        if moments and session.rig.clock() > moments[0]:
            disk.__enter__() if moments.pop(0) == 1 else disk.__exit__(None, None, None)

    assert visit(person, fill_and_empty).result.waiting is None
    assert (person.folder / "ledger.jsonl").read_text().count('"type":"step"') == 4
    assert Results(person).complete


def test_no_model_is_trained_on_a_recording_that_the_disk_has_not_taken(tmp_path, monkeypatch):
    monkeypatch.setattr("game.study.visit.UNATTENDED_ROOM_SECONDS", 0)
    text = 'block = [{ kind = "fixation", seconds = 3, label = "low" }, { kind = "train" }]'
    (person,) = study_of(tmp_path, text, primary="estimate").people()
    with ExitStack() as disk:
        session = visit(person, lambda each: each.block.ticks == 9 and disk.enter_context(full_disk()), eeg="simulated")
    assert "Make room on the disk" in session.result.waiting
    assert wait_until_written(person.folder) is None
    assert list(person.ledger.finished_steps()) == [0]


@pytest.mark.parametrize("lost", ["enrolment", "ledger"])
def test_one_persons_unreadable_records_are_named_and_hold_up_nobody_else(cli, tmp_path, outputs, lost):
    first, second = study_of(tmp_path, PROTOCOL.replace("11", "1"), people=2).people()
    visit(first)
    for path in first.folder.glob(f"{lost}.*"):
        path.write_text('{"type": "step"}' * (lost == "ledger"))
    assert cli("run", "own", "--study", "trial", "--player", second.code, "--headless", "--json")["finished"]
    page, tables, progress = outputs()
    assert re.search("2 people enrolled; 1 gave the primary outcome. (sub-01|trial-1) is left out", page)
    assert [(row["participant_id"], row["complete"]) for row in tables["people"]] == [
        ("sub-01", "false"),
        ("sub-02", "true"),
    ]
    assert sorted(each["state"] for each in progress["people"]) == ["finished", "unreadable"]
    assert "damaged" in cli("run", "own", "--study", "trial", "--player", first.code, "--headless", status=2).stderr
    cli("study", "withdraw", "trial", "sub-01" if lost == "enrolment" else first.code, "--erase")
    assert not [*first.folder.iterdir(), *first.player.folder.glob("sessions/*")]


def test_a_visit_stops_and_says_so_if_its_study_is_deleted_under_it(person):
    session = visit(person, lambda each: each.block.ticks == 9 and shutil.rmtree(person.study.folder))
    assert "deleted or replaced" in session.result.waiting
    assert (len(session.stored().blocks()), person.study.folder.exists()) == (1, False)
