"""A leg shows what its rule needs, readably, and holds still for those who ask for less motion."""

from unittest.mock import Mock

import pygame
import pytest

from game.rules.base import BotTraits, Controls
from game.rules.games import make_bot
from game.rules.legs.course import EMBLEMS
from game.screens.views import ViewContext, make_view
from game.screens.views.legs.pictures import emblem_picture
from game.ui.audio import Audio
from game.ui.scene import Scene
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.trials import start

LEGS = ("figures", "calls", "switch", "route", "marked")


class Flown(Scene):
    """A skilled bot flies a leg, whose view is drawn on request."""

    def __init__(self, name, level=1, skill=30, still=False, **options):
        self.leg, self.bot = start(name, level, seed=3, **options), make_bot(name, BotTraits(skill), 1)
        self.view = make_view(name, ViewContext(audio=Mock(Audio), reduced_motion=still))

    def fly_until(self, condition):
        for _ in range(9000):
            if condition(self.leg):
                return self
            self.view.notice(self.leg.step(self.bot.act(self.leg)))
        raise AssertionError("it never happened")

    def draw(self, surface):
        self.view.context.text_scale = self.app.text_scale
        self.view.draw(surface, self.leg, 1)


@pytest.mark.parametrize("still", [False, True])
@pytest.mark.parametrize("name", LEGS)
def test_a_practice_can_be_drawn_from_take_off_to_landing(name, still):
    flown = Flown(name, still=still, practice=True, take_off=True, finale=True, landing=True)
    surface = Driver(size=(640, 300)).app.window.surface
    while not flown.leg.done:
        until = flown.leg.tick + 45
        flown.fly_until(lambda leg, until=until: leg.tick == until)
        flown.view.update(0.75)
        flown.view.draw(surface, flown.leg, 0.5)
    sounds = [call.args[0] for call in flown.view.context.audio.play.call_args_list]
    assert [sound for sound in sounds if sound in ("takeoff", "fanfare", "touchdown")] == [
        "takeoff", "fanfare", "touchdown",
    ]  # fmt: skip


@pytest.mark.parametrize("name", LEGS)
def test_the_run_and_the_rule_are_readable_at_every_text_size(name):
    ui = Driver(Flown(name, 9).fly_until(lambda leg: leg.run == 3))
    assert "3 in a row" in ui.text
    audit(ui)


def test_a_hidden_call_comes_back_after_a_mistake():
    flown = Flown("switch", 9, skill=9).fly_until(lambda leg: leg.run and leg.next_gate.call_hidden)
    ui = Driver(flown)
    assert "Keep to the last sign" in ui.text
    flown.fly_until(lambda leg: not leg.run and leg.next_gate.call_hidden)
    assert "Take the" in ui.text


def test_the_chart_numbers_the_route_and_is_gone_before_it_is_flown():
    flown = Flown("route", 6).fly_until(lambda leg: leg.distance > leg.next_gate.route.shown_until - 200)
    ui = Driver(flown)
    assert "1 2 3 4" in ui.text and "Remember this route" in ui.text
    flown.fly_until(lambda leg: leg.distance > leg.next_gate.route.shown_until)
    assert "2 3" not in ui.text and "Ring 1 of 4" in ui.text


def test_emblems_differ_in_outline_alone():
    Driver()
    masks = [pygame.mask.from_surface(emblem_picture(name, 100, coloured=False)) for name in (*EMBLEMS, "cross")]
    for index, first in enumerate(masks):
        for second in masks[:index]:
            shared = first.overlap_area(second, (0, 0))
            assert shared / (first.count() + second.count() - shared) < 0.8


@pytest.mark.parametrize("still", [False, True])
def test_with_reduced_motion_a_loop_is_announced_but_not_shown(still):
    flown = Flown("calls", 1, still=still).fly_until(lambda leg: leg.manoeuvre and leg.manoeuvre.age == 80)
    ui, pictures = Driver(flown), []
    flown.bot = Mock(act=lambda leg: Controls())
    for age in (90, 110):
        flown.fly_until(lambda leg, age=age: leg.manoeuvre.age == age)
        assert "Loop the loop!" in ui.text
        pictures.append(pygame.surfarray.array3d(ui.app.window.surface))
    assert ((pictures[0] != pictures[1]).any(axis=2).sum() < 200) == still
