"""Deleting a player leaves nothing of them in the data folder, and takes nothing of anyone else."""

import shutil
from pathlib import Path

import pytest

from game.errors import GameError
from game.session.plans.play import PlayOptions, play_plan
from game.session.plans.pooling import pool_players
from game.session.plans.training import TrainingOptions, training_plan
from game.session.session import Session
from game.store.deletion import delete_player
from game.store.io.backlog import waiting_for_room
from game.store.players.models import site_models
from game.store.players.player import Player
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Calibration
from game.store.studies.enrolling import enrol
from game.store.studies.erasure import erase
from game.study.creation import create_study
from game.study.loading import load_protocol
from tests.support.copying import copy_as
from tests.support.sessions import play, run_plan, stepped_rig
from tests.support.travelling import contents, write_model, write_session

STORED = Path(__file__).parents[2] / "stored" / "1"


def mentions(folder, *words):
    return [
        name for name, content in contents(folder).items() for word in words if word.encode() in name.encode() + content
    ]


def test_studies_and_a_killed_unpacking_keep_nothing_of_them(home):
    zelda, study = add_player("Zelda"), create_study("Pilot", load_protocol("adaptive-vs-fixed"), None)
    enrol(study, "Zelda", "older", "today", existing=True)
    enrol(study, "Bo", "older", "today")
    write_session(zelda)
    zelda.sessions()
    (leftover := home / "players" / ".deleted-0" / "name.json").parent.mkdir()
    leftover.write_text("Zelda")
    delete_player(zelda)
    assert mentions(home, "Zelda", zelda.code) == []
    assert [person.code for person in study.people()] == [player.name for player in all_players()] == ["Bo"]


def test_what_came_of_a_session_goes_with_whoever_really_played_it(home):
    ann, bo = add_player("Ann"), add_player("Bo")
    by_bo, by_ann = write_session(ann), write_session(bo)
    write_model(ann, "of_bo", True, by_bo)
    ann.set_calibration("plane", "standard", Calibration(1, 777, 999, session=by_bo))
    (bo.session(by_ann).folder / "of_bo.model").write_text("in use in that session")
    ann.reassign(by_bo, bo)
    bo.reassign(by_ann, ann)
    delete_player(bo)
    assert mentions(home, "of_bo", '"optimal":777') == []
    assert [each.session for each in ann.sessions()] == [by_ann]


@pytest.mark.parametrize("how", ["deleted", "erased from a study"])
def test_a_pooled_model_goes_with_every_copy_and_the_others_keep_their_own(home, how):
    person = enrol(create_study("Pilot", load_protocol("adaptive-vs-fixed"), None), "A", "older", "today")
    players = [person.player, add_player("B"), add_player("C")]
    for seed, player in enumerate(players):
        run_plan(training_plan(TrainingOptions(runs=3, seconds=6)), player, eeg="simulated", seed=seed)
    assert pool_players(players).stored
    play(newcomer := add_player("D"), eeg="simulated", minutes=0.05)
    assert list(newcomer.folder.rglob("*.model"))
    assert list(play(players[1], eeg="simulated", minutes=0.05).folder.glob("*.model"))
    kept = contents(players[1].folder)
    real = play(add_player("E"), eeg=f"replay:{STORED / 'eeg.csv'}", minutes=0.05).folder
    copy = Path(shutil.copy(next(newcomer.folder.rglob("*.model")), real))
    delete_player(players[0]) if how == "deleted" else erase(person)
    assert copy.is_file()  # that session's headset was not the simulated one
    assert site_models().cards() == [*(home / "site").rglob("*.model"), *newcomer.folder.rglob("*.model")] == []
    assert contents(players[1].folder) == kept


def test_a_player_who_is_playing_is_not_deleted():
    ann = add_player("Ann")
    with (
        stepped_rig() as rig,
        Session(play_plan(ann, PlayOptions()), ann, rig),
        pytest.raises(GameError, match="is playing"),
    ):
        delete_player(ann)
    assert len(ann.sessions()) == 1


def test_a_refused_deletion_has_erased_nothing(home):
    ann = add_player("Ann")
    enrol(create_study("Pilot", load_protocol("adaptive-vs-fixed"), None), "Ann", "older", "today", existing=True)
    before = contents(home / "studies")
    with stepped_rig() as rig, Session(play_plan(ann, PlayOptions()), ann, rig), pytest.raises(GameError):
        delete_player(ann)
    assert contents(home / "studies") == before


@pytest.mark.parametrize("how", ["their own", "in an excluded session", "under another player's name"])
def test_the_sites_model_of_their_headset_goes_however_theirs_was_trained(home, how):
    ann, bo, site = add_player("Ann"), add_player("Bo"), Player(home / "site")
    trainee = bo if how == "under another player's name" else ann
    write_model(trainee, "own", True, session := write_session(trainee))
    if how == "in an excluded session":
        ann.exclude(session)
    trainee.reassign(session, ann)
    site.folder.mkdir()
    write_model(site, "pooled", True)
    write_model(site, "other", True, device="emotiv")
    copy_as(site.models.folder / "pooled.model")
    delete_player(ann)
    assert [card.id for card in site_models().cards()] == [path.stem for path in site.models.folder.iterdir()]
    assert [card.id for card in site_models().cards()] == ["other"]


def test_a_session_that_they_gave_away_keeps_its_new_owners_model_but_not_theirs(home):
    ann, bo = add_player("Ann"), add_player("Bo")
    session = write_session(ann)
    write_model(bo, "of_bo", True, session)
    for name in ("of_ann", "of_bo"):
        (ann.session(session).folder / f"{name}.model").write_text(name)
    copy = shutil.copytree(ann.session(session).folder, home / "left by a sync program")
    ann.reassign(session, bo)
    copy.rename(ann.folder / "sessions" / session)
    delete_player(ann)
    assert [path.name for path in bo.session(session).folder.glob("*.model")] == ["of_bo.model"]
    assert [card.id for card in bo.models.cards()] == ["of_bo"]


def test_no_cache_or_stale_spare_of_another_player_keeps_their_results(home):
    ann, bo = add_player("Ann"), add_player("Bo")
    by_bo = write_session(ann, started="2026-03-02T11:22:33")
    ann.sessions()
    ann.set_calibration("plane", "standard", Calibration(1, 777, 999, session=by_bo))
    stale = (spare := ann.folder / "calibration-plane-standard.spare").read_bytes()
    ann.set_calibration("plane", "standard", Calibration(1, 4, 8))
    spare.write_bytes(stale)  # as a kill between the two files leaves it
    ann.reassign(by_bo, bo)
    delete_player(bo)
    assert not (ann.folder / "index.cache").exists()
    assert mentions(home, '"optimal":777') == []


def test_what_waited_for_room_does_not_bring_a_deleted_player_back(home, monkeypatch):
    monkeypatch.setattr("game.store.io.backlog._attempt", lambda write: OSError(28, "No space left on device"))
    with waiting_for_room():
        ann = add_player("Ann")
    delete_player(ann)
    assert all_players() == []


def test_erasing_sessions_takes_their_copies_and_what_was_learned_in_them(home):
    ann = add_player("Ann")
    kept, erased = write_session(ann), write_session(ann)
    ann.set_calibration("plane", "standard", Calibration(1, 777, 999, session=erased))
    ann.sessions()
    for path in (ann.session(erased).folder, ann.folder / "sessions", ann.folder / "index.cache", ann.folder):
        copy_as(path)
    ann.erase_sessions({erased})
    assert mentions(home, erased) == list(home.rglob("index*")) == []
    assert [each.session for each in ann.sessions()] == [kept]
