import pygame
import pytest

from game.rules.base import Controls
from game.ui.input import Action, Input
from game.ui.window import connect

SIZE = (1000, 500)


class Hands:
    def __init__(self):
        connect()
        self.now = 0.0
        self.input = Input(lambda: self.now)

    def do(self, kind, after=1.0, **details):
        self.now += after
        return self.input.actions(pygame.Event(kind, details), SIZE)

    def controls(self):
        return self.input.controls(lambda pixel: (2 * pixel[0], 2 * pixel[1]))


@pytest.fixture
def hands():
    return Hands()


def test_a_pointer_steers_with_no_button_held(hands):
    hands.do(pygame.MOUSEMOTION, pos=(100, 50))
    assert hands.controls() == Controls(200, 100)


def test_the_briefest_click_or_tap_of_a_key_lasts_one_tick(hands):
    hands.do(pygame.MOUSEBUTTONDOWN, pos=(10, 10), button=1)
    hands.do(pygame.MOUSEBUTTONUP, pos=(10, 10), button=1)
    assert [hands.controls().press for _ in range(2)] == [True, False]
    hands.do(pygame.KEYDOWN, key=pygame.K_UP)
    hands.do(pygame.KEYUP, key=pygame.K_UP)
    assert [hands.controls() for _ in range(2)] == [Controls(dy=-100), Controls()]


def test_a_finger_is_one_press_although_sdl_echoes_it_as_a_mouse(hands):
    assert hands.do(pygame.FINGERDOWN, x=0.5, y=0.2) == [Action("press", (500, 100))]
    assert hands.do(pygame.MOUSEBUTTONDOWN, pos=(500, 100), button=1, touch=True) == []
    assert hands.input.device == "touch"


def test_a_nudged_mouse_does_not_take_over_from_the_keys(hands):
    hands.do(pygame.MOUSEMOTION, pos=(100, 100))
    hands.do(pygame.KEYDOWN, key=pygame.K_DOWN)
    hands.do(pygame.MOUSEMOTION, pos=(102, 101))
    assert (hands.input.device, hands.controls()) == ("keys", Controls(dy=100))
    hands.do(pygame.MOUSEMOTION, pos=(160, 100))
    assert hands.input.device == "mouse"


def test_a_repeated_press_is_ignored_but_a_quick_one_elsewhere_is_not(hands):
    def click(x, after):
        return bool(hands.do(pygame.MOUSEBUTTONDOWN, after, pos=(x, 100), button=1))

    assert [click(100, 1), click(108, 0.15), click(400, 0.1), click(400, 0.6)] == [True, False, True, True]


def test_keys_held_when_focus_is_lost_are_let_go(hands):
    hands.do(pygame.KEYDOWN, key=pygame.K_LEFT)
    hands.controls()
    assert hands.do(pygame.WINDOWFOCUSLOST) == [Action("blur")]
    assert hands.controls() == Controls()


def test_letters_steer_except_while_typing(hands):
    assert hands.do(pygame.KEYDOWN, key=pygame.K_w) == [Action("up")]
    hands.input.typing = True
    assert hands.do(pygame.KEYDOWN, key=pygame.K_s) == hands.do(pygame.KEYDOWN, key=pygame.K_SPACE) == []


def test_a_trembling_stick_moves_the_focus_once(hands):
    values = (0.1, 0.65, 0.55, 0.7, 0.5, 0.9, 0.2, 0.8)
    actions = [hands.do(pygame.CONTROLLERAXISMOTION, axis=1, value=round(32767 * value)) for value in values]
    assert [index for index, found in enumerate(actions) if found == [Action("down")]] == [1, 7]


def test_a_stick_steers_in_proportion_outside_its_dead_zone(hands):
    for value, expected in ((-1.0, -100), (0.6, 50), (0.15, 0)):
        hands.do(pygame.JOYAXISMOTION, axis=1, value=value, instance_id=3)
        assert hands.controls() == Controls(dy=expected)


def test_an_unplugged_controller_stops_steering(hands):
    assert hands.do(pygame.JOYHATMOTION, value=(1, 0), instance_id=3) == [Action("right")]
    hands.do(pygame.JOYAXISMOTION, axis=1, value=1.0, instance_id=3)
    assert hands.controls() == Controls(dx=100, dy=100)
    assert hands.do(pygame.JOYDEVICEREMOVED, instance_id=3) == [Action("unplugged")]
    assert hands.controls() == Controls()
