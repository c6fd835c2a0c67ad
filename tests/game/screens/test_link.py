"""Both sides of a link, worked through the window."""

import os
import threading
from functools import partial

import pytest

from game.screens.link.background import EXCHANGE
from game.screens.link.folders import FolderWork
from game.screens.player.home import Home
from game.screens.player.running import run_session
from game.screens.therapist.gate import therapist_area
from game.screens.therapist.player import PlayerPage
from game.session.plans.play import PlayOptions, play_plan
from game.store.computer import set_computer_site
from game.store.exchange.link.records import link_of
from game.store.players.course import prescribe
from game.store.players.requests import write_message
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Prescription
from game.ui.input import Action
from game.ui.sequence import SceneSequence
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.linking import World, sessions_of
from tests.support.sync_service import away, hanging
from tests.support.travelling import write_session


@pytest.fixture
def world(tmp_path, monkeypatch):
    for name in ("Stick", "Dropbox"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Stick", tmp_path / "Stick")])
    monkeypatch.setattr("game.ui.chooser.shared_places", lambda: [("Dropbox", tmp_path / "Dropbox")])
    monkeypatch.setattr("game.store.exchange.passphrases.MEMORY_BYTES", 2**16)
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    yield World(tmp_path, monkeypatch)
    finish_exchange()


def finish_exchange():
    if EXCHANGE.thread:
        EXCHANGE.thread.join()


def press(ui, *names):
    for name in names:
        finish_exchange()
        ui.wait(1.5)
        audit(ui)
        ui.press(name)
    finish_exchange()
    ui.wait(1.5)


def open_area(ui):
    set_computer_site("clinic")
    ui.show(SceneSequence(therapist_area(print)))
    ui.app.top.handle(Action("text", text="739"))
    ui.app.step(draw=False)


def test_the_therapist_invites_a_relative_joins_and_a_message_comes_home(world):
    world.at("clinic", None)
    prescribe(ann := add_player("Ann"), Prescription(highest=5))
    ui = Driver(PlayerPage(ann))
    press(ui, "Link to home", "Make an invitation", "Dropbox", "passphrase: On", "Stick")
    ui.type("blue teapot")
    press(ui, "Done", "OK")
    assert "No home has answered yet" in ui.text

    world.at("home", None)
    ui = Driver(Home())

    def open_invitation(*passphrases):
        press(ui, "Open a file", "Stick", "invitation")
        for passphrase in passphrases:
            ui.type(passphrase)
            press(ui, "Done", *["OK"] * (passphrase == "wrong"))

    open_invitation("wrong", "blue teapot")
    assert "when and how you played" in ui.text
    press(ui, "No, thank you")
    assert not all_players()
    open_invitation("blue teapot")
    press(ui, "Yes, I agree", "Use this folder", "OK")
    assert link_of(world.at("home")).folder == world.root / "Dropbox" / "Barnstorm"
    press(ui, "News about your plan", "OK")

    ui = Driver(PlayerPage(world.at("clinic")))
    press(ui, "Link to home", "Message")
    ui.type("Well done!")
    press(ui, "Done")
    assert "The newest prescription has arrived" in ui.text
    press(ui, "Back")

    world.at("home")
    ui = Driver(Home())
    press(ui, "News from your therapist")
    assert "Well done!" in ui.text
    press(ui, "OK", "Your clinic", "End the link", "Yes, end it", "Back")
    assert link_of(world.at("home")) is None
    assert "News from your therapist" not in ui.names


def test_a_change_at_home_is_shown_as_a_request_and_the_therapist_finds_and_answers_it(world):
    world.link()
    ui = Driver(PlayerPage(home := world.at("home")))
    press(ui, "Prescription", "Highest level: more", "Save")
    assert "Highest level: from 5 to 6." in ui.text
    write_session(home)
    press(ui, "OK")

    clinic = world.at("clinic")
    open_area(ui := Driver())
    ui.wait()
    assert "Asks for a change" in ui.text
    assert sessions_of(clinic) == sessions_of(home)
    press(ui, "Ann", "Link to home", "Agree")
    assert "not known to have this prescription" in ui.text
    press(ui, "Back")
    world.sync("home")
    assert home.prescription.highest == 6


def test_a_session_is_sent_when_it_ends_and_never_from_the_games_thread(world, monkeypatch):
    world.link()
    threads, scandir = set(), os.scandir

    def watched(path="."):
        threads.update([threading.current_thread()] if str(path).startswith(str(world.shared)) else [])
        return scandir(path)

    monkeypatch.setattr(os, "scandir", watched)
    ui = Driver(SceneSequence(run_session(partial(play_plan, home := world.at("home"), PlayOptions()), home)))
    ui.wait()
    ui.press("Pause")
    ui.press("Finish for now")
    ui.press("Yes")
    ui.wait(2)
    ui.app.quit()
    finish_exchange()
    assert threads
    assert threading.main_thread() not in threads
    world.sync("clinic")
    assert len(sessions_of(world.at("clinic"))) == 1


def test_the_player_is_told_when_raw_eeg_is_asked_for(world):
    world.link()
    world.at("clinic").values.set("send_eeg", True)
    write_message(world.at("clinic"), "Hello")
    world.sync("clinic")
    world.at("home")
    ui = Driver(Home())
    press(ui, "News from your therapist", "OK", "OK")
    assert "raw recordings" in ui.text


def test_the_therapist_is_told_of_a_folder_that_is_away_and_need_not_wait_for_one_that_hangs(world):
    world.link()
    world.at("clinic")
    with away(world.shared):
        open_area(ui := Driver())
        ui.wait()
        assert "cannot be found" in ui.text
    with hanging(world.shared, patience=600):
        open_area(ui := Driver())
        assert isinstance(ui.page, FolderWork)
        assert (ui.names, ui.page.thread.daemon) == (["Do not wait"], True)
        ui.app.quit()
