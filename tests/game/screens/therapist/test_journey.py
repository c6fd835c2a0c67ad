"""The therapist's journey by real input events, from the clinic to the player's home and back."""

from datetime import date

import pytest

from game.screens.player.home import Home
from game.store.players.logbook import read_logbook
from game.store.players.roster import all_players
from game.store.players.settings import Prescription
from tests.support.clinic import CLINIC_WAY_IN, FIRST_WAY_IN, go, two_computers
from tests.support.pilot import SLOW_AND_TREMBLING, Pilot


@pytest.fixture
def computers(monkeypatch, tmp_path):
    with two_computers(monkeypatch, tmp_path) as switch_on:
        yield switch_on


def test_a_slow_trembling_player_is_set_up_plays_at_home_and_is_reviewed(computers, tmp_path, monkeypatch):
    ui = computers("clinic")
    go(ui, *FIRST_WAY_IN, "Add a player")
    ui.type("Zoë <b>")
    go(ui, "Done", "Game: Stunt plane", "Steady the hand: A lot", "On to the practice", "Start")
    Pilot(ui, SLOW_AND_TREMBLING).fly()
    go(ui, "Start")
    Pilot(ui, SLOW_AND_TREMBLING).fly()
    if "Keep this pace" in ui.names:
        go(ui, "Keep this pace")
    go(ui, "Done")
    (player,) = all_players()
    found = player.calibration("plane", "standard")
    assert f"optimal {found.optimal}" in ui.text
    assert "was shortened" in ui.text
    go(ui, "The table")
    assert "1 {0.tc} {0.tm} {0.oh}".format(found.levels[0]) in ui.text
    go(ui, "Done", "Starting level: more", "Prescribe")
    for name in ("Days a week: more", *["Minutes a day: less"] * 4, "Highest level: less"):
        ui.press(name)
    go(ui, "Save")
    assert ui.now < 7 * 60
    prescribed = Prescription(
        minutes=2, days_a_week=4, highest=13, since=str(date.today()), start=date.today(), revision=1
    )
    assert player.prescription == prescribed
    go(ui, "Save to a file", "Choose where", "Stick", "OK")

    ui = computers("home", device="touch")
    go(ui, "Open a file", "Stick", "Barnstorm Zoë")
    assert "Zoë <b> is now on this computer" in ui.text
    go(ui, "OK")
    assert "Stunt plane · 2 minutes" in ui.text
    ui.press("Play")
    assert "From now on: Stunt plane, 2 min on 4 days a week." in ui.text
    go(ui, "OK")
    assert (ui.page.block.level, ui.page.block.setup.assists.smoothing) == (found.optimal + 1, 2)
    Pilot(ui, SLOW_AND_TREMBLING).fly()
    go(ui, "Done")
    if "Keep this pace" in ui.names:
        go(ui, "Keep this pace")
    go(ui, "Save for my therapist", "Stick", "OK")
    assert isinstance(ui.page, Home)

    ui = computers("clinic", device="keys")
    go(ui, *CLINIC_WAY_IN)
    assert "Not yet" in ui.text
    go(ui, "Open a file", "Stick", "(2).barnstorm")
    assert "1 session was added" in ui.text
    go(ui, "OK")
    assert "Zoë <b> No flags Today 2 / " in ui.text
    assert [flight.seconds for flight in read_logbook(player).flights] == [120]
    assert player.prescription == prescribed
    shown = []
    monkeypatch.setattr("webbrowser.open", lambda address: shown.append(address) or True)
    go(ui, "Zoë", "Report", "Stick", "Add every session to it", "Open it")
    (report,) = (tmp_path / "stick").glob("*.html")
    assert shown == [report.as_uri()]
    assert all(part in report.read_text(encoding="utf-8") for part in ("Zoë &lt;b&gt;", 'id="session-1"'))
