"""A session goes on from the last, but nothing learned with a stand-in reaches real play."""

from statistics import median_low

import pytest
from msgspec.structs import replace

import bci
from game.rules.ladder import load_ladder
from game.session.plans.calibration import CalibrationOptions, calibration_plan, unfinished_rows
from game.session.session import Session
from game.store.players.roster import add_player, require_player
from game.store.players.settings import Calibration, ControllerState, Prescription
from tests.support.sessions import BOT, first_game, play, play_by_hand, run_plan, stepped_rig

PLANE = ("plane", "standard")
BRIEF = {"minutes": 0.01}


@pytest.fixture
def player():
    player = add_player("Ann")
    player.set_calibration(*PLANE, Calibration(1, 6, 10))
    return player


def start(session):
    settings = first_game(session)
    return settings.level, settings.control.state


def test_play_starts_at_the_optimal_level_and_then_just_under_where_it_settled(player):
    first = play_by_hand(player, skill=10)
    settled = median_low([6, *first.summary.levels[:-1]])
    level, state = start(play_by_hand(player, **BRIEF))
    assert start(first) == (6, None) and level == settled - 1 and state
    assert start(play_by_hand(player, mode="fixed", **BRIEF)) == (6, None)
    player.prescription = Prescription(highest=2)
    assert start(play_by_hand(player, **BRIEF))[0] == 2


def test_a_new_override_a_new_calibration_and_an_exclusion_outrank_the_settled_level(player):
    played = play_by_hand(player, skill=10, level=12)
    player.set_calibration(*PLANE, Calibration(1, 6, 10, override=3))
    assert start(play_by_hand(player, **BRIEF))[0] == 3
    player.set_calibration(*PLANE, Calibration(1, 2, 6, session=player.sessions()[-1].session))
    assert start(play_by_hand(player, **BRIEF))[0] == 2
    player.set_calibration(*PLANE, Calibration(1, 6, 10))
    assert start(play_by_hand(player, **BRIEF))[0] > 6
    player.exclude(played.folder.name)
    assert start(play_by_hand(player, **BRIEF)) == (6, None)


def test_a_bot_learns_from_its_own_sessions_and_leaves_the_players_alone(player):
    play_by_hand(player, skill=2, level=2)
    own = start(play_by_hand(player, **BRIEF))
    assert start(play(player, skill=12, level=12, minutes=1))[1] == own[1]
    level, state = start(play(player, **BRIEF))
    assert level > 8 and state != own[1]
    assert start(play_by_hand(player, **BRIEF)) == own


@pytest.mark.parametrize("source", ["simulated", "replay"])
def test_play_with_simulated_or_replayed_eeg_reaches_no_play_without_it(player, source):
    eeg = "simulated" if source == "simulated" else "replay:tests/stored/1/eeg.csv"
    play_by_hand(player, eeg=eeg, skill=12, level=12)
    assert start(play_by_hand(player, **BRIEF)) == start(play(player, **BRIEF)) == (6, None)
    assert start(play_by_hand(player, eeg=eeg, **BRIEF))[0] > 8


def released_state(player, session):
    """Store a state as the first release did: under the one name, and without its stand-ins."""
    flow = bci.make_controller("flow")
    flow.update(bci.Observation(12, 10, 9, 1))
    for path in [*player.folder.glob("controller_*"), *player.folder.glob("settled*")]:
        path.unlink()
    player.set_controller_state("flow", *PLANE, ControllerState(session.folder.name, flow.state()))
    return flow.state()


def test_a_released_state_counts_only_if_every_session_behind_it_was_real(player):
    state = released_state(player, play_by_hand(player, skill=12, level=12))
    level, taken_up = start(play_by_hand(player, **BRIEF))
    assert level > 8 and taken_up == state
    play_by_hand(player, eeg="simulated", **BRIEF)
    released_state(player, play_by_hand(player, skill=12, level=12))  # The release had passed the simulation on.
    assert start(play_by_hand(player, **BRIEF)) == (6, None)


def test_a_bots_calibration_serves_only_bots_and_replaces_nothing(player):
    ladder = load_ladder(*PLANE)
    found = run_plan(calibration_plan(ladder, CalibrationOptions(5)), player, skill=1).result
    assert player.calibration(*PLANE).optimal == 6 != found.optimal == player.calibration(*PLANE, BOT).optimal
    player.set_calibration(*PLANE, found)  # The first release stored it like this.
    assert player.calibration(*PLANE) is None
    player.set_calibration(*PLANE, replace(found, override=3))
    assert (player.calibration(*PLANE).start, player.calibration(*PLANE).levels) == (3, [])


def test_a_person_does_not_resume_a_bots_calibration(player):
    ladder = load_ladder(*PLANE)
    with stepped_rig() as rig, Session(calibration_plan(ladder, CalibrationOptions(1)), player, rig) as session:
        for _ in range(70):
            session.tick()
    assert len(unfinished_rows(player, ladder, 1, BOT)) == 1 and unfinished_rows(player, ladder, 1) == []


def test_what_was_kept_apart_stays_apart_in_a_packed_file(player, cli, tmp_path, monkeypatch):
    play(player, skill=12, level=12, minutes=1)
    cli("pack", "--player", "Ann", "--out", tmp_path / "ann.barnstorm")
    monkeypatch.setenv("BARNSTORM_HOME", str(tmp_path / "elsewhere"))
    cli("unpack", tmp_path / "ann.barnstorm")
    there = require_player("Ann")
    assert start(play_by_hand(there, **BRIEF)) == (6, None) and start(play(there, **BRIEF))[0] > 8
