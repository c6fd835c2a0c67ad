"""A clinic's computer by real input events: the PIN, the caseload, a course of treatment, the record and backups."""

import shutil
from datetime import date, timedelta

import pygame
import pytest

from game.analysis.player.caseload import caseload
from game.analysis.player.progress import player_progress
from game.analysis.player.progress_text import record_note
from game.screens.player.home import Home
from game.screens.therapist.caseload import CaseloadPage
from game.screens.therapist.player import PlayerPage
from game.store.computer import set_computer_site
from game.store.pin import pin_folder, set_pin
from game.store.players.course import prescribe
from game.store.players.record import ClinicalRecord, read_notes, read_record, write_record
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Pause, Prescription
from tests.support.audit import audit, read
from tests.support.caseload import STORIES
from tests.support.clinic import CLINIC_WAY_IN, WAY_IN, go, two_computers


@pytest.fixture
def computers(monkeypatch, tmp_path):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    with two_computers(monkeypatch, tmp_path) as switch_on:
        yield switch_on


@pytest.fixture
def ui(computers):
    return computers("clinic")


def press(ui, *names):
    for name in names:
        ui.press(name)


def enter(ui, text):
    ui.type(text)
    ui.press("Done")


def test_a_clinic_shows_no_name_until_the_pin_is_given_and_the_therapist_hands_over(ui):
    add_player("Annabel")
    press(ui, *WAY_IN, "At a clinic", "Choose a PIN")
    for pin in ("2580", "2581", "2580", "2580"):
        enter(ui, pin)
    assert "can still read everything" in ui.text
    press(ui, "OK", "Leave")
    assert "Annabel" not in ui.text
    press(ui, "More")
    assert not {"Open a file", "Add a player"} & {*ui.names}
    press(ui, "For the therapist")
    enter(ui, "7390")
    assert "That is not the PIN" in ui.text
    press(ui, "2", "5", "8", "0")
    assert ui.page.narration().focus == ""
    press(ui, "Done", "Annabel", "Hand over")
    assert (ui.app.scenes, "Hello, Annabel" in ui.text) == ([ui.page], True)
    press(ui, "I have finished")
    assert "Annabel" not in ui.text


def test_a_damaged_pin_stays_shut_and_the_stated_way_leads_back_in(computers):
    computers("clinic")
    set_computer_site("clinic")
    set_pin("2580")
    for path in pin_folder().iterdir():
        path.write_text("{")
    press(ui := computers("clinic"), "For the therapist")
    enter(ui, "2580")
    assert "cannot be read" in ui.text
    press(ui, "Forgotten PIN")
    assert str(pin_folder()).replace(" ", "") in ui.text.replace(" ", "")
    press(ui, "OK", "Back")
    assert isinstance(ui.page, Home)
    shutil.rmtree(pin_folder())
    press(ui, *CLINIC_WAY_IN)
    assert isinstance(ui.page, CaseloadPage)


def test_thirty_people_take_two_headed_pages_and_can_be_searched_and_marked_as_seen(ui):
    fallen, _ = STORIES["rise and fall"]("Yusuf"), STORIES["no news"]("Xenia")
    write_record(add_player("Zoë"), ClinicalRecord("A-204"))
    for number in range(27):
        add_player(f"Ann {number}")
    ui.show(CaseloadPage())
    ui.wait()
    audit(ui)
    lines = [line.text for line in read(ui)]
    assert (ui.page.card.screenfuls, lines.count("Reason"), ui.names[0]) == (2, 2, "Yusuf")
    assert len([line for line in lines if line.startswith(("Ann", "Zoë", "Yusuf *", "Xenia *"))]) == 30
    assert "No news from home for 14 days" in ui.text
    for search in ("zoe", "a-204"):
        ui.type(search)
        assert ui.names[:2] == ["Zoë", "Leave"]
        ui.press("Show all")
    press(ui, "Seen: Yusuf")
    assert [entry.name for entry in caseload()[:2]] == ["Xenia", "Yusuf"]
    press(ui, "Yusuf")
    audit(ui)
    press(ui, "Undo", "Copy the note")
    assert (caseload()[0].name, pygame.scrap.get_text()) == ("Yusuf", record_note(player_progress(fallen)))


def test_a_course_is_given_an_end_paused_and_discharged_and_the_player_is_told(ui):
    today = date.today()
    prescribe(ann := add_player("Ann"), Prescription("today"))
    ui.page.enter()
    press(ui, "News about your plan", "OK")
    ui.show(PlayerPage(ann))
    press(ui, "Prescription", "Minutes a day: more", *["Course: more"] * 4, "Save", "Back", "News about your plan")
    assert ann.prescription.end == today + timedelta(27)
    assert "12 min on 3 days a week. Before, it was: Today's flight, 10 min" in ui.text
    press(ui, "OK")
    assert "News about your plan" not in ui.names
    ui.show(PlayerPage(ann))
    press(ui, "Course", "Pause", "First day: a day earlier", "End: On a set day", "Save")
    assert ann.prescription.pauses == (Pause(today - timedelta(1), today + timedelta(5)),)
    press(ui, "End the pause", "Discharge", "Yes, discharge")
    assert (ann.prescription.state_on(today), len(ann.prescriptions())) == ("discharged", 5)
    press(ui, "Back", "Back", "News about your plan")
    assert "Your course has come to its end" in ui.text


def test_the_record_and_notes_are_entered_and_shown(ui):
    ui.show(PlayerPage(ann := add_player("Ann")))
    press(ui, "Record", "Affected side: Left", "Year of birth")
    enter(ui, "41")
    assert "Give a year from 1900" in ui.text
    press(ui, "OK", "Cancel", "Year of birth")
    enter(ui, "1941")
    press(ui, "Back", "Notes", "Add a note")
    enter(ui, note := "Phoned her daughter. " * 9 + "End")
    press(ui, "Back")
    assert read_record(ann) == ClinicalRecord(birth_year=1941, affected_side="left")
    assert [each.text for each in read_notes(ann).values()] == [note]
    assert "Born 1941 · Left side affected" in ui.text


def test_a_backup_is_saved_and_restored_on_a_new_computer(computers):
    ui = computers("clinic")
    add_player("Ann")
    press(ui, *WAY_IN, "At a clinic", "Not now", "This computer", "Back up", "Stick", "OK")
    assert "Last saved from here" in ui.text
    press(ui := computers("new"), *WAY_IN, "At a clinic", "Not now", "This computer", "Restore a backup", "Stick")
    go(ui, "barnstorm-backup", "Cancel")
    assert all_players() == []
    press(ui, "Restore a backup", "Stick", "barnstorm-backup", "Restore it")
    assert "1 player is back: Ann." in ui.text
    press(ui, "OK", "Back", "Ann")
