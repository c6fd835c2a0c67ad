"""Files that are damaged, foreign or altered, a full disk and a kill: the right result, or a message and no change."""

import errno
import json
import os
import shutil
import stat
import zipfile
from contextlib import suppress
from functools import partial
from itertools import count
from random import Random
from types import SimpleNamespace

import pytest

from game.errors import GameError
from game.store.exchange import pack, unpack
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Prescription
from tests.support.disks import killed_from
from tests.support.travelling import contents, write_model, write_session


@pytest.fixture
def sent(at, tmp_path):
    """A file from home, on a clinic's computer that has an earlier state of the player."""
    at("home")
    ann = add_player("Ann")
    ann.prescription, first = Prescription(minutes=5), write_session(ann)
    shutil.copytree(tmp_path / "home", tmp_path / "before")
    ann.prescription = Prescription(minutes=20)
    write_session(ann, first, lines=9, eeg=True)
    write_model(ann, "good", True, write_session(ann))
    file = pack(ann, tmp_path / "ann.barnstorm").file
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def reset():
        shutil.rmtree(at("clinic"), ignore_errors=True)
        return shutil.copytree(tmp_path / "before", tmp_path / "clinic")

    before, after = (contents(tmp_path / name) for name in ("before", "home"))
    return SimpleNamespace(file=file, parts=parts, clinic=reset(), reset=reset, before=before, after=after, player=ann)


def rezip(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def label(**changes):
    content = {"format": "barnstorm-player", "version": 1, "name": "Ann", "codes": ["abc"], **changes}
    return {"barnstorm.label": json.dumps(content)}


def link(name):
    member = zipfile.ZipInfo(name)
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


ALTERED = {
    "parent": ({"../../../out.json": "{}"}, "leads outside"),
    "backslash": ({"sessions\\..\\..\\out.json": "{}"}, "leads outside"),
    "absolute": ({"/out.json": "{}"}, "leads outside"),
    "drive": ({"C:out.json": "{}"}, "leads outside"),
    "device": ({"sessions/NUL/session.json": "{}"}, "no part of a player"),
    "program": ({"models/run.exe": ""}, "no part of a player"),
    "link": ({link("models/a.model"): "../../out"}, "is a link"),
    "two cases": ({"NAME.json": "{}"}, "two parts of one name"),
    "bomb": ({f"sessions/{number}/events.jsonl": bytes(2**22) for number in range(12)}, "swell"),
    "huge value": ({"wish.json": bytes(2**23)}, "larger than the limit"),
    "code": (label(codes=["../out"]), "whose it is"),
    "no name": (label(name="\0"), "whose it is"),
    "newer": (label(version=2), "newer Barnstorm"),
    "newer value": ({"wish.json": '{"version": 2}'}, "newer Barnstorm"),
    "newer session": ({"sessions/1/session.json": '{"version": 2}'}, "newer Barnstorm"),
    "foreign": (label(format="other"), "not a Barnstorm player's file"),
}


@pytest.mark.parametrize("fault", ALTERED)
def test_an_altered_file_is_refused_by_name_and_changes_nothing(sent, cli, tmp_path, fault):
    changes, words = ALTERED[fault]
    rezip(sent.file, sent.parts | changes)
    everything = contents(tmp_path)
    message = cli("unpack", sent.file, status=2).stderr
    assert words in message
    assert str(sent.file) in message
    assert contents(tmp_path) == everything


@pytest.mark.parametrize("length", [0, 1, 100, -1])
def test_a_file_that_was_cut_short_is_refused(sent, cli, length):
    sent.file.write_bytes(sent.file.read_bytes()[:length])
    assert "damaged" in cli("unpack", sent.file, status=2).stderr
    assert contents(sent.clinic) == sent.before


def test_a_folder_or_nothing_is_refused(cli, tmp_path):
    for path in (tmp_path, tmp_path / "nothing"):
        assert "There is no file" in cli("unpack", path, status=2).stderr


@pytest.mark.parametrize("slash", "/\\")
def test_a_file_that_was_unzipped_and_zipped_again_opens(sent, slash):
    litter = {"Ann/": "", "Ann/.DS_Store": "x", "__MACOSX/Ann/._name.json": "x"}
    parts = litter | {f"Ann/{name}": content for name, content in sent.parts.items()}
    rezip(sent.file, {name.replace("/", slash): content for name, content in parts.items()})
    unpack(sent.file)
    assert contents(sent.clinic) == sent.after


@pytest.mark.parametrize(
    "value", ['{"minutes": -1}', '{"minutes": NaN}', '{"minutes": "ten"}', '{"game": []}', "[" * 9999, "7"]
)
def test_an_impossible_prescription_does_not_replace_a_sound_one(sent, value):
    content = f'{{"version": 1, "stamp": {2**50}, "value": {value}}}'
    rezip(sent.file, sent.parts | {"prescription.json": content, "prescription.spare": content})
    opened = unpack(sent.file)
    assert (opened.unreadable, opened.added, opened.player.prescription.minutes) == (1, 1, 5)


def test_random_damage_gives_the_whole_result_or_none(sent):
    whole, random, refused = sent.file.read_bytes(), Random(1), 0
    for _ in range(int(os.environ.get("BARNSTORM_FUZZ", 120))):
        damaged = bytearray(whole)
        for _ in range(random.choice((1, 1, 2, 8))):
            damaged[random.randrange(len(damaged))] = random.randrange(256)
        sent.file.write_bytes(damaged)
        try:
            unpack(sent.file)
        except GameError:
            refused += 1
            assert contents(sent.clinic) == sent.before
        else:
            assert contents(sent.clinic) == sent.after
            sent.reset()
    assert refused > 60


def test_too_little_room_is_found_before_anything_is_written(sent, cli, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=100))
    assert "Make room" in cli("unpack", sent.file, status=2).stderr
    assert contents(sent.clinic) == sent.before


def test_a_disk_that_fills_while_packing_keeps_the_earlier_file(sent, cli, at, monkeypatch, tmp_path):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    at("home")
    everything = contents(tmp_path)
    monkeypatch.setattr("os.fsync", full)
    message = cli("pack", "--player", "Ann", "--out", sent.file, status=2).stderr
    assert f"No space left on device ({sent.file})" in message
    assert contents(tmp_path) == everything


@pytest.mark.parametrize("known", [True, False], ids=["known player", "new player"])
def test_a_kill_at_any_step_loses_nothing_and_opening_again_finishes(sent, monkeypatch, known):
    """The kill is a failure of the nth change to the disk, after which nothing is tidied up."""
    for last in count():
        sent.reset() if known else shutil.rmtree(sent.clinic)
        steps = count()
        mortal = partial(killed_from, last, steps)
        with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
            for name in ("replace", "rename", "fsync"):
                patch.setattr(os, name, mortal(getattr(os, name)))
            patch.setattr(shutil, "rmtree", lambda *_, **__: None)
            patch.setattr("pathlib.Path.unlink", lambda *_, **__: None)
            patch.setattr("pathlib.Path.rmdir", lambda *_: None)
            unpack(sent.file)
        for player in all_players():
            assert player.name == "Ann"
            assert player.prescription.minutes in ((5, 20) if known else (10, 20))
            assert len([each for each in player.sessions() if not each.problem]) == len(player.sessions()) >= known
        unpack(sent.file)
        assert contents(sent.clinic) == sent.after
        if next(steps) < last:
            break
    assert last > 10
