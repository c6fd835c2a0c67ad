"""The disk fills and the process is killed at random moments of a visit. Every figure is then right or marked.

What the visit meant to write is copied past the failing disk. A report made from those copies has the right figures.
BARNSTORM_CRASH_SEEDS=200 runs a longer campaign.
"""

import errno
import json
import os
import re
import shutil
import signal
import traceback
from collections import Counter
from random import Random

import pytest

from game.analysis.study.report import write_study_report
from game.store.io.appending import AppendFile
from game.store.studies.catalogue import require_study
from game.study.progress import participant_progress
from tests.support.protocols import study_of, visit
from tests.support.reports import words

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="The visit runs in a forked process")

SEEDS = int(os.environ.get("BARNSTORM_CRASH_SEEDS", "3"))
PROTOCOL = """
primary = "collected"
arms.adaptive.mode = "adaptive"
arms.fixed.mode = "fixed"
block = [{ kind = "fixation", seconds = 6, label = "low" }, TRAINING { kind = "arms", part = "arm" }]
part.arm = [
    { kind = "game", mode = "arm", level = 4, seconds = 11 },
    { kind = "questionnaire", questionnaire = "ratings" },
]
"""
TRAINING = '{ kind = "search", seconds = 6, label = "high" }, { kind = "train" },'
WRITES = 70
"""A visit makes about this many calls to write or to sync."""


class FailingDisk:
    """From one write to another the disk is full or nearly so, and at a third the process is killed."""

    def __init__(self, chance):
        self._chance, self._calls = chance, 0
        start = chance.randrange(WRITES)
        self._full = range(start, start + chance.choice([0, 3, 15, 40, 10**6]))
        self._refused = chance.choice([1, 1, 0.7])
        self._killed_at = chance.choice([chance.randrange(WRITES), start + chance.randrange(40), None])
        self._write = os.write

    def write(self, descriptor, content):
        refused = self._is_refused(lambda: self._write(descriptor, content[: len(content) // 2]))
        if refused and (len(content) < 2 or self._chance.random() < 0.8):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return self._write(descriptor, content[: len(content) // 2] if refused else content)

    def fsync(self, descriptor):
        if self._is_refused(lambda: None):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _is_refused(self, last_act):
        self._calls += 1
        if self._calls == self._killed_at:
            last_act()
            os.kill(os.getpid(), signal.SIGKILL)
        return self._calls in self._full and self._chance.random() < self._refused


def copy_appends(patch, home, intended):
    append = AppendFile.append

    def both(file, piece):
        copy = intended / file.path.relative_to(home)
        copy.parent.mkdir(parents=True, exist_ok=True)
        with copy.open("ab") as opened:
            opened.write(piece)
        append(file, piece)

    patch.setattr(AppendFile, "append", both)


def failing_visit(person, home, intended, seed):
    if not hasattr(os, "fork"):
        pytest.skip("Windows cannot fork")
    if child := os.fork():
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) in (0, -signal.SIGKILL)
        return
    try:
        patch, disk = pytest.MonkeyPatch(), FailingDisk(Random(seed))
        copy_appends(patch, home, intended)
        patch.setattr(os, "write", disk.write)
        patch.setattr(os, "fsync", disk.fsync)
        patch.setattr("game.study.visit.UNATTENDED_ROOM_SECONDS", 0.3)
        visit(person, eeg="simulated", seed=seed)
    except OSError as error:  # the command turns this into a message
        os._exit(int(error.errno != errno.ENOSPC))
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def report_of(home, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BARNSTORM_HOME", str(home))
        write_study_report(require_study("trial"), tmp_path / "report.html")
    return (tmp_path / "report.html").read_text(encoding="utf-8")


def whole_games(intended):
    """Count the successes of each game that was played to its end, from the lines themselves."""
    games = []
    for log in sorted(intended.rglob("events.jsonl")):
        for event in map(json.loads, log.read_bytes().splitlines()):
            if event["type"] == "block":
                arm, successes = event["kind"] == "game" and event["details"]["arm"], 0
            elif event["type"] == "outcome":
                successes += event["kind"] == "success"
            elif event["type"] == "block_end" and arm and event["complete"]:
                games.append((arm, successes))
    return games


def check_report(person, home, intended, tmp_path):
    """Return the primary outcome by arm, having checked that whatever is not marked is right."""
    page, games = report_of(home, tmp_path), whole_games(intended)
    first_page = page.partition("</section>")[0]
    primary = {arm: int(n) for arm, n in re.findall(r"<tr><td>(adaptive|fixed)</td><td>1</td><td>(\d+)<", first_page)}
    assert set(primary.items()) <= set(games)
    if 'id="incomplete"' in first_page and participant_progress(person).can_visit:
        assert "sub-01&nbsp;†" in page
        return primary
    perfect = shutil.copytree(home, tmp_path / "perfect")
    if intended.exists():
        shutil.copytree(intended, perfect, dirs_exist_ok=True)
    assert words(page) == words(report_of(perfect, tmp_path))
    shutil.rmtree(perfect)
    assert primary == dict(games)
    if max(Counter(arm for arm, _ in games).values(), default=0) > 1:
        assert re.search("was repeated|was interrupted", page)
    return primary


@pytest.mark.parametrize("seed", range(SEEDS))
def test_after_full_disks_and_kills_every_figure_is_right_or_marked(home, tmp_path, monkeypatch, seed):
    monkeypatch.setattr("game.analysis.study.scalp_maps._draw", lambda *_: "")
    (person,) = study_of(tmp_path, PROTOCOL.replace("TRAINING", TRAINING * (seed % 4 == 3))).people()
    intended = tmp_path / "intended"
    for attempt in range(2):
        if participant_progress(person).can_visit:
            failing_visit(person, home, intended, 2 * seed + attempt)
            check_report(person, home, intended, tmp_path)
    copy_appends(monkeypatch, home, intended)
    for _ in range(2):  # the second repeats a step whose EEG alone was lost
        if participant_progress(person).can_visit:
            visit(person, eeg="simulated")
    assert participant_progress(person).state == "finished"
    assert len(check_report(person, home, intended, tmp_path)) == 2
