"""Copies in a study's folder count once, and a command that is killed at any write leaves nothing in the way."""

import os
import shutil
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

from game.store.players.roster import all_players
from game.store.studies.catalogue import all_studies, find_study
from game.store.studies.enrolling import enrol
from game.store.studies.erasure import erase, erase_study
from game.store.studies.study_log import Erased
from game.study.creation import create_study
from game.study.loading import load_protocol
from game.study.results import Results
from tests.support.copying import COPY_NAMES, copy_as
from tests.support.protocols import CROSSOVER, study_of, visit, written

SHORT = CROSSOVER.replace("21", "1")


class Killed(BaseException):
    pass


@contextmanager
def killed_at(moment):
    """From that change to the disk on, nothing more is changed, not even by the code that cleans up."""
    calls = count()

    def mortal(call):
        def wrapper(*arguments, **options):
            if not str(arguments[0]).endswith(".lock") and next(calls) >= moment:
                raise Killed
            return call(*arguments, **options)

        return wrapper

    with pytest.MonkeyPatch.context() as patch:
        for name in ("rename", "replace", "unlink", "rmdir", "fsync"):
            patch.setattr(os, name, mortal(getattr(os, name)))
        yield


def at_every_moment(home, command):
    """Yield after killing the command at each of its changes in turn, from the same data folder each time."""
    before = shutil.copytree(home, home.with_name(f"{home.name}-before"))
    for moment in count():
        try:
            with killed_at(moment):
                command()
            break
        except Killed:
            yield
        shutil.rmtree(home)
        shutil.copytree(before, home)
    assert moment > 3


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock" and path.name != ".lock"]


def test_a_killed_enrolment_can_be_tried_again(tmp_path, home):
    study = study_of(tmp_path, people=0)
    for _ in at_every_moment(home, lambda: enrol(study, "P1", "older", "today")):
        person = study.find("P1") or enrol(study, "P1", "older", "today")
        assert (person.number, person.enrolment.own_player, len(all_players())) == (1, True, 1)
        erase_study(study)
        assert not files_in(home)


def test_a_killed_creation_leaves_no_draft_and_no_key(tmp_path, home):
    protocol = load_protocol(written(tmp_path, CROSSOVER))
    for _ in at_every_moment(home, lambda: create_study("trial", protocol)):
        study = find_study("trial") or create_study("trial", protocol)
        assert {path.stem for path in (*home.glob("study-keys/*"), *home.glob("studies/*"))} == {study.id}


def test_a_killed_deletion_is_finished_by_the_next_and_leaves_no_key(tmp_path, home):
    study = study_of(tmp_path, SHORT)
    visit(study.people()[0])
    for _ in at_every_moment(home, lambda: erase_study(study)):
        if find_study("trial"):
            erase_study(study)
        assert not files_in(home)


def test_a_killed_erasure_is_finished_by_the_next_and_logged_once(tmp_path, home):
    study = study_of(tmp_path, SHORT)
    visit(person := study.people()[0])
    for _ in at_every_moment(home, lambda: erase(study.people()[0])):
        for left in study.people():
            erase(left)
        assert not [*files_in(person.folder), *files_in(home / "players")]
        assert len(study.log(Erased)) == 1


def test_a_killed_export_can_be_tried_again(cli, tmp_path):
    visit(study_of(tmp_path, SHORT).people()[0])
    (tmp_path / "out" / "unfinished").mkdir(parents=True)
    command = ("export", "--study", "trial", "--format", "csv", "--out", tmp_path / "out")
    assert "not an empty folder" in cli(*command, status=2).stderr  # without the lock's file, it may be the user's
    (tmp_path / "out" / ".exporting").touch()
    cli(*command)
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".csv"}


def test_copies_count_once_and_are_erased_with_the_person(tmp_path, home):
    study = study_of(tmp_path, SHORT, people=2)
    person = study.people()[0]
    session = visit(person).folder
    for folder in (session, person.folder, person.player.folder, study.folder):
        for pattern in list(COPY_NAMES.values())[:: 1 if folder == person.folder else 6]:
            copy_as(folder, pattern)
    assert [[each.number for each in found.people()] for found in all_studies()] == [[1, 2]]
    assert list(Results(person).checked.sessions) == [session.name]
    assert enrol(study, "third", "older", "today").number == 3
    erase(person)
    traces = (person.code.encode(), session.name.encode())
    assert not [path for path in files_in(home) for each in traces if each in bytes(path) + path.read_bytes()]


def test_a_copy_under_another_number_is_named_and_not_counted(tmp_path):
    study = study_of(tmp_path)
    shutil.copytree(study.people()[0].folder, study.people_folder / "00002")
    assert len(study.people()) == 1
    assert "copy of the enrolment of number 1" in study.unreadable_enrolments()[0].problem


def test_deleting_a_study_lists_folders_in_proportion_to_its_people(tmp_path, monkeypatch):
    def work(people):
        study, seen, glob = study_of(tmp_path, people=people), [], Path.glob
        with monkeypatch.context() as patch:
            patch.setattr(Path, "glob", lambda *arguments: seen.extend(found := list(glob(*arguments))) or iter(found))
            erase_study(study)
        return len(seen)

    assert work(12) <= 6 * work(2)
