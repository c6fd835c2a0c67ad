"""The views of Grab-Drag-Drop and Cargo Hold."""

import copy
from itertools import combinations
from unittest.mock import Mock

import numpy as np
import pygame
import pytest

from game.rules.base import Assists, BotTraits, Controls
from game.rules.games import make_bot
from game.rules.grab.trial import PATTERNS, SHAPES
from game.screens.views import ViewContext, make_view
from game.screens.views.grab import objects
from game.ui.audio import Audio
from game.ui.audio.effects import EFFECTS
from game.ui.scene import Scene
from game.ui.theme import contrast
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.trials import hold, start, wait_for


class Showing(Scene):
    """A view on the scene stack, where the audit can see it."""

    def __init__(self, name, game, **context):
        super().__init__()
        self.game, self.view = game, make_view(name, ViewContext(audio=Mock(Audio), **context))

    def draw(self, surface):
        self.view.context.text_scale = self.app.text_scale
        self.view.draw(surface, self.game, 1.0)


def moments(name, scene, skill):
    """Plays on, and stops just after each outcome."""
    bot = make_bot(name, BotTraits(skill), 1)
    for _ in range(60_000):
        outcomes = scene.game.step(bot.act(scene.game))
        scene.view.notice(outcomes)
        scene.view.update(1 / 60)
        if outcomes:
            yield outcomes[-1]


def picture(view, game, size=(640, 360)):
    surface = pygame.Surface(size)
    surface.fill("magenta")
    view.draw(surface, game, 1.0)
    return pygame.surfarray.array3d(surface).astype(int)


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("grab", {"level": 9}, {"grabbed", "delivered", "wrong_object", "dropped_outside", "timeout"}),
        ("grab", {"level": 9, "assists": Assists(colour_safe=True)}, {"request"}),
        ("grab", {"practice": True}, {"request", "grabbed"}),
        ("blocks", {"level": 9, "fast_drop": True}, {"turn", "stowed", "gap", "rows", "full"}),
        ("blocks", {"practice": True}, {"piece", "stowed"}),
    ],
)
def test_each_outcome_is_heard_and_keeps_the_access_rules(name, settings, expected):
    scene = Showing(name, start(name, **settings))
    ui, waiting, played = Driver(scene), set(expected), scene.view.context.audio.play
    for outcome in moments(name, scene, 8):
        if outcome.name in waiting:
            waiting.remove(outcome.name)
            audit(ui)
            assert outcome.name in ("request", "piece") or played.call_args.args[0] in EFFECTS
        played.reset_mock()
        if not waiting:
            break
    assert not waiting


def test_the_board_says_what_is_asked_and_what_happened():
    scene = Showing("grab", start("grab", 9))
    ui = Driver(scene)
    assert wait_for(scene.game, "request").detail["request"] in ui.text.lower()
    scene.view.notice([wait_for(scene.game, "timeout")])
    assert "Time ran out" in ui.text


def test_every_ink_can_be_read():
    assert min(contrast(ink, objects.BOARD) for ink in objects.INKS.values()) >= 7


@pytest.mark.parametrize("shape", SHAPES)
def test_patterns_differ_without_any_colour(shape):
    greys = [pygame.transform.grayscale(objects.solid(shape, look, 144)) for look in PATTERNS]
    middles = [pygame.surfarray.array_red(grey)[50:95, 70:115].astype(int) for grey in greys]
    marks = [middle < 0.5 * middle.max() for middle in middles]
    assert min((first != second).mean() for first, second in combinations(marks, 2)) > 0.12


def test_the_wall_goes_from_green_to_red_and_fades_back():
    game, view = start("grab", 9), make_view("grab", ViewContext())
    wait_for(game, "request")
    walls = []
    for _ in range(4 * 60 + 30):
        hold(game)
        view.update(1 / 60)
        walls.append(picture(view, game, (320, 180))[50, 115])
    redness = np.array([red - green for red, green, _ in walls])
    assert redness[0] < -30 < 80 < redness[238]
    assert redness[-1] < 30
    assert np.abs(np.diff(redness)).max() < 10


def test_the_music_follows_the_level():
    tempos = []
    for level in (1, 2, 3, 4):
        view = make_view("grab", ViewContext(audio=Mock(Audio)))
        picture(view, start("grab", level, "published"), (320, 180))
        view.update(1 / 60)
        tempos += view.context.audio.keep_playing.call_args.args
    assert tempos == [1, 1.2, 1.5, 2]


@pytest.mark.parametrize("name", ["grab", "blocks"])
@pytest.mark.parametrize("size", [(400, 400), (801, 257), (9, 7)])
def test_drawing_covers_any_window_and_changes_no_rules(name, size):
    game = start(name, 12)
    hold(game, Controls(700, 300), 90)
    undrawn = copy.deepcopy(game)
    drawn = picture(make_view(name, ViewContext(reduced_motion=True)), game, size)
    assert not (drawn == (255, 0, 255)).all(axis=2).any()
    assert hold(game, ticks=400) == hold(undrawn, ticks=400)
