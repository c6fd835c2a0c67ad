"""The player's journey from the home screen, by real input events. Every screen on the way is audited."""

import tempfile
from pathlib import Path

import pygame
import pytest

from game.rules.base import BotTraits
from game.screens.journey.words import stop_name
from game.screens.player.home import Home
from game.store.computer import remember
from game.store.players.logbook import read_logbook
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Comfort, OwnPlan, Prescription
from game.ui.theme import TEXT_SCALES
from tests.support.audit import audit
from tests.support.driver import Driver, post
from tests.support.pilot import SLOW_AND_TREMBLING, Pilot, calibrated_player, share_clock


@pytest.fixture
def open_home(monkeypatch):
    drivers = []

    def opened(device="mouse"):
        drivers.append(ui := Driver(Home(), device=device))
        share_clock(monkeypatch, ui)
        return ui

    yield opened
    for ui in drivers:
        ui.app.quit()


def go(ui, *names):
    for name in names:
        audit(ui)
        ui.press(name)


def test_a_slow_trembling_newcomer_gets_from_nothing_to_the_logbook(open_home):
    ui = open_home()
    pilot = Pilot(ui, SLOW_AND_TREMBLING)
    go(ui, "Play", "A", "d", "a", "Done")
    (player,) = all_players()
    player.own_plan = OwnPlan(minutes=5)
    go(ui, "Yes, it is", "Yes, I hear it", "Start")
    pilot.fly(5)
    audit(ui)
    pilot.fly()
    go(ui, "Yes, steady it", "Play now")
    pilot.fly()
    assert "Leg 1 of 3" in ui.text
    go(ui, "Fly on")
    assert "Something new: Special delivery" in ui.text
    for name in ("Start", "Start", "Fly on"):
        go(ui, name)
        pilot.fly()

    practice, flight = player.sessions()
    assert (practice.purpose, flight.game) == ("practice", "today")
    assert (flight.complete, flight.seconds, flight.devices) == (True, 300, ["mouse"])
    assert 0.6 < flight.success < 0.95
    results = ui.text
    assert f"Well flown, Ada {flight.collected} points" in results
    assert not any(word in results.lower() for word in ("miss", "level", "engagement"))
    go(ui, "Open the postcard")
    assert ui.page.title == stop_name(0)
    go(ui, "Done")
    assert "You have flown today. 1 of 3 days this week." in ui.text
    go(ui, "Logbook")
    assert "1 day flown 5 minutes 1 stop reached" in ui.text
    go(ui, "Calendar", "Bests", "Progress")
    assert "no clear rise" in ui.text
    go(ui, "The mail route", "Postcards")
    assert (stop_name(0) in ui.text, stop_name(1) in ui.text) == (True, False)
    go(ui, "Done", "Back", "Done", "Close", "Yes, close")
    assert ui.scene is None


@pytest.mark.parametrize(
    ("device", "game"),
    [("touch", "plane"), ("keys", "plane"), ("controller", "plane"), ("mouse", "grab"), ("touch", "blocks")],
)
def test_one_press_starts_what_was_prescribed_and_one_device_plays_it(open_home, device, game):
    player = calibrated_player("Ada", game=game, minutes=0.5, days_a_week=1, since="2020-01-01")
    ui = open_home(device)
    ui.press("Play")
    Pilot(ui).fly()
    (flight,) = player.sessions()
    assert (flight.game, flight.seconds, flight.devices) == (game, 30, [device])
    assert flight.collected > flight.missed
    assert "your plan is complete" in ui.text
    go(ui, "Done")
    assert isinstance(ui.page, Home)


def test_the_gentler_ladder_is_offered_when_level_one_is_too_much_for_a_fixed_speed(open_home):
    player = add_player("Ada")
    player.prescription = Prescription(mode="fixed")
    ui = open_home()
    go(ui, "Play", "Yes, it is", "Yes, I hear it", "Start")
    Pilot(ui).fly()
    ui.press("Start")
    Pilot(ui, BotTraits(skill=0.3, tremor=40, slowness=4)).fly()
    go(ui, "Use the gentler pace")
    assert "find your pace" in ui.text  # and no second practice
    assert player.chosen_game() == ("plane", "gentle")


def test_a_calibration_that_was_left_goes_on_where_it_stopped(open_home):
    add_player("Ada").prescription = Prescription(mode="fixed")
    ui = open_home()
    go(ui, "Play", "Yes, it is", "Yes, I hear it")
    for seconds in (600, 40):
        ui.press("Start")
        Pilot(ui).fly(seconds)
    go(ui, "Pause", "Finish for now", "Yes, finish", "Play", "Start")
    assert ui.page.block.level == 2


def test_a_shared_computer_asks_who_is_playing_and_shows_nobody_else(open_home):
    calibrated_player("Ada").comfort = Comfort(text_scale=2)
    calibrated_player("王芳 <b>{name}</b> " + "W" * 80)
    ui = open_home("controller")
    assert "Who is playing?" in ui.text
    assert "Play" not in ui.names
    go(ui, "Ada")
    assert (ui.app.text_scale, "王芳" in ui.text) == (2, False)
    go(ui, "Change player", "王芳", "Logbook", "Done")
    assert (ui.app.text_scale, "Ada" in ui.text) == (1, False)


