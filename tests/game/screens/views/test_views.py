import pickle

import numpy as np
import pygame
import pytest

from game.rules.base import BotTraits, Controls
from game.rules.fixation import Fixation
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder
from game.rules.search import SearchBot, SymbolSearch
from game.screens.views import ViewContext, make_task_view, make_view
from game.screens.views.base import Frame
from game.ui import art, theme

SMALL = (480, 270)
UNPAINTED = (255, 0, 255)


def picture(view, activity, size=SMALL, alpha=1.0):
    surface = pygame.Surface(size)
    surface.fill(UNPAINTED)
    view.draw(surface, activity, alpha)
    return pygame.surfarray.array3d(surface).astype(int)


def flight(level=8, **options):
    return make_game(load_ladder("plane"), level, 1, options=options)


def test_a_sprite_is_drawn_once_for_each_size():
    assert art.sprite("plane/ring", 448).get_size() == (240, 448)
    assert art.sprite("plane/ring", 448) is art.sprite("plane/ring", 448)


@pytest.mark.parametrize("size", [(1280, 720), (1100, 300), (333, 777), (3, 2)])
def test_every_view_covers_a_window_of_any_shape(size):
    activities = {
        "plane": flight(practice=True),
        "search": SymbolSearch(1, 9),
        "fixation": Fixation(9, {"moving": True}),
    }
    for name, activity in activities.items():
        pixels = picture(
            (make_view if name == "plane" else make_task_view)(name, ViewContext(text_scale=2)), activity, size
        )
        assert not (np.abs(pixels - UNPAINTED).max(axis=2) < 40).any()


def test_pixels_lead_back_to_the_field():
    view, size = make_task_view("fixation", ViewContext()), (2560, 1080)
    assert view.to_field(Frame.of(size).point(100, 900), size) == (100, 900)
    assert view.to_field((0, 5000), size) == (0, 1080)


@pytest.mark.parametrize("reduced_motion", [False, True])
def test_a_flight_neither_flashes_nor_is_changed_by_being_drawn(reduced_motion):
    game, bot = flight(14), make_bot("plane", BotTraits(6), 1)
    view, surface, brightness = (
        make_view("plane", ViewContext(reduced_motion=reduced_motion)),
        pygame.Surface(SMALL),
        [],
    )
    for _ in range(420):
        view.notice(game.step(bot.act(game)))
        view.update(1 / 60)
        before = pickle.dumps(game)
        view.draw(surface, game, 0.5)
        assert pickle.dumps(game) == before
        brightness.append(sum(pygame.transform.average_color(surface)[:3]) / 765)
    assert game.collected and game.missed and game.hits
    assert np.ptp(brightness) < 0.05


@pytest.mark.parametrize("reduced_motion", [False, True])
def test_reduced_motion_holds_the_landscape_still(reduced_motion):
    game, view = flight(), make_view("plane", ViewContext(reduced_motion=reduced_motion))
    before = picture(view, game)
    for _ in range(30):
        game.step(Controls())
    assert (picture(view, game)[:, 250:] == before[:, 250:]).all() == reduced_motion


@pytest.mark.parametrize("reduced_motion", [False, True])
@pytest.mark.parametrize(("name", "things"), [("ring", "rings"), ("missed", "rings"), ("balloon", "balloons")])
def test_every_outcome_can_be_seen(name, things, reduced_motion):
    game, context = flight(), ViewContext(reduced_motion=reduced_motion)
    while name not in [outcome.name for outcome in game.step(Controls())]:
        pass
    thing = next(thing for thing in getattr(game, things) if thing.settled == game.tick)
    for _ in range(6):
        game.step(Controls())
    seen = picture(make_view("plane", context), game)
    thing.state = "ahead"
    assert (seen != picture(make_view("plane", context), game)).any(axis=2).sum() > 100


def test_the_search_shows_each_choice_in_blue_or_red():
    search, bot, view = SymbolSearch(1, 60), SearchBot(BotTraits(4), 1), make_task_view("search", ViewContext())
    assert not (picture(view, search)[:, 50:230] == theme.BLUE).all(axis=2).any()
    while not (outcomes := search.step(bot.act(search))):
        pass
    view.notice(outcomes)
    x, y = Frame.of(SMALL).point(*(corner + 30 for corner in search.box(search.focus)[:2]))
    assert tuple(picture(view, search)[x, y]) == (theme.BLUE if outcomes[0].kind == "success" else theme.RED)
