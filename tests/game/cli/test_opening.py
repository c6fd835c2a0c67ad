"""A file that is given to the program, as by a double-click, opens in the window."""

import pytest

from game.screens.player.home import Home
from game.screens.therapist.gate import NUMBERS
from game.store.computer import set_computer_site
from game.store.exchange import pack
from game.store.players.roster import add_player, all_players
from tests.support.driver import Driver


@pytest.fixture
def packed(tmp_path, monkeypatch):
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("BARNSTORM_HOME", str(tmp_path / "elsewhere"))
        return pack(add_player("Zoë"), tmp_path / "Zoë & me.barnstorm").file


@pytest.fixture
def launch(cli, monkeypatch):
    def run(*arguments):
        ui = Driver()
        monkeypatch.setattr("game.screens.app.Window", lambda: ui.app.window)
        monkeypatch.setattr("game.screens.app.App", lambda _: ui.app)
        with monkeypatch.context() as patch:
            patch.setattr(type(ui.app), "run", lambda _: None)
            patch.setattr(type(ui.app.window), "close", lambda _: None)
            cli(*arguments)
        ui.wait()
        return ui

    return run


@pytest.mark.parametrize("command", [["open"], []])
def test_a_packed_player_is_taken_in_and_greeted(launch, packed, command):
    ui = launch(*command, packed)
    ui.press("OK")
    assert isinstance(ui.page, Home) and "Zoë" in ui.text


def test_at_a_clinic_nothing_is_opened_or_shown_before_the_gate(launch, packed):
    set_computer_site("clinic")
    ui = launch(packed)
    assert all_players() == [] and "Zoë" not in ui.text
    for number in NUMBERS:
        ui.press(number)
    ui.wait()
    assert [player.name for player in all_players()] == ["Zoë"]


@pytest.mark.parametrize("content", [None, b"not a player"])
def test_a_missing_or_foreign_file_is_explained_in_the_window_and_home_follows(launch, tmp_path, content):
    if content:
        (tmp_path / "letter.barnstorm").write_bytes(content)
    ui = launch(tmp_path / "letter.barnstorm")
    assert "letter.barnstorm" in ui.text
    ui.press("OK")
    assert isinstance(ui.page, Home)


def test_a_misspelt_command_is_not_taken_for_a_file(cli):
    assert "No such command" in cli("plya", status=2).stderr
