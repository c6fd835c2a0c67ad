import json
import re
import shutil
import socket
import subprocess
import sys
from datetime import date, datetime, timedelta
from pathlib import Path

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from bci.sources.base import Chunk, SourceInfo
from game.analysis.export.sheets import cell
from game.store.players.roster import add_player
from game.store.sessions import eeg
from game.store.sessions.stored import StoredSession
from game.study.loading import load_protocol
from game.study.simulation import Cohort, simulate_study
from tests.support.reports import copy_session, kill, rewrite, rows
from tests.support.sessions import play

NAME, SERIAL = "Mabel Okafor", "SN-77A1B2"


@pytest.fixture
def player():
    return add_player(NAME)


@pytest.fixture
def export(cli, tmp_path):
    def run(form, *options):
        cli("export", "--format", form, "--out", tmp_path / form, *options)
        return tmp_path / form

    return run


def troubled(player, sfreq=128.0):
    """A headset whose clock is 1 % fast and which drops out for 3 s. Its first channel tells the session's time."""
    folder = play(player, eeg="simulated", minutes=0.5).folder
    times = np.arange(0.5, 28.3, 0.99 / sfreq)
    times = times[(times < 10) | (times > 13)]
    data = np.stack([times, 4200 + 30 * np.sin(60 * times), 0 * times])
    data[1, 100:110] = np.nan
    info = SourceInfo("lsl", f"Muse-{SERIAL}", "muse", ("TP9", "AF7", "AF8"), sfreq, notes=(SERIAL,))
    (folder / "eeg-0001.raw").write_bytes(eeg.encode_header(info) + eeg.encode_chunk(Chunk(data, times + 99, -99), 0))

    def leak(event):
        if event["type"] == "block" and event["kind"] == "game":
            event["settings"]["ladder_name"], event["name"] = f"for {NAME}", '=HYPERLINK("x")\t;+1'
            gap = {"type": "gap", "t": event["t"], "state": "lost", "problem": f"{SERIAL} on {socket.gethostname()}"}
            blink = {"type": "blink", "t": event["t"], "onset": 5.0, "seconds": 0.25}
            eyes = {"type": "eyes", "t": event["t"], "start": 4.5, "end": 5.5, "seen": 1, "mean": 0.3, "sd": 0.1}
            return [event, gap, blink, eyes]
        return [event]

    rewrite(folder, leak)
    return StoredSession(folder)


def assert_lined_up(raw, stored):
    """The signal at each success tells the time at which the log has it."""
    onsets = raw.annotations.onset[raw.annotations.description == "success/ring"]
    told = raw.get_data(units="uV")[0, np.rint(onsets * raw.info["sfreq"]).astype(int)]
    logged = np.array(
        [each.t for each in stored.events() if getattr(each, "name", "") == "ring" and 0.5 < each.t < 28.3]
    )
    outside_gap = (logged < 10) | (logged > 13)
    assert outside_gap.sum() > 2
    assert told[outside_gap] == approx(logged[outside_gap], abs=1 / 128)
    assert raw.annotations.duration[raw.annotations.description == "BAD_gap"] == approx([3], abs=0.02)


def test_bids_is_valid_and_reads_back_equal(player, export):
    from mne_bids import BIDSPath, read_raw_bids

    stored = troubled(player)
    kill(play(player, eeg="simulated", minutes=0.2).folder)
    play(player, minutes=0.2, game="grab")
    add_player("Never played")
    simulate_study("s", load_protocol("adaptive-vs-fixed"), Cohort(2, minutes=0.5, eeg="none"), lambda *_: None)
    root = export("bids")
    validator = shutil.which("bids-validator-deno", path=Path(sys.executable).parent)
    report = json.loads(subprocess.run([validator, "--json", root], capture_output=True, timeout=200).stdout)
    assert [issue for issue in report["issues"]["issues"] if issue["severity"] == "error"] == []
    assert len(report["summary"]["subjects"]) == 3
    assert len(rows(root / "phenotype" / "ratings.tsv")) == 2
    assert "SIMULATED" in (root / "README").read_text(encoding="utf-8")
    path = BIDSPath(root=root, session="01", datatype="eeg", suffix="eeg", extension=".vhdr").match()[0]
    raw, recording = read_raw_bids(path, verbose="error"), stored.eeg()[0].recording
    assert (raw.ch_names, raw.info["sfreq"]) == (recording.channels, 128)
    np.testing.assert_allclose(raw.get_data(units="uV"), recording.data, rtol=1e-12)
    assert_lined_up(raw, stored)


