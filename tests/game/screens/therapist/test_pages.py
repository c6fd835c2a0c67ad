"""Each of the therapist's tasks, by real input events. Every page on the way is audited."""

import re
from datetime import date

import pytest

from game.rules.ladder import load_ladder
from game.screens.player.home import Home
from game.screens.therapist.calibration import CalibrationPage
from game.screens.therapist.caseload import CaseloadPage
from game.screens.therapist.player import PlayerPage
from game.session.plans.training import TrainingOptions
from game.store.computer import remember
from game.store.exchange import pack
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Calibration, Comfort, Prescription
from game.store.studies.enrolling import enrol
from game.study.creation import create_study
from game.study.loading import load_protocol
from tests.support.clinic import WAY_IN, go, two_computers
from tests.support.pilot import Pilot, calibrated_player
from tests.support.travelling import write_session


@pytest.fixture
def computers(monkeypatch, tmp_path):
    with two_computers(monkeypatch, tmp_path) as switch_on:
        yield switch_on


@pytest.fixture
def ui(computers):
    return computers("clinic")


def test_stray_presses_do_not_lead_in_and_a_controller_alone_does(computers):
    ui = computers("clinic", device="controller")
    for name in (*WAY_IN[:2], "7", "3", "8", "9"):
        ui.press(name)
    go(ui, "7", "7", "3", "9", "At a player's home")
    assert isinstance(ui.page, CaseloadPage)
    go(ui, "This computer", "Studies", "Back", "Pool the players", "Pool them")
    assert "3 players or more" in ui.text
    go(ui, "OK", "Back", "Leave")
    assert isinstance(ui.page, Home)


def test_someone_in_a_study_needs_no_setting_up_and_deleting_them_names_the_study(ui):
    enrol(create_study("Pilot", load_protocol("adaptive-vs-fixed"), None), "P1", "older", "today")
    ui.show(CaseloadPage())
    assert "In a study" in ui.text
    go(ui, "P1", "Delete")
    assert "erased from the study Pilot" in ui.text


def test_a_calibration_that_was_left_is_resumed_from_the_players_page(ui):
    (ann := add_player("Ann")).choose_game("plane", "standard")
    ui.show(PlayerPage(ann))
    go(ui, "Level calibration", "Run it", "Start")
    Pilot(ui).fly(32)
    for name in ("Pause", "Finish for now", "Yes, finish"):
        ui.press(name)
    assert "after 1 of 10 levels" in ui.text
    go(ui, "Back", "Resume", "Start")
    assert ui.page.block.level == 2


def test_one_switch_fixes_the_speed_and_the_panel_shows_it(ui):
    player = calibrated_player("Ann", level=5, lowest=2, highest=4)
    player.comfort = Comfort(text_scale=2)
    ui.show(PlayerPage(player))
    go(ui, "Live panel in play", "Prescription", "Speed adapts: Off")
    assert "stays at level 4" in ui.text
    go(ui, "Save", "Play now")
    assert (ui.page.block.level, ui.page.block.difficulty.setup.mode, ui.scene.panel) == (4, "fixed", True)
    ui.scene.close()
    ui.wait()
    ui.press("Done")
    assert ui.app.text_scale == 1


def test_a_prescription_changes_nothing_until_it_is_saved_and_then_outranks_the_players_own_choice(ui):
    player = calibrated_player("Ann", highest=4, since="2020-01-01")
    player.choose_game("plane", "gentle")
    ui.show(PlayerPage(player))
    assert "has changed to Gentler" in ui.text
    go(ui, "Prescription", "Game", "Cargo Hold", "Cancel")
    assert player.prescription == Prescription(highest=4, since="2020-01-01")
    go(ui, "Prescription", "Ladder: Standard", "With the EEG: Off", "Save")
    assert (player.chosen_game(), player.prescription.mode) == (("plane", "standard"), "performance")
    assert player.prescription.highest == 4


