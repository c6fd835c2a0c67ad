"""Each test here fails if one guard of a participant's erasure is removed."""

import pytest

from game.errors import GameError
from game.store.deletion import delete_player
from game.store.players.roster import add_player
from game.store.studies.enrolling import enrol
from game.store.studies.erasure import erase
from game.study.assignment import study_assignment
from tests.support.protocols import CROSSOVER, begin, study_of, visit
from tests.support.sessions import stepped_rig

SHORT = CROSSOVER.replace("21", "1")


@pytest.fixture
def ann(tmp_path):
    """She was a player before the study."""
    add_player("Ann")
    return enrol(study_of(tmp_path, SHORT, people=0), "Ann", "older", "today", existing=True)


def test_someone_who_is_in_a_visit_is_neither_erased_nor_withdrawn(ann):
    with stepped_rig() as rig, begin(ann, rig) as session, pytest.raises(GameError, match="is playing"):
        erase(ann)
    assert session.folder.is_dir()
    assert not ann.study.person("Ann").enrolment.withdrawn


def test_sessions_go_though_the_ledger_has_lost_them(ann):
    folder = visit(ann).folder
    (ann.folder / "ledger.jsonl").unlink()
    erase(ann)
    assert (folder.exists(), ann.player.folder.exists()) == (False, True)


def test_a_session_that_was_given_to_another_player_goes_too(ann):
    ann.player.reassign(visit(ann).folder.name, bo := add_player("Bo"))
    erase(ann)
    assert (bo.sessions(), bo.name) == ([], "Bo")


def test_a_player_in_two_studies_goes_with_the_last_of_them(tmp_path):
    (first,) = study_of(tmp_path, SHORT).people()
    second = enrol(other := study_of(tmp_path, SHORT, people=0, name="other"), first.code, "x", "today", existing=True)
    kept = visit(second).folder
    erase(first)
    assert kept.is_dir()
    erase(other.person(first.code))
    assert not first.player.folder.exists()


def test_an_erasure_that_fails_leaves_the_person_withdrawn(ann, monkeypatch):
    monkeypatch.setattr("game.store.studies.erasure.erase_pooled", lambda cards: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        erase(ann)
    with pytest.raises(GameError, match="withdrew"):
        study_assignment(ann.study.person("Ann"))


def test_deleting_a_player_erases_their_answers_though_their_enrolment_is_unreadable(ann):
    visit(ann)
    for path in ann.folder.glob("enrolment.*"):
        path.write_bytes(b"")
    delete_player(ann.player)
    assert not list(ann.folder.iterdir())
