"""A log whose lines are valid JSON of the wrong shape gives a report, an export or a message: never a traceback."""

import json
import random
import shutil
import warnings
from contextlib import suppress

from bci.errors import BciWarning
from game.analysis.export import export
from game.analysis.export.subjects import of_study
from game.analysis.player.report import write_player_report
from game.analysis.study.report import write_study_report
from game.errors import GameError
from game.study.loading import load_protocol
from game.study.simulation import Cohort, simulate_study
from tests.support.reports import twist

ROUNDS = 8


def test_a_log_of_the_wrong_shape_gives_a_report_an_export_or_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr("game.analysis.study.scalp_maps._draw", lambda *_: "")
    study = simulate_study("s", load_protocol("adaptive-vs-fixed"), Cohort(1, minutes=1), lambda *_: None)
    study.unblind("Done.")
    (person,) = study.people()
    log = person.ledger.sessions()[0].folder / "events.jsonl"
    lines = [line for line in log.read_text(encoding="utf-8").splitlines() if '"type":"inputs"' not in line]
    for seed in range(ROUNDS):
        chance, events = random.Random(seed), [json.loads(line) for line in lines]
        for kind in chance.sample(sorted({event["type"] for event in events}), 3):
            twist(chance.choice([each for each in events if each["type"] == kind]), chance)
        log.write_text("\n".join(map(json.dumps, events)), encoding="utf-8")
        (person.player.folder / "index.cache").unlink(missing_ok=True)
        write_player_report(person.player, tmp_path / "player.html", with_sessions=True)
        write_study_report(study, tmp_path / "study.html")
        with warnings.catch_warnings(), suppress(GameError):
            warnings.simplefilter("ignore", BciWarning)
            export(of_study(study), ("bids", "edf")[seed % 2], tmp_path / "out")
        assert not (tmp_path / "out" / "unfinished").exists()
        shutil.rmtree(tmp_path / "out", ignore_errors=True)