@pytest.mark.parametrize("sfreq", [128.0, 250.3])
def test_edf_reads_back_to_its_resolution(player, export, sfreq):
    stored = troubled(player, sfreq)
    (path,) = export("edf", "--player", NAME, "--shift-dates", 400).glob("*_simulated.edf")
    raw, recording = mne.io.read_raw_edf(path, verbose="error"), stored.eeg()[0].recording
    known = np.isfinite(recording.data)
    assert raw.get_data(units="uV")[:, : recording.n_samples][known] == approx(recording.data[known], abs=62 / 65535)
    assert raw.info["sfreq"] == approx(sfreq, rel=1e-6)
    assert abs(raw.info["meas_date"].date() - (date.today() - timedelta(400))) <= timedelta(1)
    assert {"BAD_padding", "blink"} <= set(raw.annotations.description)
    assert_lined_up(raw, stored)


@pytest.mark.parametrize("form", ["bids", "csv", "edf"])
def test_nothing_leads_back_to_the_person(player, export, home, form):
    stored = troubled(player)
    root = export(form, "--shift-dates", "random")
    content = b"".join(str(path.relative_to(root)).encode() + path.read_bytes() for path in root.rglob("*.*")).decode(
        "latin-1"
    )
    today = (f"{date.today():%Y-%m-%d}", f"{date.today():%d.%m.%y}", f"{date.today():%Y%m%d}")
    for secret in ("Mabel", SERIAL, f"on {socket.gethostname()}", home.name, player.code, stored.id[1:9], *today):
        assert secret not in content
    for path in root.rglob("*.?sv"):
        texts = [value for row in rows(path) for value in row.values() if not re.fullmatch(r"-?[\d.e-]+", value)]
        assert not [text for text in texts if re.search(r"(^|;)\s*[=+\-@]", text)]


def test_the_tables_agree_with_each_other_and_with_the_session(player, export):
    stored = troubled(player)
    player.exclude(play(player, minutes=0.1).folder.name)
    root, summary = export("csv"), stored.summary()
    events, seconds, blocks, (session,) = (rows(root / f"{n}.csv") for n in ("events", "seconds", "blocks", "sessions"))
    for table in (seconds, blocks, [session]):
        totals = [sum(int(row[name]) for row in table) for name in ("successes", "failures", "penalties", "windows")]
        assert totals == [summary.collected, summary.missed, summary.hits, summary.eeg.windows]
    assert [int(row["level"]) for row in events if row["trial_type"] == "decision"] == summary.levels
    assert [int(row["level"]) for row in seconds if row["level"]] == np.repeat([1, *summary.levels[:2]], 10).tolist()
    assert (blocks[-1]["blink_count"], blocks[-1]["blink_duration_mean"]) == ("1", "0.25")
    assert {row["simulated"] for row in (*events, *seconds, *blocks)} == {"true"}
    described = {(row["table"], row["column"]) for row in rows(root / "dictionary.csv") if row["description"]}
    headers = {path.stem: path.read_text(encoding="utf-8").splitlines()[0].split(",") for path in root.glob("*.csv")}
    assert described == {(table, column) for table, columns in headers.items() for column in columns}