def test_a_name_that_is_taken_is_explained_and_kept_for_mending(open_home):
    add_player("Ada")
    ui = open_home()
    go(ui, "More", "Add a player")
    ui.type("ada")
    ui.press("Done")
    assert "already" in ui.text
    go(ui, "OK")
    ui.type(" B")
    ui.press("Done")
    assert "Hello, ada B" in ui.text


def test_a_guest_flight_leaves_nothing_behind(open_home, home, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    ui = open_home()
    go(ui, "Fly as a guest", "Start")
    Pilot(ui).fly()
    go(ui, "Start")
    Pilot(ui).fly(20)
    ui.send("back")
    go(ui, "Finish for now", "Yes, finish")
    assert "nothing is kept" in ui.text
    go(ui, "Done")
    assert [*tmp_path.iterdir(), *home.iterdir()] == []


def test_closing_the_window_in_flight_keeps_the_minutes(open_home):
    player = calibrated_player("Ada")
    ui = open_home()
    ui.press("Play")
    Pilot(ui).fly(13)
    post(pygame.QUIT)
    ui.wait()
    assert ui.scene is None
    assert read_logbook(player).minutes == pytest.approx(10 / 60, abs=0.02)
    assert player.sessions()[0].ending == "stopped"


def test_comfort_is_kept_and_its_assists_are_logged(open_home):
    player = calibrated_player("Ada", minutes=0.05)
    ui = open_home("keys")
    ui.press("Comfort")
    for name in ("Text size: more",) * 3 + ("Sound: less", "Less motion: On", "A lot", "Colour-blind help: On"):
        ui.press(name)
    assert player.comfort == Comfort(2.0, True, 0.6, 2, True, music_volume=0.7)
    go(ui, "Done", "Play")
    Pilot(ui).fly()
    assert player.sessions()[0].assists == {"smoothing": 2, "colour_safe": True, "fast_drop": False}


def test_a_player_chooses_a_game_until_one_is_prescribed(open_home):
    player = add_player("Ada")
    ui = open_home()
    go(ui, "More", "Game and pace", "Cargo Hold", "Gentler", "Done", "Back")
    assert player.chosen_game() == ("blocks", "gentle")
    player.prescription = Prescription(game="grab", since="2020-01-01")
    assert player.chosen_game() == ("grab", "standard")
    go(ui, "More", "Game and pace")
    assert "Cargo Hold" not in ui.names


def test_home_reads_no_sessions(open_home, monkeypatch):
    calibrated_player("Ada").choose_game("grab", "standard")
    monkeypatch.setattr("game.store.players.player.Player.session_copies", None)
    assert "Grab-Drag-Drop · 10 minutes" in open_home().text


def test_a_damaged_prescription_is_explained_and_home_still_works(open_home):
    for path in calibrated_player("Ada").folder.glob("prescription.*"):
        path.write_text("{", encoding="utf-8")
    ui = open_home()
    assert "damaged" in ui.text
    go(ui, "More", "Back")


def test_a_full_disk_at_the_start_of_a_flight_is_a_message(open_home, monkeypatch):
    calibrated_player("Ada")
    ui = open_home()

    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "mkdir", full)
    ui.press("Play")
    ui.wait(4)
    assert "space" in ui.text or "disk may be full" in ui.text


@pytest.mark.parametrize(
    ("source", "presses"),
    [
        ("simulated", ["Play without it"]),
        ("simulated", ["It is on", "Play without"]),
        ("simulated", ["It is on", "Continue", "Play without it"]),
        ("replay:gone.edf", ["It is on", "Play without it"]),
    ],
)
def test_playing_without_the_headset_is_offered_at_every_step(open_home, source, presses):
    player = calibrated_player("Ada", minutes=0.05)
    remember("headset", source)
    ui = open_home()
    go(ui, "Play", *presses)
    Pilot(ui).fly()
    assert [(flight.complete, flight.eeg) for flight in player.sessions()] == [(True, None)]


def test_a_headset_is_fitted_taught_and_rested_and_then_helps_to_steer(open_home):
    player = calibrated_player("Ada", minutes=1)
    remember("headset", "simulated")
    ui = open_home()
    go(ui, "Play", "It is on")
    ui.wait(3)
    go(ui, "Continue", "Start")
    for _ in ("search", "fixation"):
        Pilot(ui).fly(1)
        go(ui, "Start")
        audit(ui)
        Pilot(ui).fly()
    assert "The headset is ready" in ui.text
    go(ui, "Done")
    Pilot(ui).fly()
    assert "This is a rest" in ui.text
    go(ui, "Start")
    Pilot(ui).fly()
    flight = player.sessions()[-1]
    assert (flight.complete, flight.eeg.trusted, flight.eeg.simulated) == (True, True, True)
    assert flight.eeg.mean_engagement is not None
    assert "%" not in ui.text

    go(ui, "Done", "Play", "It is on")
    ui.wait(2)
    ui.press("Continue")  # and no second training
    Pilot(ui).fly()
    go(ui, "Play without the headset")
    assert (ui.scene.session.block.kind, ui.scene.session.rig.headset) == ("game", None)


@pytest.mark.parametrize("scale", TEXT_SCALES)
def test_home_shows_everything_at_once_on_a_shared_computer(scale):
    add_player("Bo")
    add_player("Margaret").comfort = Comfort(text_scale=scale)
    ui = Driver(Home())
    ui.press("Margaret")
    assert (ui.app.text_scale, ui.page.card.screenfuls) == (scale, 1)
    assert {"Play", "Logbook", "Save for my therapist", "Change player"} <= set(ui.names)
