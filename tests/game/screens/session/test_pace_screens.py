"""The question at a rest, slower and faster in the pause, and the offer of a rest."""

from contextlib import ExitStack

import pytest
from msgspec.structs import replace

from game.screens.session.screen import SessionScreen
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Session
from game.store.players.settings import Prescription
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.pilot import calibrated_player, share_clock


@pytest.fixture
def start(monkeypatch):
    with ExitStack() as closing:

        def started(text_scale=1, **options):
            player, ui = calibrated_player("Ada"), Driver()
            player.prescription = Prescription(lowest=2, highest=5)
            player.comfort = replace(player.comfort, text_scale=text_scale)
            share_clock(monkeypatch, ui)
            rig = closing.enter_context(Rig(RigOptions(seed=5)))
            session = closing.enter_context(Session(play_plan(player, PlayOptions(**options)), player, rig))
            ui.show(SessionScreen(session))
            return ui, session

        yield started


def rest(ui, session):
    session.end_block(complete=True)
    ui.wait(0.1)


@pytest.mark.parametrize("text_scale", [1, 2])
def test_an_answer_at_a_rest_can_be_corrected_and_slows_the_next_leg(start, text_scale):
    ui, session = start(text_scale, level=4)
    rest(ui, session)
    audit(ui)
    ui.press("Too slow")
    ui.press("Too fast")
    audit(ui)
    assert "a little slower" in ui.text and session.summary.answers == []
    ui.press("Fly on")
    assert (session.summary.answers, session.block.level) == (["fast"], 3)


def test_no_slower_pace_is_promised_at_the_lowest_level(start):
    ui, session = start(level=2)
    rest(ui, session)
    ui.press("Too fast")
    assert "already the slowest" in ui.text


def test_the_pause_says_what_came_of_each_press(start):
    ui, session = start(level=4)
    ui.press("Pause")
    audit(ui)
    for button, words, level in [
        ("Faster", "one step faster", 5),
        ("Faster", "the fastest pace", 5),
        ("Slower", "same pace as before", 4),
        ("Slower", "one step slower", 3),
        ("Slower", "2 steps slower", 2),
        ("Slower", "the slowest pace", 2),
    ]:
        ui.press(button)
        assert words in ui.text and session.block.level == level


def test_fixed_play_offers_neither(start):
    ui, session = start(level=4, mode="fixed")
    ui.press("Pause")
    assert "Slower" not in ui.text
    rest(ui, session)
    assert "Fly on" in ui.text and "Too fast" not in ui.text


def test_a_lapse_offers_a_rest_that_one_press_declines(start):
    ui, session = start(level=4)
    ui.scene.pause("lapse")
    ui.wait(0.1)
    audit(ui)
    assert "Would you like a rest?" in ui.text
    ui.press("Carry on")
    ui.wait(3.5)
    assert session.paused is None
