"""Every game can be seen in high contrast, and from one side."""

from functools import partial
from itertools import product
from random import Random
from unittest.mock import Mock

import numpy as np
import pygame
import pytest

from game.rules.base import BotTraits, Controls
from game.rules.fixation import Fixation
from game.rules.games import make_bot
from game.rules.registry import BUILT_IN_GAMES
from game.rules.search import SymbolSearch
from game.screens.session import signs
from game.screens.views import ViewContext, make_task_view, make_view
from game.screens.views.grab.signs import Signs
from game.ui import appearance, lettering, theme
from game.ui.audio import Audio
from game.ui.mirror import mirroring
from game.ui.pen import Pen, TextStyle
from game.ui.scene import Scene
from tests.support.audit import audit, read
from tests.support.driver import Driver
from tests.support.trials import start

TASKS = {"search": partial(SymbolSearch, 1, 60), "fixation": partial(Fixation, 60, {"scanning": True})}
ACTIVITIES = (*BUILT_IN_GAMES, *TASKS)
SIZE = (640, 360)


class Played(Scene):
    """A game after some seconds of a bot's play, under its Pause button."""

    def __init__(self, name, seconds=6, **options):
        context = ViewContext(audio=Mock(Audio))
        if name in TASKS:
            self.game, self.view = TASKS[name](), make_task_view(name, context)
            return
        self.game, self.view = start(name, 3, seed=2, **options), make_view(name, context)
        bot = make_bot(name, BotTraits(8), 1)
        for _ in range(round(60 * seconds)):
            self.view.notice(self.game.step(bot.act(self.game)))
        while name == "grab" and not (self.game.trial and self.game.taken is None):
            self.game.step(bot.act(self.game))

    @property
    def targets(self):
        return {("Pause", 0): signs.pause_button(self.app.pen, print)}

    def draw(self, surface):
        self.view.context.text_scale = self.app.text_scale
        self.view.draw(surface, self.game, 1.0)
        button = self.targets["Pause", 0]
        button.draw(self.app.pen, button.rect)


def pixels(surface):
    return pygame.surfarray.array3d(surface).astype(int)


def drawn(name, **look):
    scene, surface = Played(name), pygame.Surface(SIZE)
    with appearance.changed(**look):
        scene.view.draw(surface, scene.game, 1.0)
    return pixels(surface)


@pytest.mark.parametrize("name", ACTIVITIES)
def test_in_high_contrast_most_of_a_game_is_plain_black_and_the_ordinary_look_comes_back(name):
    before, dark, after = drawn(name), drawn(name, high_contrast=True), drawn(name)
    assert (dark.max(axis=2) == 0).mean() > 0.65
    assert (before.max(axis=2) == 0).mean() < 0.01
    assert np.array_equal(before, after)


@pytest.mark.parametrize("name", ACTIVITIES)
def test_a_game_and_its_pause_button_pass_the_audit_in_every_look(name):
    ui = Driver(size=SIZE)
    for practice in (False, True):
        ui.show(Played(name, practice=practice))
        for high_contrast, side in ((True, None), (True, "left"), (False, "right")):
            with appearance.changed(high_contrast=high_contrast, good_side=side):
                audit(ui, [(SIZE, 1.0), (SIZE, 2.0)])


@pytest.mark.parametrize("scale", theme.TEXT_SCALES)
def test_pause_keeps_its_word(scale):
    assert "Pause" in Driver(Played("fixation"), size=SIZE, text_scale=scale).text


@pytest.mark.parametrize(("ink", "hue"), [("red", 0), ("green", 120), ("blue", 220), ("yellow", 55)])
def test_a_colour_word_keeps_its_ink_in_high_contrast(ink, hue):
    surface = pygame.Surface(SIZE)
    with appearance.changed(high_contrast=True):
        (boards := Signs(surface, 1.0)).request("WWWW", ink, patterned=False)
    inside = pixels(surface.subsurface(boards.board.inflate(-16, -16))).reshape(-1, 3)
    brightest = pygame.Color(*map(int, inside[inside.sum(axis=1).argmax()]))
    assert abs(brightest.hsva[0] - hue) < 20
    assert brightest.hsva[2] > 80


def test_any_two_colours_that_can_be_read_together_still_can_in_high_contrast():
    random = Random(1)
    colours = [tuple(random.randint(*span) for _ in "rgb") for span in ((0, 110), (170, 255)) for _ in range(30)]
    named = [theme.PAPER, theme.WHITE, theme.SAND, theme.GOLD, theme.INK, theme.MUTED, theme.RED, theme.BLUE]
    with appearance.changed(high_contrast=True):
        for group in (colours, named):
            pairs = [pair for pair in product(group, group) if theme.contrast(*pair) >= 7]
            assert pairs
            assert min(theme.contrast(*map(appearance.shown, pair)) for pair in pairs) >= 7


@pytest.mark.parametrize("name", ["plane", "calls"])
def test_a_flight_is_mirrored_for_a_player_who_sees_the_right(name):
    left, right = drawn(name, good_side="left"), drawn(name, good_side="right")
    assert (left[::-1] == right).all(axis=2).mean() > 0.97  # all but the lettering
    assert (left == right).all(axis=2).mean() < 0.8


def test_lettering_is_never_mirrored():
    surface, expected = pygame.Surface(SIZE), pygame.Surface(SIZE)
    with appearance.changed(good_side="right"), mirroring(surface) as canvas:
        written = Pen(canvas).write("Ring 42", TextStyle(90, theme.WHITE), topleft=(10, 10))
    expected.blit(lettering.render("Ring 42", 30, False, theme.WHITE), (SIZE[0] - written.right, 10))
    assert np.array_equal(pixels(surface), pixels(expected))


@pytest.mark.parametrize("side", ["left", "right"])
def test_what_is_steered_sideways_is_not_mirrored(side):
    shelf, hold = (slice(100, 540), slice(50, 130)), (slice(200, 440), slice(0, 320))
    for name, part in (("grab", shelf), ("blocks", hold), ("search", (slice(0, 640), slice(70, 300)))):
        assert np.array_equal(drawn(name)[part], drawn(name, good_side=side)[part])


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_next_button_of_a_search_is_pressed_where_it_is_drawn(side):
    ui = Driver(scene := Played("search"), size=SIZE)
    with appearance.changed(good_side=side):
        word = next(line.ink for line in read(ui) if "Next" in line.text)
        place = scene.view.to_field(word.center, SIZE)
    for _ in range(30):
        scene.game.step(Controls(*place))
    assert (word.centerx < SIZE[0] / 2) == (side == "left")
    assert scene.game.focus == scene.game.next_button
