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
from game.store.players.models import site_models
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Calibration
from game.store.studies.enrolling import enrol
from game.store.studies.erasure import erase
from game.study.creation import create_study
from game.study.loading import load_protocol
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
