"""The window on a Retina or 4K screen, on a fast or slow display, and on a computer that cannot keep up."""

import sys
from itertools import count
from random import Random

import numpy as np
import pygame
import pytest

from game.ui import app as app_module
from game.ui import appearance, art, displays
from game.ui.app import App
from game.ui.mirror import mirroring
from game.ui.resolution import GameResolution
from game.ui.scene import Scene
from game.ui.window import Window
from tests.support.driver import Driver, post

FULL_HD, UHD = (1920, 1080), (3840, 2160)


class Noting(Scene):
    interval = 0

    def __init__(self, shows_game=False):
        self.shows_game, self.presses, self.sizes, self.seconds = shows_game, [], [], []

    def handle(self, action):
        self.presses += [action.position] if action.name == "press" else []

    def update(self, seconds):
        self.seconds.append(seconds)
        self.app.redraw()

    def draw(self, surface):
        self.sizes.append(surface.size)


class Retina(displays.PlainDisplay):
    @property
    def points(self):
        return self.pixels[0] // 2, self.pixels[1] // 2


@pytest.mark.parametrize(
    ("window", "drawn"),
    [
        ((800, 600),) * 2,
        ((2560, 1440),) * 2,
        (UHD, FULL_HD),
        ((5120, 2160), (2560, 1080)),
        ((3840, 2400), (1920, 1200)),
    ],
)
def test_a_game_is_drawn_smaller_only_above_1440p_and_keeps_the_windows_shape(window, drawn):
    assert GameResolution().size(window) == drawn


def test_at_4k_a_page_has_every_pixel_and_the_resting_pointer_keeps_its_place_in_the_game():
    ui = Driver(page := Noting(), size=UHD)
    post(pygame.MOUSEMOTION, pos=(1000, 1600), touch=False)
    ui.app.step()
    ui.show(game := Noting(shows_game=True))
    controls = ui.app.input.controls(lambda pixel: pixel)
    assert (controls.x, controls.y) == (500, 800)
    ui.click((3000, 200))
    game.close()
    ui.app.step()
    assert (set(page.sizes), set(game.sizes), game.presses) == ({UHD}, {FULL_HD}, [(1500, 100)])


def test_on_a_retina_screen_a_press_lands_on_the_pixel_under_it():
    ui = Driver(page := Noting())
    ui.app.window.display = Retina((1440, 900))
    ui.click((300, 400))
    assert page.presses == [(600, 800)]


def play_on(monkeypatch, hertz, waits=True, seconds_per_megapixel=0.0005, seconds=6):
    """Run the real loop on a clock of its own, with a display that may wait for its next refresh."""
    now, window, game = [0.0], Window(FULL_HD), Noting(shows_game=True)

    def draw(surface):
        game.sizes.append(surface.size)
        now[0] += seconds_per_megapixel * surface.width * surface.height / 1e6
        if now[0] > seconds:
            game.close()

    def show(_):
        now[0] = (int(now[0] * hertz) + 1) / hertz if waits else now[0]

    game.draw, window.display.accelerated, window.display.show = draw, True, show
    monkeypatch.setattr(pygame.display, "get_desktop_refresh_rates", lambda: [hertz])
    monkeypatch.setattr(app_module.time, "sleep", lambda seconds: now.__setitem__(0, now[0] + seconds))
    (app := App(window, lambda: now[0])).push(game)
    app.run()
    return game


@pytest.mark.parametrize("hertz", [30, 50, 60, 75, 144])
def test_every_refresh_gets_one_frame(monkeypatch, hertz):
    usual = sys.getswitchinterval()
    game = play_on(monkeypatch, hertz)
    assert game.seconds[1:] == pytest.approx([1 / hertz] * (len(game.seconds) - 1))
    assert set(game.sizes) == {FULL_HD}
    assert sys.getswitchinterval() == usual


def test_a_driver_that_does_not_wait_is_not_given_frames_without_end(monkeypatch):
    assert len(play_on(monkeypatch, 60, waits=False).sizes) == pytest.approx(6 * 60, rel=0.05)


def test_late_frames_make_the_picture_smaller_until_they_are_in_time(monkeypatch):
    game = play_on(monkeypatch, 60, seconds_per_megapixel=0.014)  # 29 ms at 1080p, 20 at 900p and 13 at 720p
    assert list(dict.fromkeys(game.sizes)) == [FULL_HD, (1600, 900), (1280, 720)]
    assert game.seconds[-60:] == pytest.approx([1 / 60] * 60)


def test_a_few_late_frames_change_nothing_and_a_busy_spell_is_forgotten_after_the_game():
    resolution = GameResolution()
    for frame in range(600):
        resolution.note_frame(*((0.03, 0.034) if frame % 10 == 0 else (0.002, 1 / 60)), FULL_HD)
    assert resolution.size(FULL_HD) == FULL_HD
    for work in [0.03] * 25 + [0.002] * 90:
        resolution.note_frame(work, max(work, 1 / 60), FULL_HD)
    assert resolution.size(FULL_HD) == (1600, 900)
    resolution.game_stopped()
    assert resolution.size(FULL_HD) == FULL_HD


def test_without_a_graphics_card_the_plain_window_opens():
    Window((640, 360))
    assert isinstance(displays.open_display((640, 360), visible=True), displays.PlainDisplay)


def test_a_texture_shows_the_canvas_in_its_own_colours_even_after_the_card_was_taken_away(monkeypatch):
    Window((640, 360))
    renderer, texture, made = displays.Renderer, displays.Texture, count()

    def failing_once(*arguments, **named):
        if next(made) == 0:
            raise RuntimeError("The device was lost.")
        return texture(*arguments, **named)

    monkeypatch.setattr(displays, "Renderer", lambda window, **_: renderer(window, accelerated=0))
    monkeypatch.setattr(displays, "Texture", failing_once)
    display = displays.AcceleratedDisplay((200, 100))
    try:
        (canvas := display.canvas((100, 50))).fill((200, 100, 30), (50, 0, 50, 50))
        display.show(canvas)
        shown = display._renderer.to_surface()
        assert [shown.get_at(at)[:3] for at in ((90, 50), (110, 50), (199, 99))] == [(0, 0, 0), *[(200, 100, 30)] * 2]
    finally:
        display.close()


def test_drawing_in_the_mirror_equals_flipping_the_finished_picture():
    def draw(surface):
        random, ring = Random(1), art.sprite("plane/ring", 61)
        packed = art.packed(ring.copy())
        surface.fill((90, 140, 200))
        for _ in range(40):
            place = random.uniform(-40, 320), random.uniform(-40, 200)
            surface.fill((random.randrange(256), 0, 0), surface.get_clip().clip(place, (17, 9)))
            art.put(surface, ring, place, random.choice([1, 0.4]))
            surface.fblits([(packed, (place[1], place[0]))])
            surface.blit(ring, place, (3, 5, 20, 30))

    plain, mirrored = pygame.Surface((301, 180)), pygame.Surface((301, 180))
    draw(plain)
    with appearance.changed(good_side="right"), mirroring(mirrored) as canvas:
        draw(canvas)
    assert np.array_equal(pygame.surfarray.array3d(plain)[::-1], pygame.surfarray.array3d(mirrored))
