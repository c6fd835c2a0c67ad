"""With a PIN, the therapist's area locks when it is left, and no secret is read aloud."""

import time

import pytest

from game.screens.player.files import choose_destination
from game.screens.player.home import Home
from game.screens.player.running import run_session
from game.screens.session.screen import SessionScreen
from game.screens.therapist.caseload import CaseloadPage
from game.screens.therapist.pin_pad import PinPad
from game.screens.therapist.player import PlayerPage
from game.session.plans.play import PlayOptions, play_plan
from game.store.computer import set_computer_site
from game.store.pin import TooManyTries, is_pin, set_pin
from game.store.players.roster import add_player, require_player
from game.ui.sequence import SceneSequence
from tests.support.clinic import two_computers


@pytest.fixture
def ui(monkeypatch, tmp_path):
    """The window shows Annabel's page, at a clinic whose PIN is 2580."""
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    monkeypatch.setattr("game.store.pin._COST", 2)
    with two_computers(monkeypatch, tmp_path) as switch_on:
        switch_on("clinic")
        set_computer_site("clinic")
        set_pin("2580")
        add_player("Annabel")
        ui = switch_on("clinic")
        ui.press("For the therapist")
        enter(ui, "2580")
        ui.press("Annabel")
        yield ui


def enter(ui, text):
    ui.type(text)
    ui.press("Done")


def test_the_pin_is_asked_for_when_a_player_turns_back_from_play_now(ui):
    ui.press("Play now")
    for _ in range(8):
        if not isinstance(ui.page, PinPad | PlayerPage):
            ui.send("back")
    assert isinstance(ui.page, PinPad) and "Annabel" not in ui.text
    ui.press("Back")
    assert [type(scene) for scene in ui.app.scenes] == [Home]


def test_the_pin_is_asked_for_after_any_session(ui):
    player = require_player("Annabel")
    ui.show(SceneSequence(run_session(lambda: play_plan(player, PlayOptions(mode="performance")), player)))
    ui.wait()
    assert isinstance(ui.scene, SessionScreen)
    ui.scene.close()
    ui.wait()
    assert isinstance(ui.page, PinPad)


def test_an_idle_area_locks_and_the_pin_leads_back_to_the_same_page(ui):
    page = ui.page
    for _ in range(2):
        ui.wait(280, step=20)
        ui.send("down")
        assert ui.page is page
    ui.wait(320, step=20)
    assert isinstance(ui.page, PinPad) and "Annabel" not in ui.text
    enter(ui, "2580")
    assert ui.page is page


def test_a_question_that_was_left_open_does_not_lead_back_in(ui):
    ui.press("Rename")
    ui.wait(320, step=20)
    ui.press("Cancel")
    assert isinstance(ui.page, PinPad)


def test_without_a_pin_the_area_never_locks(ui):
    set_pin(None)
    ui.wait(320, step=20)
    ui.press("Back")
    assert isinstance(ui.page, CaseloadPage)


@pytest.mark.parametrize("clock_change", [61, -3600])
def test_five_wrong_pins_bring_a_wait_that_a_clock_set_back_cannot_prolong(ui, monkeypatch, clock_change):
    ui.wait(320, step=20)
    assert not any(is_pin("0000") for _ in range(5))
    enter(ui, "2580")
    assert "Wait a minute" in ui.text
    later = time.time() + clock_change
    monkeypatch.setattr("time.time", lambda: later)
    assert not is_pin("0000")
    with pytest.raises(TooManyTries):
        is_pin("2580")
    later += 61
    enter(ui, "2580")
    assert isinstance(ui.page, PlayerPage)
    assert not is_pin("0000") and is_pin("2580")


def heard_after(ui, keys):
    """Press keys on the screen with Read aloud on, ask for the page again, and return all that was said."""
    ui.app.narrator.enabled = True
    ui.wait()
    for key in keys:
        ui.press(key)
    ui.app.narrator.repeat(ui.page.narration())
    ui.wait()
    return set(ui.voice.said)


def test_read_aloud_says_no_digit_of_a_pin(ui):
    ui.wait(320, step=20)
    heard = " ".join(heard_after(ui, "2580"))
    assert "Enter the PIN" in heard and not any(map(str.isdecimal, heard))


def test_read_aloud_says_no_letter_of_a_passphrase(ui):
    ui.show(SceneSequence(choose_destination()))
    ui.page.lock = True
    ui.press("Stick")
    heard = heard_after(ui, "Zqx")
    assert ui.page.value == "Zqx" and heard
    assert {text.replace(ui.page.title, "").strip(" .") for text in heard} == {""}
