"""Every screen keeps the access rules in every language, and shows no word that bypassed the catalogues.

The suite gives each screen one language and one look. BARNSTORM_AUDIT=full gives every screen all of them.
"""

import os
import re
import zlib
from contextlib import ExitStack
from itertools import product
from unittest.mock import Mock

import pytest

from game.rules.base import Assists, BotTraits
from game.rules.games import make_bot
from game.rules.journey import route
from game.rules.registry import BUILT_IN_GAMES
from game.screens.journey.pages import PostcardPage
from game.screens.views import ViewContext, make_view
from game.store.players.roster import add_player
from game.text import languages, use_language
from game.ui import appearance
from game.ui.audio import Audio
from game.ui.dialogs import Message
from game.ui.scene import Scene
from tests.game.screens.test_every_screen import SCREENS, World
from tests.support.audit import audit, read
from tests.support.driver import Driver
from tests.support.languages import vocabulary, words_of
from tests.support.monkey import caged_driver
from tests.support.trials import start

FULL = os.environ.get("BARNSTORM_AUDIT") == "full"
SIZE = (1280, 720) if FULL else (640, 360)
LOOKS = list(product((1.0, 2.0), (False, True)))
"""A look is a text scale, and whether the contrast is high."""

NAMES = words_of("Ann Bo Stick Muse Cz Trial own shared Dropbox")
"""The tests typed these, or a headset sent them."""
CHANNEL = re.compile("(af|fp|fc|cp|tp|po|[fcpto]z)|w+")
IN_THEIR_OWN_WORDS = {
    "LanguagePage": "the names of the languages",
    "TextPrompt": "the letters of an alphabet",
    "PassphrasePrompt": "the letters of an alphabet",
    "Problem": "an error that the test made",
    "HeadsetNotFound": "a button that the test made",
    "FileChooser": "the names of folders",
    **dict.fromkeys(
        ("Instructions", "Questions", "PaperFormPage", "NewStudy", "StudyPage", "DuePage"), "a study's frozen wording"
    ),
}


def cases(names):
    """Pair each name with languages and looks. Which it has in the suite depends on the name alone."""
    for name in names:
        number = zlib.crc32(name.encode())
        if FULL:
            yield from (pytest.param(name, code, LOOKS, id=f"{name}-{code}") for code in languages())
        else:
            code = languages()[1:][number // len(LOOKS) % (len(languages()) - 1)]
            yield pytest.param(name, code, [LOOKS[number % len(LOOKS)]], id=f"{name}-{code}")


@pytest.fixture
def switch_to(monkeypatch):
    def choose(language):
        monkeypatch.setenv("BARNSTORM_LANGUAGE", language)
        use_language(language)

    return choose


def foreign_words(ui, language, *paths):
    """Return the words in sight that are in no translation. A word that was split across lines is among them."""
    shown = words_of(" ".join(line.text for line in read(ui))) - vocabulary(language) - NAMES
    in_paths = " ".join(map(str, paths)).casefold()
    return {word for word in shown if word not in in_paths and not CHANNEL.fullmatch(word)}


def check(ui, language, looks, *paths, own_words=False):
    for ui.app.text_scale, high_contrast in looks:
        with appearance.changed(high_contrast=high_contrast):
            audit(ui, [(SIZE, ui.app.text_scale)])
        if language != "en" and not own_words and not (FULL and high_contrast):
            assert not foreign_words(ui, language, *paths)


@pytest.mark.parametrize(("name", "language", "looks"), list(cases(SCREENS)))
def test_a_screen_is_wholly_translated_and_keeps_the_access_rules(
    name, language, looks, switch_to, monkeypatch, tmp_path, home
):
    switch_to(language)
    ui = caged_driver(monkeypatch, tmp_path)
    ui.app.window.resize(SIZE)
    with ExitStack() as closing:
        closing.callback(ui.app.quit)
        if scene := SCREENS[name](World(ui, tmp_path, closing)):
            ui.show(scene)
        check(ui, language, looks, tmp_path, home, "player.barnstorm", own_words=name in IN_THEIR_OWN_WORDS)


class Played(Scene):
    """A bot plays a game, whose view the audit can draw."""

    def __init__(self, name, skill, **settings):
        self.game, self._bot = start(name, **settings), make_bot(name, BotTraits(skill), 1)
        self._view = make_view(name, ViewContext(audio=Mock(Audio)))

    def play(self, ticks):
        for _ in range(ticks * (not self.game.done)):
            self._view.notice(self.game.step(self._bot.act(self.game)))
            self._view.update(1 / 60)

    def draw(self, surface):
        self._view.context.text_scale = self.app.text_scale
        self._view.draw(surface, self.game, 1.0)


@pytest.mark.parametrize(("name", "language", "looks"), list(cases(BUILT_IN_GAMES)))
def test_a_games_signs_are_translated_and_keep_the_access_rules(name, language, looks, switch_to):
    switch_to(language)
    hard = {"level": 9, "assists": Assists(colour_safe=True)}
    for scene in (Played(name, 3, practice=True), Played(name, 8, **hard)):
        ui, seen = Driver(scene, size=SIZE), set()
        for _ in range(30 if FULL else 2):
            scene.play(70)
            if (signs := frozenset(words_of(ui.text))) not in seen:
                seen.add(signs)
                check(ui, language, looks)


@pytest.mark.parametrize("language", languages() if FULL else ["de"])
def test_the_story_is_translated_and_keeps_the_access_rules(language, switch_to):
    switch_to(language)
    ann, ui = add_player("Ann"), Driver(size=SIZE)
    for position in range(0, len(route().stops) + 11, 1 if FULL else 29):
        ui.show(page := PostcardPage(ann, position, new=True))
        check(ui, language, [(1.0, False), (2.0, False)])
        page.close()


def test_text_that_bypasses_the_catalogues_is_noticed(switch_to):
    switch_to("de")
    assert foreign_words(Driver(Message("Fertig", "Well flown"), size=SIZE), "de") == {"well", "flown"}
