"""What must not travel stays behind, and opening a file disturbs no study, running session or newer player."""

import json
import zipfile

import pytest

from game.errors import GameError
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Session
from game.store.exchange import pack, unpack
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Comfort
from tests.support.copying import copy_as
from tests.support.disks import read_only
from tests.support.sessions import stepped_rig
from tests.support.travelling import contents, write_session


def packed_names(player, tmp_path):
    with zipfile.ZipFile(pack(player, tmp_path / "file").file) as archive:
        return set(archive.namelist()) - {"barnstorm.label", "name.json", "name.spare"}


@pytest.mark.parametrize("name", ["controller_flow", "bot_controller_flow", "settled"])
def test_no_level_that_was_learned_in_a_blind_session_travels_even_in_a_copy(tmp_path, name):
    ann = add_player("Ann")
    ann.values.set(f"{name}-plane-standard", {"session": write_session(ann, blind="abc123"), "level": 7})
    copy_as(ann.folder / f"{name}-plane-standard.json")
    assert packed_names(ann, tmp_path) == set()


def test_a_session_that_may_be_blind_because_its_header_is_lost_stays_behind(tmp_path):
    ann = add_player("Ann")
    (ann.session(write_session(ann, blind="abc123")).folder / "session.json").write_text("damaged")
    assert packed_names(ann, tmp_path) == set()
    assert pack(ann, tmp_path / "file").unreadable == 1


def test_neither_a_link_nor_a_stray_file_is_packed(tmp_path):
    ann = add_player("Ann")
    (letter := tmp_path / "letter").write_text("private")
    ann.models.folder.mkdir()
    (ann.models.folder / "letter.model").symlink_to(letter)
    (ann.models.folder / "notes.txt").write_text("private")
    assert packed_names(ann, tmp_path) == set()


def test_packing_is_refused_while_part_of_the_player_is_only_in_memory(home, tmp_path):
    ann = add_player("Ann")
    with read_only(home), pytest.raises(OSError, match="Read-only"):
        ann.comfort = Comfort(text_scale=2)
        pack(ann, tmp_path / "file")


def test_a_running_session_is_not_moved_or_merged_under_its_writer(at, tmp_path):
    at("home")
    ann = add_player("Ann")
    with stepped_rig() as rig, Session(play_plan(ann, PlayOptions()), ann, rig) as session:
        with zipfile.ZipFile(pack(ann, tmp_path / "file").file, "a") as archive:
            archive.writestr(f"sessions/{session.folder.name}/eeg-0001.raw", "{}")
        before = contents(ann.folder)
        unpack(tmp_path / "file")
        assert contents(ann.folder) == before
        bo = add_player("Bo")
        before = contents(bo.folder)
        with pytest.raises(GameError, match="Ann is playing"):
            unpack(tmp_path / "file", into=bo)
        assert contents(bo.folder) == before


def test_a_studys_participant_is_not_merged_into_another_player(cli, tmp_path):
    cli("study", "create", "Pilot", "--protocol", "adaptive-vs-fixed")
    cli("study", "enrol", "Pilot", "P1", "--age-group", "older", "--consent", "today")
    file = pack(all_players()[0], tmp_path / "file").file
    with pytest.raises(GameError, match="in a study"):
        unpack(file, into=add_player("Bo"))
    assert [player.name for player in all_players()] == ["Bo", "P1"]


def test_a_player_whom_a_newer_barnstorm_has_written_to_is_left_alone(at, tmp_path):
    at("home")
    ann = add_player("Ann")
    first = pack(ann, tmp_path / "first").file
    write_session(ann)
    second = pack(ann, tmp_path / "second").file
    clinic = at("clinic")
    for path in unpack(first).player.values.paths("place"):
        path.write_text('{"version": 99}')
    before = contents(clinic)
    with pytest.raises(GameError, match="newer Barnstorm"):
        unpack(second)
    assert contents(clinic) == before


def test_an_unprintable_name_does_not_replace_a_sound_one(tmp_path):
    ann = add_player("Ann")
    with zipfile.ZipFile(pack(ann, tmp_path / "file").file) as archive:
        label = archive.read("barnstorm.label")
    with zipfile.ZipFile(tmp_path / "file", "w") as archive:
        archive.writestr("barnstorm.label", label)
        archive.writestr("name.json", json.dumps({"version": 1, "stamp": 2**50, "value": "\0"}))
    assert (unpack(tmp_path / "file").unreadable, ann.name) == (1, "Ann")


@pytest.mark.parametrize(
    ("parts", "compression", "cause"),
    [
        (["a.json", "b.json", "c.json"], zipfile.ZIP_STORED, "more than 5 parts"),
        (["./name.json"], zipfile.ZIP_STORED, "two parts of one name"),
        (["a.json"], zipfile.ZIP_BZIP2, "compressed in an unusual way"),
    ],
)
def test_an_unusual_archive_is_refused_before_it_is_unpacked(tmp_path, monkeypatch, parts, compression, cause):
    monkeypatch.setattr("game.store.exchange.archive.PlayerArchive.most_parts", 5)
    with zipfile.ZipFile(pack(add_player("Ann"), tmp_path / "file").file, "a", compression) as archive:
        for name in parts:
            archive.writestr(name, "{}")
    with pytest.raises(GameError, match=cause):
        unpack(tmp_path / "file")
