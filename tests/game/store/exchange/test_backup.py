import errno
import os
import shutil
import zipfile
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from random import Random

import pytest

from game.errors import GameError
from game.store.deletion import delete_player
from game.store.exchange import pack
from game.store.exchange.backup import back_up
from game.store.exchange.restoring import restore
from game.store.pin import has_pin, is_pin, pin_folder, set_pin
from game.store.players.course import prescribe
from game.store.players.models import site_models
from game.store.players.player import Player
from game.store.players.record import add_note, delete_note, read_notes
from game.store.players.roster import add_player, all_players, require_player
from game.store.players.settings import Prescription
from game.store.studies.catalogue import require_study
from game.store.studies.enrolling import enrol
from game.store.studies.erasure import erase, erase_study
from game.study.creation import create_study
from game.study.loading import load_protocol
from tests.support import travelling
from tests.support.disks import killed_from
from tests.support.travelling import write_model, write_session


def contents(folder):
    return {name: content for name, content in travelling.contents(folder).items() if not name.endswith(".lock")}


def new_study():
    return create_study("Pilot", load_protocol("adaptive-vs-fixed"), None)


@pytest.fixture
def file(at, tmp_path):
    """This is the backup of a clinic with Ann, a study with one participant, and a video."""
    root = at("clinic")
    prescribe(ann := add_player("Ann"), Prescription(highest=5))
    write_session(ann, eeg=True)
    add_note(ann, "first")
    write_session(enrol(new_study(), "P1", "older", "today").player)
    (root / "videos").mkdir()
    (root / "videos" / "Été à 5.mp4").write_bytes(b"video")
    return back_up(tmp_path / "saved").file


def test_a_new_computer_gets_every_file_and_the_studys_key(at, cli, file):
    before, key = contents(at("clinic")), require_study("Pilot").key()
    saved = cli("backup", "--out", file.parent, "--json")
    assert (saved["players"], saved["sessions"], saved["studies"]) == (2, 2, 1)
    root = at("new")
    restored = cli("restore", saved["file"], "--json")
    assert (len(restored["players"]), restored["sessions"], restored["studies"]) == (2, 2, ["Pilot"])
    assert (contents(root), require_study("Pilot").key(), require_study("Pilot").blind) == (before, key, True)
    assert "Nothing was brought back" in cli("restore", file).stdout
    assert contents(root) == before


def test_all_that_is_newer_is_kept_and_said(at, cli, file):
    ann, root = require_player("Ann"), at("clinic")
    prescribe(ann, Prescription(highest=3))
    ann.reassign(next(iter(ann.session_folders())), add_player("Bo"))
    write_session(ann)
    delete_note(ann, next(iter(read_notes(ann))))
    enrol(require_study("Pilot"), "P2", "older", "today")
    (root / "videos" / "Été à 5.mp4").write_bytes(b"other")
    before = contents(root)
    words = cli("restore", file).stdout
    assert contents(root) == before
    assert "newer than the backup, and were kept" in words
    assert "videos/Été à 5.mp4" in words


def test_a_newer_backup_completes_an_older_computer(at, file):
    at("laptop")
    restore(file)
    clinic = at("clinic")
    prescribe(ann := require_player("Ann"), Prescription(highest=3))
    write_session(ann, next(iter(ann.session_folders())), lines=9, eeg=True)
    add_note(ann, "second")
    enrol(study := require_study("Pilot"), "P2", "older", "today").add_note("late")
    study.unblind("done")
    back_up(file)
    laptop = at("laptop")
    assert restore(file).studies.restored == ["Pilot"]
    assert contents(laptop) == contents(clinic)


def test_damage_and_a_deleted_player_are_mended(at, file):
    before = contents(root := at("clinic"))
    delete_player(require_player("Ann"))
    for path in [*root.glob("study-keys/*"), *root.glob("studies/*/log.jsonl"), *root.glob("players/*/*/*/*.jsonl")]:
        path.write_bytes(b"\0" * 5000)
    assert restore(file).players == ["Ann"]
    assert contents(root) == before


def test_a_participant_who_was_erased_since_stays_erased(at, file):
    erase(require_study("Pilot").people()[0])
    before = contents(root := at("clinic"))
    assert restore(file).erased == 1
    assert contents(root) == before


def test_a_study_that_went_another_way_here_is_kept_and_named(at, file):
    at("laptop")
    restore(file)
    require_study("Pilot").people()[0].add_note("here")
    at("clinic")
    require_study("Pilot").people()[0].add_note("there")
    back_up(file)
    before = contents(at("laptop"))
    assert (restore(file).studies.conflicting, contents(at("laptop"))) == (["Pilot"], before)
    erase_study(require_study("Pilot"))
    namesake = new_study()
    assert (restore(file).studies.conflicting, require_study("Pilot").id) == (["Pilot"], namesake.id)


