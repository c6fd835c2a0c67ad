"""A player chooses a language and types their name, and the therapist and the study keep theirs."""

import re

import pygame
import pytest

from game.rules.journey import route
from game.screens.journey.postcard import postcard
from game.screens.journey.words import stop_name
from game.screens.player.comfort import ComfortPage, change_comfort
from game.screens.player.home import Home
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Comfort
from game.store.sessions.layout import EVENTS
from game.text import current_language, in_language, languages
from game.ui.fonts import script_font
from game.ui.keyboard import TextPrompt
from tests.support.driver import Driver, post
from tests.support.sessions import play


def test_a_newcomer_keeps_the_language_chosen_on_the_first_screen():
    ui = Driver(home := Home(), device="keys")
    for name in ("Language", "Español"):
        ui.press(name)
    assert "modelo de lenguaje" in ui.text
    ui.press("Listo")
    assert "Jugar" in ui.names
    home.ask_name()
    ui.wait()
    ui.device = "mouse"
    for name in ("Í", "ñ", "i", "g", "o", "Listo"):
        ui.press(name)
    assert [(each.name, each.comfort.language) for each in all_players()] == [("Íñigo", "es")]


def test_each_player_has_their_own_language_and_the_therapist_the_systems(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de")
    ann, _ = add_player("Ann"), add_player("Bo")
    ui = Driver(home := Home())
    for name in ("Ann", "Komfort", "Sprache", "Español", "Listo"):
        ui.press(name)
    assert (ui.page.title, ann.comfort.language) == ("Comodidad", "es")
    ui.press("Listo")
    home.open_therapist_area()
    ui.wait()
    assert ui.page.title == "Für Therapeuten"
    ui.press("Zurück")
    assert current_language() == "es"
    for name in ("Cambiar de persona", "Bo"):
        ui.press(name)
    assert "Spielen" in ui.names


def test_a_therapist_sets_a_players_comfort_in_their_own_language():
    ann = add_player("Ann")
    ann.comfort = Comfort(language="es")
    ui = Driver(ComfortPage(ann))
    ui.press("Less motion: On")
    assert (current_language(), "Español" in ui.text, ann.comfort.reduced_motion) == ("en", True, True)


def test_a_session_notes_its_language_and_stores_its_reasons_in_english():
    ann = add_player("Ann")
    ann.comfort = Comfort(language="de")
    with in_language("de"):
        log = (play(ann, game="plane", minutes=0.2).folder / EVENTS).read_text(encoding="utf-8")
    assert '"language":"de"' in log
    assert re.search(r'"reason":"[^"]* level \d+\."', log)


@pytest.mark.parametrize("language", languages())
def test_home_and_the_keyboard_need_one_screenful(language):
    ann, _ = add_player("Ann"), add_player("Bo")
    ui = Driver(home := Home())
    for scale in (1.0, 2.0):
        change_comfort(ui.app, ann, language=language, text_scale=scale)
        home.choose(ann)
        ui.app.push(prompt := TextPrompt("", print))
        assert (home.card.screenfuls, prompt.card.screenfuls) == (1, 1)


@pytest.mark.parametrize("language", languages())
def test_every_stops_name_fits_on_its_postcard(language):
    Driver()
    with in_language(language):
        room = 0.94 * postcard(0, 200, "airmail").width
        names = map(stop_name, range(len(route().stops)))
        assert [name for name in names if script_font(round(0.092 * 200)).size(name)[0] > room] == []


def test_an_input_method_composes_a_name_and_keeps_its_keys():
    typed = []
    ui = Driver(TextPrompt("Name", typed.append, "O"))
    post(pygame.TEXTEDITING, text="wang", start=4, length=0)
    ui.wait()
    assert "Owang" in ui.text
    for key in (pygame.K_BACKSPACE, pygame.K_ESCAPE, pygame.K_RETURN):
        ui.key(key)
    assert (typed, ui.page.value) == ([], "O")
    ui.type("王")
    ui.key(pygame.K_RETURN)
    assert typed == ["O王"]


def test_an_accent_typed_apart_is_rubbed_out_with_its_letter():
    ui = Driver(TextPrompt("Name", print))
    for text in ("Jose", "\u0301"):
        ui.type(text)
    ui.key(pygame.K_BACKSPACE)
    assert ui.page.value == "Jos"


def test_text_input_is_on_only_while_a_name_is_typed(monkeypatch):
    calls = []
    monkeypatch.setattr("pygame.key.start_text_input", lambda: calls.append("on"))
    monkeypatch.setattr("pygame.key.stop_text_input", lambda: calls.append("off"))
    ui = Driver(Home())
    ui.press("Play")
    ui.press("Cancel")
    assert calls == ["off", "on", "off"]
