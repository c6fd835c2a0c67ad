"""A study's files, edited by hand into the wrong shape, give a result or a message: never a traceback."""

import json
import random
import shutil

import pytest
from click.testing import CliRunner

from game.cli import barnstorm
from tests.support.protocols import study_of, visit
from tests.support.reports import twist

PROTOCOL = """
blind = true
primary = "ratings.total"
arms.adaptive.mode = "adaptive"
arms.yoked.mode = "yoked"
block = [
    { kind = "calibration", seconds = 1 },
    { kind = "search", seconds = 1, label = "high" },
    { kind = "train" },
    { kind = "arms", part = "arm", between = "gap" },
]
part.gap = [{ kind = "visit" }]
part.arm = [{ kind = "game", mode = "arm", seconds = 1 }, { kind = "questionnaire", questionnaire = "ratings" }]
"""
ROUNDS = 10
RUN = ("run", "own", "--study", "trial", "--headless", "--player")


@pytest.fixture
def people(tmp_path):
    """The first is halfway."""
    people = study_of(tmp_path, PROTOCOL, people=2).people()
    visit(people[0], eeg="simulated")
    return people


def edit(path, change):
    entries = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    change(entries)
    path.write_text("".join(json.dumps(entry) + "\n" for entry in entries), encoding="utf-8")


def test_a_wrong_result_is_named_before_a_visit_begins_and_costs_nobody_else(cli, people, tmp_path):
    first, second = people
    edit(first.folder / "ledger.jsonl", lambda found: found[-1]["result"].update(scores={"total": "twenty"}))
    message = cli(*RUN, first.code, status=2).stderr
    assert "ledger.jsonl is damaged" in message
    assert "scores" in message
    assert len(first.player.sessions()) == 1
    assert [cli(*RUN, second.code, "--json")["finished"] for _ in range(2)] == [False, True]
    cli("report", "--study", "trial", "--out", tmp_path / "report.html")
    assert f"{first.code} is left out" in (tmp_path / "report.html").read_text(encoding="utf-8")
    cli("study", "withdraw", "trial", first.code, "--erase")


def test_a_ledger_or_log_of_the_wrong_shape_gives_a_result_or_a_message(people, tmp_path, home):
    person, study = people[0], people[0].study
    study.unblind("Done")
    kept = shutil.copytree(home, tmp_path / "kept")
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        path = chance.choice([person.folder / "ledger.jsonl"] * 4 + [study.folder / "log.jsonl"])
        edit(path, lambda entries, chance=chance: twist(chance.choice(entries), chance))
        for command in (
            ("study", "progress", "trial"),
            ("study", "answers", "trial", person.code),
            (*RUN, person.code),
            ("report", "--study", "trial", "--out", tmp_path / "report.html"),
            ("export", "--study", "trial", "--format", "csv", "--out", home / "out"),
        ):
            result = CliRunner().invoke(barnstorm, [*map(str, command)], catch_exceptions=False)
            assert result.exit_code in (0, 2), (seed, command)
        shutil.rmtree(home)
        shutil.copytree(kept, home)
