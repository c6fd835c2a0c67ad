"""The journey's scenery, postcards and pages."""

from typing import get_args

import pygame
import pytest

from game.rules.journey import Light, Scenery, route, scenery_at
from game.screens.journey import words
from game.screens.journey.pages import HangarPage, MapPage, PostcardPage
from game.screens.journey.postcard import postcard, view_of
from game.screens.sky import livery_of
from game.screens.views.biplane import biplane
from game.screens.views.landscape import draw_scenery
from game.store.players.roster import add_player
from game.ui import theme
from tests.support.driver import Driver

STOPS = len(route().stops)
UNPAINTED = (255, 0, 255)


def pixels(picture):
    return pygame.image.tobytes(picture, "RGBA")


@pytest.mark.parametrize("region", [region.name for region in route().regions])
def test_each_region_is_seamless_and_paler_than_the_outlines_in_every_light(region):
    surface = pygame.Surface((320, 180))
    on_the_route = [scenery_at(position) for position in range(STOPS) if scenery_at(position).region == region]
    for scenery in [*on_the_route, *(Scenery(region, light) for light in get_args(Light))]:
        for distance in range(0, 50_000, 9_999):
            surface.fill(UNPAINTED)
            draw_scenery(surface, scenery, distance)
            assert not pygame.mask.from_threshold(surface, UNPAINTED, (60, 60, 60)).count()
        patches = pygame.surfarray.array3d(pygame.transform.smoothscale(surface, (16, 9))).reshape(-1, 3)
        assert min(theme.contrast(theme.INK, tuple(patch)) for patch in patches.tolist()) > 3, scenery


def test_every_stop_has_its_own_name_story_and_picture_and_a_later_tour_has_new_pictures():
    assert len({words.stop_name(position) for position in range(STOPS)}) == STOPS
    assert len({words.story(position) for position in range(STOPS)}) == STOPS
    assert len({pixels(view_of(position, 60)) for position in range(STOPS + 6)}) == STOPS + 6
    assert all(words.story(position) != words.story(position + STOPS) for position in range(3 * STOPS))


def test_every_livery_looks_different_and_every_gift_is_announced():
    pygame.font.init()
    assert len({pixels(biplane(40, 0, livery)) for livery in route().liveries}) == len(route().liveries)
    assert pixels(postcard(0, 90, "airmail")) != pixels(postcard(0, 90, "lagoon"))
    assert all(len(words.gift_lines(stop)) == bool(stop.livery) + bool(stop.keepsake) for stop in route().stops)


def test_a_postcard_is_saved_as_a_picture_beside_any_earlier_one(tmp_path, monkeypatch):
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Stick", tmp_path)])
    ui = Driver(PostcardPage(add_player("Ann"), 1))
    for _ in range(2):
        ui.press("Save as a picture")
        ui.press("Stick")
        ui.press("OK")
    names = ["Barnstorm - The Old Windmill (2).png", "Barnstorm - The Old Windmill.png"]
    assert sorted(path.name for path in tmp_path.glob("*.png")) == names
    assert pygame.image.load(tmp_path / names[0]).width == 1800


def test_the_hangar_offers_the_liveries_reached_and_keeps_the_choice():
    ann = add_player("Ann")
    ui = Driver(HangarPage(ann, 4))
    assert [name for name, _ in ui.page.targets] == ["Airmail red", "Meadow green", "Done"]
    ui.press("Meadow green")
    assert livery_of(ann) == "meadow"
    ann.values.set("livery", "from a later release")
    assert livery_of(ann) == "airmail"


def test_the_album_opens_only_the_postcards_reached_and_keeps_earlier_places():
    ui = Driver(MapPage(add_player("Ann"), 7, earlier_regions=3))
    ui.press("Postcards")
    assert [name for name, _ in ui.page.targets] == ["Herring Harbour", "Earlier", "Done"]
    ui.press("Earlier")
    ui.wait()
    ui.press("Earlier")
    assert "From your earlier flights Windmill Downs Lighthouse Bay Harvest Vale" in ui.text
