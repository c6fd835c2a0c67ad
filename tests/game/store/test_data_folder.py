"""A data folder that is deleted, swapped, full or read-only never stops play, and never loses a session silently."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

from bci import load_model
from bci.atomic import replacing, write_atomically
from game.cli import unsaved
from game.session.plans.calibration import unfinished_rows
from game.session.plans.play import chosen_ladder
from game.session.plans.training import TrainingOptions, training_plan
from game.session.session import Session
from game.store.io import appending
from game.store.io.backlog import discard_waiting, wait_until_written
from game.store.players.roster import add_player, all_players, find_player, unkept_player
from game.store.players.settings import Prescription
from game.store.sessions.stored import StoredSession
from tests.support.disks import full_disk, read_only
from tests.support.sessions import BOT, differences, play, run_plan
from tests.support.travelling import contents, write_session

PLAY = ("play", "--player", "Ann", "--headless", "--minutes", "0.2", "--seed", "1")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it lets nobody delete or replace an open file")


@pytest.fixture(autouse=True)
def no_last_wait(monkeypatch, home):
    monkeypatch.setattr(unsaved, "LAST_WAIT_SECONDS", 0)
    yield
    discard_waiting(home)


@pytest.fixture
def at_tick(monkeypatch):
    """Has things happen to the next session at chosen ticks."""

    def plan(happenings):
        tick, count = Session.tick, iter(range(10**9))

        def ticked(session, *controls):
            happenings.get(next(count), lambda _: None)(session)
            return tick(session, *controls)

        monkeypatch.setattr(Session, "tick", ticked)

    return plan


def swap_files(session):
    for path in list(session.folder.glob("[!.]*")):
        os.replace(shutil.copy(path, path.with_name("download")), path)  # noqa: PTH105


def swap_folder(session):
    shutil.copytree(
        old := session.player.folder.rename(session.player.folder.parents[1] / "old"), session.player.folder
    )
    shutil.rmtree(old)


MISHAPS = {
    "the log is deleted": lambda session: (session.folder / "events.jsonl").unlink(),
    "the session is deleted": lambda session: shutil.rmtree(session.folder),
    "the data folder is deleted": lambda session: shutil.rmtree(session.player.folder.parents[1]),
    "its files are swapped": swap_files,
    "the player's folder is swapped": swap_folder,
}


@pytest.mark.parametrize("tick", [300, 719])
@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_session_is_saved_again_whole(cli, at_tick, mishap, tick):
    add_player("Ann").prescription = Prescription(highest=3)
    at_tick({tick: MISHAPS[mishap]})
    assert "They were saved again" in cli(*PLAY, "--eeg", "simulated").stderr
    (player,) = all_players()
    (summary,) = player.sessions()
    stored = player.session(summary.session)
    assert (player.name, player.prescription.highest, summary.complete, summary.seconds) == ("Ann", 3, True, 12)
    assert stored.eeg()[0].recording.seconds == pytest.approx(12, abs=0.3)
    assert stored.blocks()[-1].counts == (summary.collected, summary.missed, summary.hits)
    assert differences(stored) == []


def test_earlier_sessions_that_went_with_the_folder_are_named_as_lost(cli, at_tick):
    write_session(add_player("Ann"))
    at_tick({300: MISHAPS["the data folder is deleted"]})
    assert "earlier sessions and models went with their folder" in cli(*PLAY).stderr


@pytest.mark.parametrize("spoil", [lambda old: old[:-900], lambda old: old.replace(b"inputs", b"INPUTS")])
def test_a_log_that_is_overwritten_in_place_is_called_lost_and_is_not_complete(cli, at_tick, spoil):
    def overwrite(session):
        (log := session.folder / "events.jsonl").write_bytes(spoil(log.read_bytes()))

    at_tick({500: overwrite})
    assert "Part of this session is lost: events.jsonl" in cli(*PLAY, status=2).stderr
    assert [each.complete for each in find_player("Ann").sessions()] == [False]


def test_what_outgrows_the_memory_while_the_disk_is_full_is_called_lost(cli, at_tick, monkeypatch):
    monkeypatch.setattr(appending, "MAX_WAITING", 20_000)
    with ExitStack() as disk:
        at_tick({1: lambda _: disk.enter_context(full_disk()), 650: lambda _: disk.close()})
        assert "full for too long" in cli(*PLAY, "--eeg", "simulated", status=2).stderr
    assert [each.complete for each in find_player("Ann").sessions()] == [False]


@pytest.mark.parametrize("known", [True, False], ids=["a known player", "a newcomer"])
@pytest.mark.parametrize("fault", [lambda home: full_disk(), read_only], ids=["full", "read-only"])
def test_play_goes_ahead_on_a_disk_that_takes_nothing_and_leaves_no_damaged_session(cli, home, fault, known):
    if known:
        add_player("Ann")
    before = contents(home)
    with fault(home):
        said = cli(*PLAY, status=2).stderr
        discard_waiting(home)  # as the end of the program does
    assert said.index("is not being kept") < said.index("Play: 100 %") < said.index("This session could not be saved")
    assert contents(home) == before
    assert [player.sessions() for player in all_players()] == [[]] * known


def test_room_that_is_made_after_the_end_still_saves_the_newcomer_and_the_session(cli, home):
    with full_disk():
        cli(*PLAY, "--eeg", "simulated", status=2)
    assert wait_until_written(home) is None
    player = find_player("Ann")
    (summary,) = player.sessions()
    assert summary.complete
    assert differences(player.session(summary.session)) == []


def test_a_session_that_the_disk_refuses_can_still_read_its_own_eeg(home):
    player = add_player("Ann")
    with read_only(home):
        stored = play(player, eeg="simulated", minutes=0.05).stored()
        assert (stored.summary().seconds, round(stored.eeg()[0].recording.seconds)) == (3, 3)
        assert not stored.folder.exists()


def test_a_guest_who_could_not_be_saved_does_not_appear_later(home, monkeypatch):
    def refuse(**_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("tempfile.mkdtemp", refuse)
    with full_disk(), unkept_player("Guest") as guest:
        assert play(guest, minutes=0.02).summary.complete
    assert (wait_until_written(home), contents(home)) == (None, {})


@pytest.mark.parametrize("until", [500, None], ids=["for a few levels", "until just after the end"])
def test_a_calibration_on_a_briefly_full_disk_is_saved_and_says_so(cli, at_tick, monkeypatch, until):
    with ExitStack() as disk:
        at_tick({100: lambda _: disk.enter_context(full_disk()), until: lambda _: disk.close()})
        monkeypatch.setattr(unsaved, "wait_until_written", lambda *given: disk.close() or wait_until_written(*given))
        result = cli("calibrate", "--player", "Ann", "--headless", "--seconds", 5, "--seed", 1, "--json")
    player = find_player("Ann")
    assert player.calibration("plane", "standard", BOT).optimal == result["optimal"]
    assert unfinished_rows(player, chosen_ladder(player), 5, BOT) == []
    assert StoredSession(*player.session_folders().values()).summary().complete


def test_a_killed_writers_draft_is_deleted_and_a_running_writers_is_not(tmp_path):
    dies = "import os, sys, pathlib, bci.atomic as a\nwith a.replacing(pathlib.Path(sys.argv[1])) as f:\n"
    dies += "    f.write(b'private'); f.flush(); os._exit(9)"
    subprocess.run([sys.executable, "-c", dies, tmp_path / "Ann.barnstorm"], check=False)
    assert list(contents(tmp_path).values()) == [b"private"]
    (tmp_path / ".0a1b2c3d.tmp").write_text("another program's")
    with replacing(tmp_path / "slow") as slow:
        slow.write(b"slow")
        slow.flush()
        write_atomically(tmp_path / "quick", b"quick")
    assert contents(tmp_path) == {".0a1b2c3d.tmp": b"another program's", "slow": b"slow", "quick": b"quick"}


def test_what_kills_left_in_the_data_folder_is_never_listed_and_is_swept_away(cli, home):
    player = add_player("Ann")
    before = contents(home)
    player.new_session_folder().mkdir(parents=True)
    for name in (f"{player.code}/.0a1b2c3d.tmp", "0123456789ab/.barnstorm-0a1b2c3d.tmp", ".deleted-1/name.json"):
        write_atomically(home / "players" / name, b"debris")
    listing = cli("sessions", "--player", "Ann")
    assert (listing.stderr, [each.sessions() for each in all_players()]) == ("", [[]])
    add_player("Bo").delete()
    assert contents(home) == before
    assert list((home / "players").iterdir()) == [player.folder]


def test_a_model_that_was_trained_on_a_full_disk_is_saved_once_there_is_room(home):
    player = add_player("Ann")
    with full_disk():
        trained = run_plan(training_plan(TrainingOptions(runs=3, seconds=6)), player, eeg="simulated").result
        assert player.models.load(*player.models.cards()).id == trained.model.id
    assert wait_until_written(home) is None
    assert load_model(*player.models.folder.iterdir()).id == trained.model.id