def test_a_pooled_model_that_was_erased_since_stays_erased(at, file):
    (site := (root := at("clinic")) / "site").mkdir()
    write_model(Player(site), "0123456789abcdef", True)
    (card,) = site_models().cards()
    (session,) = require_player("Ann").session_folders().values()
    copy = Path(shutil.copy(site_models().folder / f"{card.id}.model", session))
    back_up(file)
    site_models().remove(card)
    copy.unlink()
    restore(file)
    assert list(root.rglob("*.model")) == []


def test_a_backup_that_was_unzipped_and_zipped_again_in_a_folder_restores(at, file, tmp_path):
    whole = contents(at("clinic"))
    shutil.unpack_archive(file, tmp_path / "loose" / "My backup", "zip")
    (tmp_path / "loose" / "My backup" / "players" / ".DS_Store").write_text("x")
    at("new")
    restore(Path(shutil.make_archive(tmp_path / "again", "zip", tmp_path / "loose")))
    assert contents(at("new")) == whole


def test_a_namesake_is_not_merged(at, file):
    at("other")
    add_player("Ann")
    assert "Ann (2)" in restore(file).players
    assert require_player("Ann").sessions() == []


def test_the_pin_travels_hashed_but_never_replaces_one_in_use(at, file):
    set_pin("80417526")
    assert not any(b"80417526" in content for content in contents(at("clinic")).values())
    back_up(file)
    at("new")
    assert (restore(file).pin, is_pin("80417526"), is_pin("8041")) == (True, True, False)
    set_pin("1111")
    at("clinic")
    set_pin("2222")
    back_up(file)
    at("new")
    assert (restore(file).pin, is_pin("1111")) == (False, True)
    shutil.rmtree(pin_folder())
    assert (has_pin(), len(all_players())) == (False, 2)


def test_a_kill_at_any_step_leaves_whole_players_and_restoring_again_finishes(at, file, monkeypatch):
    whole = contents(at("clinic"))
    for last in count():
        root, steps = at(f"new{last}"), count()
        mortal = partial(killed_from, last, steps)
        with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
            patch.setattr(os, "replace", mortal(os.replace))
            patch.setattr(os, "rename", mortal(os.rename))
            patch.setattr(shutil, "rmtree", lambda *_, **__: None)
            restore(file)
            break
        assert all(len(player.sessions()) == 1 for player in all_players())
        restore(file)
        assert contents(root) == whole
    assert last > 4


def test_a_full_disk_keeps_the_earlier_backup_and_restores_nothing(at, cli, file, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    earlier = file.read_bytes()
    add_player("Bo")
    monkeypatch.setattr("os.fsync", full)
    assert "No space" in cli("backup", "--out", file, status=2).stderr
    root = at("new")
    assert "No space" in cli("restore", file, status=2).stderr
    assert (file.read_bytes(), contents(root)) == (earlier, {})


def test_random_damage_gives_the_whole_result_or_none(at, file):
    whole, sound, random, refused = contents(at("clinic")), file.read_bytes(), Random(1), 0
    for number in range(25):
        place, root = random.randrange(len(sound)), at(f"new{number}")
        file.write_bytes(sound[:place] + (bytes([sound[place] ^ 16]) + sound[place + 1 :]) * (number % 5 > 0))
        try:
            restore(file)
        except GameError:
            refused += 1
            assert contents(root) == {}
        else:
            assert contents(root) == whole
    assert refused > 10


@pytest.mark.parametrize(
    ("name", "size", "cause"),
    [("../outside", 1, "leads outside"), ("C:/outside", 1, "leads outside"), ("videos/a", 50 * 2**20, "swell")],
)
def test_an_unsafe_or_oversized_backup_is_refused(at, file, name, size, cause):
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, bytes(size))
    root = at("new")
    with pytest.raises(GameError, match=cause):
        restore(file)
    assert not root.exists()


def test_the_wrong_file_or_place_is_refused(at, cli, file, tmp_path):
    assert "not a Barnstorm backup" in cli("restore", pack(all_players()[0], tmp_path / "a").file, status=2).stderr
    assert "not a Barnstorm player" in cli("unpack", file, status=2).stderr
    assert "inside the data folder" in cli("backup", "--out", at("clinic") / "saved", status=2).stderr
    at("mistyped")
    assert "nothing to back up" in cli("backup", "--out", file, status=2).stderr
