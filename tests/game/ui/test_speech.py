"""Pages are read aloud through a fake voice."""

import sys
import threading
from types import SimpleNamespace

import pygame
import pytest

from game.errors import GameError
from game.text import use_language
from game.ui.audio import Audio
from game.ui.device_checks import try_voice
from game.ui.dialogs import Message
from game.ui.page import Page
from game.ui.speech.button import repeat_button_area
from game.ui.speech.speaker import Speaker
from game.ui.speech.voices import best_voice, open_voice
from game.ui.widgets import Button, Figure, Stepper, Table, Text, Toggle
from tests.support.driver import DEVICES, Driver, post
from tests.support.voices import FakeVoice

WHOLE = "Weather. It is calm. 12 rings. Ann. Days: 3. Music: Off, chosen."


class Sample(Page):
    title, interval = "Weather", 0.25
    words, on, size = "It is calm.", False, 1

    def build(self):
        return [
            Text(self.words),
            Figure("12", "rings"),
            Table(["Name", "Days"], [["Ann", 3]]),
            Toggle("Music", self.on, lambda on: setattr(self, "on", on)),
            Stepper("Size", (1, 2, 3), self.size, lambda size: setattr(self, "size", size)),
        ]

    def buttons(self):
        return [Button("Next", lambda: self.app.push(Message("Second", "Another page.")))]


def listening(**how):
    ui = Driver(**{"device": "keys", **how})
    ui.app.narrator.enabled = True
    ui.show(Sample())
    return ui


def test_nothing_is_said_or_opened_while_read_aloud_is_off():
    ui = Driver(Sample(), device="keys")
    ui.send("down")
    ui.send("read")
    assert (ui.voice.said, ui.app.narrator.speaker.available) == ([], None)


def test_a_page_is_read_once_and_then_only_what_changes():
    ui = listening()
    ui.wait(30)
    assert ui.voice.said == [WHOLE]
    ui.press("Music: On")
    assert ui.voice.said[1:] == ["Music: On, button.", "Music: On, chosen."]
    ui.press("Size: more")
    assert ui.voice.said[-1] == "Size is 2. more."


def test_a_message_is_read_whole_when_it_needs_several_screenfuls():
    ui, text = listening(text_scale=2), " ".join(["A long story."] * 60)
    ui.show(Message("Title", text))
    assert ui.page.card.screenfuls > 1 and text in ui.voice.said[-1]


def test_speech_stops_when_the_page_changes_and_when_it_is_switched_off():
    ui = listening()
    ui.press("Next")
    assert (ui.voice.stops, ui.voice.said[-1]) == (1, "Second. Another page. OK, button.")
    ui.app.narrator.enabled = False
    ui.wait()
    assert ui.voice.stops == 2


def test_a_wandering_pointer_does_not_cut_the_message_off():
    ui = listening(device="mouse")
    post(pygame.MOUSEMOTION, pos=ui._target("Next").rect.center)
    ui.wait(1)
    assert ui.voice.said == [WHOLE]
    ui.wait(10)
    assert ui.voice.said == [WHOLE, "Next, button."]


def test_a_countdown_is_not_read_again_for_each_number():
    ui = listening()
    for left in range(30, 10, -1):
        ui.page.words = f"{left} seconds are left."
        ui.wait(1)
    assert len(ui.voice.said) == 2


@pytest.mark.parametrize("device", DEVICES)
def test_one_press_repeats_the_page(device):
    ui = listening(device=device, text_scale=2)
    first, button = ui.voice.take(), repeat_button_area(ui.app.pen)
    assert button.collidelist([each.rect for each in ui.page.targets.values()]) == -1
    ui.click(button.center) if device in ("mouse", "touch") else ui.send("read")
    assert ui.voice.said == [first]


def test_the_voice_follows_the_language():
    use_language("de")
    ui = listening()
    ui.press("Next")
    assert ui.voice.language == "de" and ui.voice.said[-1].endswith("Knopf.")


@pytest.mark.parametrize(
    ("wanted", "usual", "index"), [("en", None, 2), ("en", 1, 1), ("de", 1, 4), ("es", None, 5), ("fr", 0, None)]
)
def test_the_usual_voice_is_kept_if_it_speaks_the_language(wanted, usual, index):
    assert best_voice(["af", "en-029", "en_GB", "de-AT", "de-DE", "es-MX"], wanted, usual) == index


def test_a_voice_that_hangs_holds_nobody_up_and_then_says_only_the_latest():
    voice, released, spoke = FakeVoice(), threading.Event(), threading.Event()
    voice.speak = lambda text: (voice.said.append((text, threading.current_thread().name)), spoke.set())
    speaker = Speaker(lambda: 0.0, lambda: released.wait(20) and voice)
    for text in ("one", "two", "three"):
        speaker.say(text, "en")
    assert speaker.available is None
    released.set()
    assert spoke.wait(20)
    speaker.close()
    assert voice.said == [("three", "speech")]


def test_a_voice_that_breaks_is_tried_again_later():
    ui = listening()
    ui.voice.speak = lambda text: 1 / 0
    ui.press("Next")
    assert ui.page.title == "Second" and ui.app.narrator.speaker.available is False
    del ui.voice.speak
    ui.wait(11)
    ui.send("read")
    assert ui.voice.said[-1].startswith("Second.")


def test_the_music_sinks_under_a_voice_and_comes_back():
    audio, volumes = Audio(), []
    for speaking in (True, False):
        for _ in range(60):
            audio.make_way(speaking)
            audio.keep_playing()
        volumes.append(pygame.mixer.Channel(0).get_volume())
    pygame.mixer.quit()
    assert volumes == [0.25, 1.0]


def offer_backends(monkeypatch, *working):
    priorities = {"SAPI": 97, "UIA": 97, "NVDA": 103, "OneCore": 98}

    def create(name):
        if name not in working:
            raise ValueError("Invalid or unsupported backend")
        return SimpleNamespace(name=name, features=SimpleNamespace(supports_set_voice=False))

    context = SimpleNamespace(
        backends_count=4, id_of=list(priorities).__getitem__, name_of=str, priority_of=priorities.get, create=create
    )
    monkeypatch.setitem(sys.modules, "prism", SimpleNamespace(Context=lambda: context))
    monkeypatch.delenv("BARNSTORM_VOICE")


@pytest.mark.parametrize(("working", "used"), [(("SAPI", "NVDA"), "NVDA"), (("UIA", "SAPI", "OneCore"), "OneCore")])
def test_a_running_screen_reader_comes_before_the_systems_voices(working, used, monkeypatch):
    offer_backends(monkeypatch, *working)
    assert open_voice().name == used


def test_without_a_voice_the_check_says_how_to_get_one(monkeypatch):
    offer_backends(monkeypatch, "UIA")
    with pytest.raises(GameError, match=r"Add a voice|apt install speech-dispatcher"):
        open_voice()
    monkeypatch.setattr("game.ui.device_checks.open_voice", lambda: FakeVoice(("en", "es")))
    assert "It has no voice for de." in try_voice()