def test_time_away_counts_for_nothing(player, export):
    def walk_away(event):
        away = {"type": "absent", "t": 20.0, "tick": 1200, "since": 600, "uncounted": {}}
        return (
            [event, away, {"type": "resume", "t": 20.0}] if event.get("tick") == 1200 and "reason" in event else [event]
        )

    rewrite(play(player).folder, walk_away)
    root = export("csv")
    assert [int(row["second"]) for row in rows(root / "seconds.csv")] == [*range(10), *range(20, 30)]
    events = rows(root / "events.csv")
    assert [(row["onset"], row["duration"]) for row in events if row["trial_type"] == "pause"] == [("10.0", "10.0")]
    assert {row["counted"] for row in events if row["counted"] and 10.1 < float(row["onset"]) < 20} == {"false"}


def test_a_shift_keeps_the_intervals(player, export):
    source = play(add_player("Source"), minutes=0.1).folder
    for days_ago in (9, 0):
        copy_session(source, player, days_ago)
    sessions = rows(export("csv", "--player", NAME, "--shift-dates", "random") / "sessions.csv")
    first, last = (datetime.fromisoformat(row["started"]) for row in sessions)
    assert round((last - first) / timedelta(1)) == 9
    assert 364 <= (datetime.now() - last).days <= 3650


def test_a_damaged_session_costs_only_itself(cli, player, tmp_path):
    folders = [play(player, minutes=0.1).folder for _ in range(2)]
    (folders[0] / "session.json").write_text('{"version": 99}')
    assert "left out" in cli("export", "--format", "csv", "--out", tmp_path / "out").stderr
    assert [row["session_id"] for row in rows(tmp_path / "out" / "sessions.csv")] == ["ses-02"]


def test_a_refusal_names_its_remedy_and_changes_nothing(cli, player, tmp_path, monkeypatch):
    def refusal(form, *options, out=tmp_path / "new"):
        return cli("export", "--format", form, "--out", out, *options, status=2).output

    assert "no session" in refusal("csv")
    play(player, minutes=0.1)
    (tmp_path / "kept.txt").write_text("kept")
    assert "not an empty folder" in refusal("csv", out=tmp_path)
    assert "not an empty folder" in refusal("csv", out=tmp_path / "kept.txt")
    assert "no EEG" in refusal("edf")
    assert "not both" in refusal("csv", "--player", NAME, "--study", "s")
    assert "random" in refusal("csv", "--shift-dates", "-3")
    monkeypatch.setattr("game.analysis.extras.find_spec", lambda name: None)
    assert 'pip install ".[study]"' in refusal("bids")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


@given(st.text(st.sampled_from('=+-@;," \t\r\n\0a1\u200b')))
def test_no_text_becomes_a_formula(text):
    assert not any(part.lstrip('" ').startswith(tuple("=+-@")) for part in cell(text).split(";"))
    assert cell(text).isprintable()


def test_a_negative_number_stays_a_number():
    assert cell(-1.5) == "-1.5"


RELEASED_COLUMNS = {
    "blocks": """
        participant_id session_id block kind name condition label run step period counts onset seconds
        complete game ladder mode start_level mean_level decisions steered successes failures penalties
        windows usable engagement search_processed search_omissions search_correctly_processed
        search_accuracy search_concentration simulated blink_face_seconds blink_count blink_per_second
        blink_per_minute blink_duration_mean blink_duration_sd blink_ratio_mean blink_ratio_sd
    """,
    "people": """
        participant_id age_group arm_order withdrawn blind optimal_level model_accuracy model_trusted
        deviations sessions dates_shifted simulated
    """,
    "sessions": """
        participant_id session_id started purpose visit ending complete seconds game mode controller
        assists input_devices successes failures penalties windows usable steered blind bot eeg_source
        simulated_eeg simulated version
    """,
    "answers": """
        participant_id session_id block condition questionnaire type name value band source simulated
    """,
}


def test_the_first_releases_columns_keep_their_places(player, export):
    play(player, minutes=0.01)
    folder = export("csv", "--player", NAME)
    for table, released in RELEASED_COLUMNS.items():
        header = (folder / f"{table}.csv").read_text(encoding="utf-8").splitlines()[0].split(",")
        assert header[: len(released.split())] == released.split()
