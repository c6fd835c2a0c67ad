"""On a disk that takes nothing, a newcomer still plays, and no screen claims that it is being kept."""

import pytest

from game.screens.player.home import Home
from game.store.io.backlog import discard_waiting, wait_until_written
from game.store.players.roster import all_players
from tests.support.audit import audit
from tests.support.clinic import go
from tests.support.disks import read_only
from tests.support.driver import Driver
from tests.support.pilot import Pilot, calibrated_player, share_clock


@pytest.fixture
def ui(monkeypatch, home):
    driver = Driver(Home())
    share_clock(monkeypatch, driver)
    yield driver
    driver.app.quit()
    discard_waiting(home)


def test_a_newcomer_gets_into_the_practice(ui, home):
    with read_only(home):
        go(ui, "Play", "A", "Done", "Yes, it is", "Yes, I hear it", "Start")
        Pilot(ui).fly(1)
        assert ui.scene.session.trouble
        assert [player.name for player in all_players()] == ["A"]
    assert list(home.iterdir()) == []


def test_the_results_home_and_closing_all_say_so_until_it_is_saved(ui, home):
    player = calibrated_player("Ada", minutes=0.05)
    ui.page.enter()
    with read_only(home):
        go(ui, "Play")
        Pilot(ui).fly()
        assert "not saved yet" in ui.text
        go(ui, "Done")
        assert "not being kept" in ui.text
        go(ui, "Close")
        assert "will be lost" in ui.text
        audit(ui)
    assert wait_until_written(home) is None
    go(ui, "Cancel", "Close")
    assert "Everything is saved" in ui.text
    assert [each.complete for each in player.sessions()] == [True]
