"""High contrast, the large pointer and the good side are set in Comfort, and are kept."""

import pytest

from game.screens.player.comfort import ComfortPage, comfort_of
from game.store.players.roster import add_player
from game.store.players.settings import Comfort
from game.ui.appearance import changed
from game.ui.dialogs import Question
from tests.support.driver import Driver
from tests.support.pilot import calibrated_player
from tests.support.sessions import play


@pytest.mark.parametrize("named", [False, True])
def test_each_setting_shows_at_once_and_is_kept(named):
    player = add_player("Ada") if named else None
    ui = Driver(ComfortPage(player), device="keys")
    for name in ("High contrast: On", "Large pointer: On", "Side I see best: Right"):
        ui.press(name)
    ui.app.step()
    surface, kept = ui.app.window.surface, comfort_of(player)
    assert (kept.high_contrast, kept.large_pointer, kept.good_side) == (True, True, "right")
    assert surface.get_at((5, 5))[:3] == (0, 0, 0)
    assert ui.app.window.large_pointer
    assert ui.page.card.rect.left > surface.width / 4


@pytest.mark.parametrize(("side", "towards_other"), [("left", "right"), ("right", "left")])
def test_the_main_button_is_on_the_good_side_and_arrows_move_as_they_look(side, towards_other):
    with changed(good_side=side):
        ui = Driver(Question("Go?", "", {"yes": "Yes", "no": "No"}), device="keys")
        main = ui.page.focused
        ui.send(towards_other)
        other = ui.page.focused
    assert (main.name, other.name) == ("Yes", "No")
    assert (main.rect.left < other.rect.left) == (side == "left")
    assert (main.rect.right < 640) if side == "left" else (main.rect.left > 640)


def test_a_session_records_the_good_side_which_a_flight_cannot_change():
    player = calibrated_player("Ada", minutes=0.05)
    player.comfort = Comfort(good_side="right")
    assert play(player, minutes=0.05).header.comfort["good_side"] == "right"
    assert "Side I see best" not in Driver(ComfortPage(player, in_flight=True)).text