def test_a_prescription_changes_ladder_without_allowing_a_higher_speed(ui):
    player = calibrated_player("Ann", ladder="gentle", highest=6, since="2020-01-01")
    ui.show(PlayerPage(player))
    go(ui, "Prescription", "Ladder: Standard")
    ui.press(next(name for name in ui.names if name.startswith("Save")))
    speeds, highest = load_ladder("plane").speeds, player.prescription.highest
    assert speeds[highest - 1] <= load_ladder("plane", "gentle").speeds[5] < speeds[highest]


def test_the_model_is_trained_with_a_verdict_in_words(ui, monkeypatch):
    short = lambda **options: TrainingOptions(runs=3, seconds=6, **options)  # noqa: E731
    monkeypatch.setattr("game.screens.therapist.training.TrainingOptions", short)
    remember("headset", "simulated")
    player = calibrated_player("Ann", since=date.today().isoformat())
    ui.show(PlayerPage(player))
    go(ui, "Train", "Check and train", "Continue")
    while "Done" not in ui.names:
        Pilot(ui).fly()
        if "Done" not in ui.names:
            ui.press("Start")
    (card,) = player.models.cards()
    assert card.verdict in ui.text
    assert "simulated EEG" in ui.text
    rests = [block for block in player.session(card.session).blocks() if block.kind == "fixation"]
    assert [block.settings["scanning"] for block in rests] == [True] * 3
    go(ui, "Done", "Back")
    assert "Train" not in ui.names


def test_a_session_of_the_wrong_person_is_excluded_or_given_away(ui):
    ann, bo = add_player("Ann"), add_player("Bo")
    session = write_session(ann)
    ui.show(PlayerPage(ann))
    go(ui, "Sessions", "Mar 2026", "Exclude")
    assert (ann.counts(session), "Excluded" in ui.text) == (False, True)
    go(ui, "Mar 2026", "Count it again")
    assert ann.counts(session)
    go(ui, "Mar 2026", "Give to another player", "Bo", "Yes, give it")
    assert "no sessions" in ui.text
    assert [each.session for each in bo.sessions()] == [session]


def test_renaming_refuses_a_taken_name_and_deleting_asks_first(ui):
    ann, _ = add_player("An"), add_player("Ann")
    ui.show(CaseloadPage())
    go(ui, "An", "Rename", "n", "Done")
    assert "already" in ui.text
    go(ui, "OK", "a", "Done", "Delete")
    ui.send("select")
    assert ann.name == "Anna"
    go(ui, "Delete", "Delete for good")
    assert ([player.name for player in all_players()], "Anna" in ui.text) == (["Ann"], False)


def test_a_damaged_player_hides_nobody_and_a_new_prescription_mends_them(ui):
    add_player("Ann")
    for path in calibrated_player("Bo").folder.glob("prescription.*"):
        path.write_text("?")
    ui.show(CaseloadPage())
    assert re.search("Bo A file needs attention .* Ann No prescription", ui.text)
    go(ui, "Bo", "Prescription", "Save")
    assert "damaged" not in ui.text
    assert "10 min on 3 days a week" in ui.text


@pytest.mark.parametrize(("answer", "names"), [("The same person", ["Ann"]), ("Someone else", ["Ann", "Ann (2)"])])
def test_a_file_of_a_namesake_asks_whether_it_is_the_same_person(computers, tmp_path, answer, names):
    computers("home")
    pack(add_player("Ann"), tmp_path / "stick" / "ann.barnstorm")
    ui = computers("clinic")
    add_player("Ann")
    for name in ("Open a file", "Stick", "ann.barnstorm"):
        ui.press(name)
    go(ui, answer, "OK")
    assert [player.name for player in all_players()] == names


@pytest.mark.parametrize(("fitted", "warned"), [(3.5, True), (7.6, False), (None, False)])
def test_an_optimal_level_far_from_the_fitted_one_is_pointed_out(ui, fitted, warned):
    player = add_player("Ann")
    player.set_calibration("plane", "standard", Calibration(1, 9, 13, level_80=fitted))
    ui.show(CalibrationPage(player))
    assert ("far from the fitted" in ui.text) == warned
