"""This module demonstrates a movement: the device on the left, and what it does in the game on the right."""

from collections.abc import Callable
from typing import NamedTuple

import pygame

from game.screens.views.biplane import biplane
from game.screens.views.cargo.hold import crate
from game.screens.views.grab import objects
from game.ui import appearance, art, theme
from game.ui.pen import Pen

_STEP_SECONDS = 1.3
_WALL = (206, 226, 196)
_plane = appearance.cached(maxsize=2)(biplane)


class Pose(NamedTuple):
    """A pose is where the hand is, from −1 to 1 rightwards and downwards, and whether it presses."""

    x: float
    y: float
    pressed: bool = False


class Moment(NamedTuple):
    """A moment is a pose on its way to the next, with the number of the step that it belongs to."""

    pose: Pose
    heading: tuple[int, int]
    step: int


_POSES = {
    "steer": (Pose(0, 1), Pose(0, -1), Pose(0, -1), Pose(0, 1)),
    "carry": (Pose(1, -1), Pose(-1, -1), Pose(-1, -1, True), Pose(0.6, 1), Pose(0.6, 1, True)),
    "fit": (Pose(-1, 0), Pose(1, 0), Pose(1, 0, True), Pose(1, 0)),
}


def draw_demonstration(pen: Pen, rect: pygame.Rect, movement: str, device: str, seconds: float, still: bool) -> None:
    """Draw one frame. With `still`, for reduced motion, the poses follow one another without gliding."""
    moment = moment_of(movement, seconds, still)
    height = min(rect.height, rect.width * 3 // 10)
    hand, game = (pygame.Rect(0, 0, height * 7 // 5, height) for _ in range(2))
    hand.midright, game.midleft = (rect.centerx - height // 4, rect.centery), (rect.centerx + height // 4, rect.centery)
    pen.box(hand, theme.SAND, theme.LINE)
    _DEVICES[device](pen, hand, moment, movement)
    pen.icon("next", height // 4, theme.INK, center=rect.center)
    _GAMES[movement](pen, game, moment)


def moment_of(movement: str, seconds: float, still: bool) -> Moment:
    poses = _POSES[movement]
    count, share = divmod(seconds / _STEP_SECONDS, 1)
    step = (int(count) + 1) % len(poses)
    start, end = poses[step - 1], poses[step]
    eased = 1.0 if still else share * share * (3 - 2 * share)
    x, y = start.x + (end.x - start.x) * eased, start.y + (end.y - start.y) * eased
    heading = (end.x > start.x) - (end.x < start.x), (end.y > start.y) - (end.y < start.y)
    return Moment(Pose(x, y, end.pressed), heading, step)


def _at(area: pygame.Rect, x: float, y: float, reach: float) -> tuple[float, float]:
    """Return a place that lies up to `reach` of the area's height from its middle."""
    return area.centerx + x * reach * area.height, area.centery + y * reach * area.height


def _lit(on: bool) -> theme.Colour:
    return theme.GOLD if on else theme.WHITE


def _draw_heading(pen: Pen, area: pygame.Rect, moment: Moment) -> None:
    across, down = moment.heading
    if across or down:
        icon = ("up", "down")[down > 0] if down else ("back", "next")[across > 0]
        pen.icon(icon, area.height // 5, theme.RED, center=_at(area, 0.56, 0, 1))


def _draw_mouse(pen: Pen, area: pygame.Rect, moment: Moment, movement: str) -> None:
    mouse = art.sprite("devices/mouse", area.height // 2, button=_lit(moment.pose.pressed))
    art.put(pen.surface, mouse, _at(area, *moment.pose[:2], 0.21))
    _draw_heading(pen, area, moment)


def _draw_touch(pen: Pen, area: pygame.Rect, moment: Moment, movement: str) -> None:
    art.put(pen.surface, art.sprite("devices/screen", area.height * 9 // 10), _at(area, -0.07, 0, 1))
    finger = art.sprite("devices/finger", area.height * 2 // 5, spot=theme.GOLD if moment.pose.pressed else theme.SKY)
    art.put(pen.surface, finger, _at(area, moment.pose.x - 0.2, moment.pose.y + 0.3, 0.18))
    _draw_heading(pen, area, moment)


def _draw_hand(pen: Pen, area: pygame.Rect, moment: Moment, movement: str) -> None:
    closed = moment.step in (2, 3) if movement == "carry" else moment.pose.pressed
    hand = art.sprite("grab/hand_closed" if closed else "grab/hand_open", area.height // 2)
    art.put(pen.surface, hand, _at(area, *moment.pose[:2], 0.21))
    pen.icon("camera", area.height // 5, theme.INK, center=_at(area, -0.55, -0.35, 1))
    _draw_heading(pen, area, moment)


def _pushed(moment: Moment, movement: str) -> tuple[int, int]:
    """Return the way that keys or a stick are pushed. With them, a carried object comes down by itself."""
    return moment.heading if movement == "steer" else (moment.heading[0], 0)


def _draw_keys(pen: Pen, area: pygame.Rect, moment: Moment, movement: str) -> None:
    across, down = _pushed(moment, movement)
    keys = {"up": down < 0, "down": down > 0, "left": across < 0, "right": across > 0, "space": moment.pose.pressed}
    picture = art.sprite("devices/keys", area.height * 9 // 10, **{key: _lit(on) for key, on in keys.items()})
    art.put(pen.surface, picture, area.center)


def _draw_controller(pen: Pen, area: pygame.Rect, moment: Moment, movement: str) -> None:
    across, down = _pushed(moment, movement)
    picture = art.sprite("devices/controller", area.height * 4 // 5, button=_lit(moment.pose.pressed))
    art.put(pen.surface, picture, area.center)
    stick = art.sprite("devices/stick", area.height // 6, cap=_lit(bool(across or down)))
    art.put(pen.surface, stick, _at(area, -0.3 + 0.08 * across, -0.08 + 0.08 * down, 1))


def _draw_steering(pen: Pen, area: pygame.Rect, moment: Moment) -> None:
    pen.box(area, theme.SKY, theme.INK)
    ring_y = -1 if moment.step in (1, 2) else 1
    art.put(pen.surface, art.sprite("legs/round", area.height * 2 // 5), _at(area, 1.5, ring_y, 0.26))
    art.put(pen.surface, _plane(area.height // 3), _at(area, -1, moment.pose.y, 0.26))


def _draw_carrying(pen: Pen, area: pygame.Rect, moment: Moment) -> None:
    pen.box(area, _WALL, theme.INK)
    side, carried = area.height * 3 // 10, moment.step in (2, 3)
    hand = _at(area, 1.3 * moment.pose.x, 0.65 * moment.pose.y - 0.35, 0.29)
    box = _at(area, 0.78, 1.05, 0.29)
    back, front = objects.box(300, area.height // 3)
    art.put(pen.surface, objects.solid("sphere", "blue", side), _at(area, 0, -1, 0.29))
    art.put(pen.surface, back, box)
    cube = hand if carried else _at(area, 0.78, 0.75, 0.29) if moment.step == 4 else _at(area, -1.3, -1, 0.29)
    art.put(pen.surface, objects.solid("cube", "red", side), cube)
    art.put(pen.surface, front, box)
    art.put(pen.surface, art.sprite("grab/hand_closed" if carried else "grab/hand_open", side * 2 // 3), hand)


def _draw_fitting(pen: Pen, area: pygame.Rect, moment: Moment) -> None:
    pen.box(area, theme.BLUE, theme.INK)
    side = area.height // 6
    left, floor = area.centerx - 7 * side // 2, area.bottom - side // 3
    stowed = [(column, row) for column in range(7) for row in (1, 2) if column != 5]
    column, row = 3 + 2 * moment.pose.x, 2 if moment.step == 3 else 5
    piece = [(column, row), (column, row - 1) if moment.step in (2, 3) else (column - 1, row)]
    for name, cells in (("case", stowed), ("corner", piece)):
        pen.surface.fblits([(crate(name, side), (left + x * side, floor - y * side)) for x, y in cells])


_DEVICES: dict[str, Callable[[Pen, pygame.Rect, Moment, str], None]] = {
    "mouse": _draw_mouse,
    "touch": _draw_touch,
    "keys": _draw_keys,
    "controller": _draw_controller,
    "camera": _draw_hand,
}
_GAMES = {"steer": _draw_steering, "carry": _draw_carrying, "fit": _draw_fitting}
