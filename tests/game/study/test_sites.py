"""Several sites share one design, and merge into one study."""

import io
import zipfile

import pytest

from game.errors import GameError
from game.store.exchange.site_merging import merge_site_file
from game.store.exchange.site_sending import move_person, send_people, share_site
from game.store.studies.catalogue import require_study
from game.store.studies.enrolling import enrol, withdraw
from game.store.studies.erasure import erase
from game.study.assignment import study_assignment
from game.study.programmes import refresh_programmes
from game.study.results import Results
from tests.support.parallel import clinic_visit, home_day, in_arm, trial_of, unmasked_games


@pytest.fixture
def at(tmp_path, monkeypatch):
    """Switches to a site's computer, and gives its copy of a study in which north has two people."""

    def switch(site, opened=True):
        monkeypatch.setenv("BARNSTORM_HOME", str(tmp_path / site))
        return require_study("trial") if opened else None

    switch("north", False)
    share_site(trial_of(tmp_path, sites=["north", "south"]), "south", tmp_path / "design")
    switch("south", False)
    merge_site_file(tmp_path / "design")
    return switch


def gather(at, tmp_path, site="south", to="north"):
    send_people(at(site), tmp_path / "people")
    at(to)
    return merge_site_file(tmp_path / "people")


def test_people_with_the_same_code_at_two_sites_stay_apart(at, tmp_path):
    theirs = enrol(at("south"), "P1", "older", "2020-01-31")
    clinic_visit(theirs)
    home_day(theirs.player)
    key = at("south").key()
    assert gather(at, tmp_path).added == 1
    study = at("north")
    assert {each.label: each.code for each in study.people()} == {
        "sub-1001": "P1",
        "sub-1002": "P2",
        "sub-2001": "P1-south",
    }
    results = Results(study.person("P1-south"))
    assert (results.visits[0].done, results.home.played, results.gaps, study.key()) == (True, 1, [], key)
    again = merge_site_file(tmp_path / "people")
    assert (again.added, again.updated) == (0, 0)
    assert b'secrets":null' in zipfile.ZipFile(tmp_path / "people").read("study.label")


def parts_of(data):
    """Yield the contents of a zip, and of the zips inside it."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    for part in map(archive.read, archive.namelist()):
        yield from parts_of(part) if part.startswith(b"PK") else [part]


def test_no_file_between_sites_names_the_folder_that_the_protocol_came_from(at, tmp_path):
    study = at("north")
    assert tmp_path.name in study.design.protocol["folder"]
    person = study.people()[0]
    clinic_visit(person)
    assert tmp_path.name not in str(person.player.trial.programme.protocol), "it goes to the home"
    assert gather(at, tmp_path, "north", "south").added == 2
    for name in ("design", "people"):
        assert not any(tmp_path.name.encode() in part for part in parts_of((tmp_path / name).read_bytes()))


def test_a_site_enrols_only_on_its_own_computer(at, tmp_path):
    with pytest.raises(GameError, match=r"site from: north\."):
        enrol(at("north"), "P9", "older", "today", site="south")
    with pytest.raises(GameError, match="has enrolled people already"):
        share_site(at("north"), "north", tmp_path / "again")


def test_two_computers_that_opened_one_design_still_give_no_label_twice(at, tmp_path):
    at("laptop", False)
    merge_site_file(tmp_path / "design")
    for site in ("south", "laptop"):
        enrol(at(site), f"at-{site}", "older", "today")
    for _ in range(2):
        for site in ("south", "laptop"):
            gather(at, tmp_path, site)
    assert [each.label for each in at("north").people()] == ["sub-1001", "sub-1002", "sub-2001", "sub-51001"]


def test_someone_who_moves_keeps_their_label_arm_and_progress(at, tmp_path):
    (person,) = in_arm(at("north"), "adaptive")
    clinic_visit(person)
    home_day(person.player)
    move_person(person, "south", tmp_path / "move")
    with pytest.raises(GameError, match="is seen at the site south"):
        study_assignment(person)
    person.add_note("written after the move")
    moved = at("south") and merge_site_file(tmp_path / "move").study.person(person.code)
    refresh_programmes()
    assert (moved.label, moved.enrolment.allocated) == (person.label, person.enrolment.allocated)
    assert unmasked_games(home_day(moved.player, 2))[0].game.control.state
    clinic_visit(moved, 29)
    assert enrol(at("south"), "P9", "older", "today").enrolment.allocated.position == 0
    gather(at, tmp_path)
    results = Results(at("north").person(person.code))
    assert (results.complete, results.home.played, results.person.enrolment.site) == (True, 2, "north")
    assert "written after the move" in [each.words for each in results.deviations]


def test_a_withdrawal_and_an_erasure_reach_the_other_site_and_stay(at, tmp_path):
    leaving, erased = (enrol(at("south"), code, "older", "today") for code in ("S1", "S2"))
    gather(at, tmp_path)
    (tmp_path / "people").rename(tmp_path / "old")
    at("south")
    withdraw(leaving, "moved abroad")
    erase(erased)
    assert gather(at, tmp_path).erased == 1
    merge_site_file(tmp_path / "old")
    study = at("north")
    assert study.person("S1").enrolment.reason == "moved abroad"
    assert study.find("S2") is None and not (tmp_path / "north" / "players" / erased.player.code).exists()


def test_a_file_that_is_cut_short_foreign_or_of_an_unknown_study_changes_nothing(at, tmp_path):
    send_people(at("north"), tmp_path / "people")
    content = (tmp_path / "people").read_bytes()
    at("stranger", False)
    for bad, words in ((content[:-40], "damaged"), (b"hello", "no file from"), (content, "design first")):
        (tmp_path / "bad").write_bytes(bad)
        with pytest.raises(GameError, match=words):
            merge_site_file(tmp_path / "bad")
    assert not list((tmp_path / "stranger").glob("*/*"))
