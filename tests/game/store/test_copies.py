"""Copies that sync programs and file managers make never count twice, and are erased with their originals."""

import os
import zipfile
from pathlib import Path

import pytest

from game.store.deletion import delete_player
from game.store.exchange import pack, unpack
from game.store.io.copies import copies_of, longest_copy, original_name, without_copies
from game.store.players.roster import add_player, all_players, find_player
from game.store.players.settings import Prescription
from tests.support.copying import COPY_NAMES, copy_as
from tests.support.sessions import play
from tests.support.travelling import contents, write_model, write_session

OWN_NAMES = [
    "eeg-0001.raw",
    "events.jsonl",
    "01772445600-0a1b2c",
    "0123456789ab",
    "00001",
    "0123456789ab-00002",
    "prescription.json",
    "prescribed-2026-03-02.spare",
    "mark-01772445600-0a1b2c.json",
    "controller_flow-plane-standard.json",
    "model-0123456789ab.json",
]


@pytest.mark.parametrize("name", OWN_NAMES)
def test_every_programs_copy_leads_back_to_its_original(name):
    copies = [pattern.format(Path(name).stem) + Path(name).suffix for pattern in COPY_NAMES.values()]
    assert {original_name(each) for each in (name, *copies)} == {name}


def test_a_copy_stands_in_only_for_an_original_that_is_gone_or_shorter(tmp_path):
    (first := tmp_path / "eeg-0001.raw").write_text("ab")
    (second := tmp_path / "eeg-0002.raw").write_text("abc")
    copy = copy_as(first, "{}-laptop")
    assert (without_copies(tmp_path.iterdir()), copies_of(first), longest_copy(first)) == (
        [first, second],
        [copy],
        first,
    )
    copy.write_text("abcd")
    assert longest_copy(first) == copy
    first.unlink()
    assert without_copies(tmp_path.iterdir()) == [copy, second]


@pytest.fixture
def ann(home):
    """This player has one played session with EEG, a prescription and a model."""
    player = add_player("Ann")
    player.prescription = Prescription(highest=5, since="2026-03-02")
    write_model(player, "0123456789abcdef", False, play(player, eeg="simulated", minutes=0.05).folder.name)
    player.sessions()
    return player


def what_counts():
    (player,) = all_players()
    stored = [player.session(name) for name in player.session_folders()]
    recorded = [(each.id, len(each.blocks()), [part.recording.n_samples for part in each.eeg()]) for each in stored]
    return player.code, player.sessions(), recorded, player.prescriptions(), player.models.cards()


def packed(path):
    with zipfile.ZipFile(pack(find_player("Ann"), path).file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def copy_everything(home, pattern):
    """The deepest go first, so that each copied folder holds copies too."""
    for path in sorted(home.rglob("[!.]*"), key=lambda path: -len(path.parts)):
        copy_as(path, pattern)


@pytest.mark.parametrize("program", ["OneDrive", "Dropbox", "Finder", "Explorer", "Google Drive"])
def test_copies_of_every_file_and_folder_change_nothing_and_go_with_the_player(ann, home, tmp_path, program):
    before = what_counts(), packed(tmp_path / "before")
    copy_everything(home, COPY_NAMES[program])
    assert (what_counts(), packed(tmp_path / "after")) == before
    assert unpack(tmp_path / "after").added == 0
    assert what_counts() == before[0]
    delete_player(ann)
    assert contents(home) == {}


def test_the_commands_count_a_copied_session_once(ann, cli, home, tmp_path):
    copy_everything(home, COPY_NAMES["Nextcloud"])
    assert len(cli("sessions", "--player", "Ann", "--json")["sessions"]) == 1
    assert cli("export", "--player", "Ann", "--format", "csv", "--out", tmp_path / "out", "--json")["sessions"] == 1


def test_a_copy_that_holds_more_than_its_original_is_the_one_that_counts(ann, tmp_path):
    before = what_counts(), packed(tmp_path / "before")
    (folder,) = ann.session_folders().values()
    for path in (folder / "events.jsonl", folder / "eeg-0001.raw"):
        copy_as(path)
        os.truncate(path, path.stat().st_size // 2)
    (ann.folder / "index.cache").unlink()
    assert (what_counts(), packed(tmp_path / "after")) == before
    copy_as(folder, "{} (1)")
    for path in folder.glob("*-LAPTOP.*"):
        path.unlink()
    assert (what_counts(), packed(tmp_path / "after")) == before


def test_a_limit_that_was_lowered_in_a_conflict_copy_holds_and_a_later_one_outranks_it(home):
    player = add_player("Ann")
    player.prescription = Prescription(highest=9)
    earlier = contents(player.folder)
    player.prescription = Prescription(highest=3)
    copy_as(player.folder / "prescription.json")
    for name, content in earlier.items():
        (player.folder / name).write_bytes(content)
    assert player.prescription.highest == 3
    player.prescription = Prescription(highest=4)
    assert player.prescription.highest == 4


def test_a_copy_of_a_session_follows_it_when_it_is_excluded_or_given_away(home):
    ann, bo = add_player("Ann"), add_player("Bo")
    session = write_session(ann)
    folder = ann.session(session).folder
    write_session(ann, copy_as(folder).name, lines=9)
    ann.exclude(session)
    assert [(each.session, each.excluded) for each in ann.sessions()] == [(session, True)]
    ann.reassign(session, bo)
    assert (ann.sessions(), [(each.session, each.seconds) for each in bo.sessions()]) == ([], [(session, 9)])


def test_a_renamed_player_folder_is_refused_in_words_when_packed(home, cli, tmp_path):
    add_player("Ann").folder.rename(home / "players" / "Ann's old folder")
    assert "has been renamed" in cli("pack", "--player", "Ann", "--out", tmp_path / "file", status=2).stderr
