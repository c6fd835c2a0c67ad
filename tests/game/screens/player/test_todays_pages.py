"""The player's own plan, the help after a flight without success, and the choice of kinds, by real input events."""

from datetime import date

import pytest

from game.screens.player.week import today_line, week_line
from game.screens.therapist.prescription import PrescriptionPage, prescription_text
from game.session.plans.play import PlayOptions
from game.session.plans.today import today_plan
from game.store.players.roster import add_player
from game.store.players.settings import OwnPlan
from tests.support.clinic import go, two_computers
from tests.support.pilot import Pilot, calibrated_player
from tests.support.sessions import play_by_hand


@pytest.fixture
def computers(monkeypatch, tmp_path):
    with two_computers(monkeypatch, tmp_path) as switch_on:
        yield switch_on


def test_a_player_chooses_minutes_and_days_and_saves_them_for_a_calendar(computers, tmp_path):
    ui = computers("home")
    ada = add_player("Ada")
    ui.page.enter()
    go(
        ui,
        "More",
        "My plan",
        "Minutes a day: more",
        "Monday",
        "Saturday",
        "Save for my calendar",
        "Stick",
        "OK",
        "Done",
    )
    assert ada.own_plan == OwnPlan(12, (2, 4, 5))
    assert b"RRULE:FREQ=WEEKLY;BYDAY=WE,FR,SA\r\n" in (tmp_path / "stick" / "Barnstorm.ics").read_bytes()
    go(ui, "Back")
    assert "12 minutes No flight yet today. Your plan: 3 days a week." in ui.text


def test_the_week_counts_from_monday_and_never_names_a_missed_day():
    ada, wednesday = add_player("Ada"), date(2027, 3, 3)
    days = ["2027-02-28", "2027-03-01", "2027-03-02"]
    assert (today_line(days, wednesday), week_line(days, ada, wednesday)) == (
        "No flight yet today.",
        "2 days flown this week.",
    )
    ada.own_plan = OwnPlan(weekdays=(3, 4))
    assert week_line(days, ada, wednesday) == "2 days this week: your plan is complete."


def test_a_game_with_nothing_delivered_brings_help_in_place_of_praise(computers):
    ui = computers("home")
    calibrated_player("Ada", game="grab", minutes=0.5)
    ui.page.enter()
    ui.press("Play")
    for second in range(34):  # the hand wanders, and never picks anything up
        ui.click((20 + second, 400))
        ui.wait(0.5)
        if "Done" in ui.names:
            break
    assert "Thank you for flying" in ui.text and "Well flown" not in ui.text
    go(ui, "Done")
    assert "press to pick it up" in ui.text
    go(ui, "Practise")
    assert ui.page.block.setup.options["practice"]
    Pilot(ui).fly()


def test_a_kind_in_which_next_to_nothing_succeeded_is_taught_again():
    ada = add_player("Ada")
    play_by_hand(ada, game="figures", level=14, mode="fixed", minutes=0.4, skill=0.3)
    assert ada.sessions()[0].needs_help
    session = play_by_hand(ada, today_plan(ada, PlayOptions(minutes=0.1)))
    briefings = [
        (each.settings["game"], each.settings["lesson"])
        for each in session.stored().blocks()
        if each.kind == "briefing"
    ]
    assert ("figures", "again") in briefings


def test_a_therapist_prescribes_todays_flight_and_leaves_kinds_out_but_never_all(computers):
    ui = computers("clinic")
    ui.show(PrescriptionPage(ada := add_player("Ada")))
    go(ui, "Kinds of leg")
    for name in ("Air display", "Special delivery", "Change of orders", "Follow the chart", "Hold back"):
        ui.press(name)
    go(ui, "Air display", "Done", "Save")
    assert (ada.prescription.game, ada.prescription.left_out) == ("today", ("calls", "route", "switch"))
    assert "Left out: Special delivery, Follow the chart and Change of orders." in prescription_text(ada)
