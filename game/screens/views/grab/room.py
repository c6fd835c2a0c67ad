"""This module draws the airfield's mail room. Its wall is left clear, for the countdown's colour to show."""

from functools import lru_cache

import pygame

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH
from game.rules.grab.trial import SLOTS
from game.rules.journey import Scenery
from game.screens.views.base import Frame
from game.screens.views.landscape import draw_scenery
from game.ui import appearance, art, theme
from game.ui.pen import Pen
from game.ui.theme import Colour, paint

CABINET_TOP, SHELF_TOP, BELT_TOP = 134, 396, 968
HOLE_WIDTH = 336
_WALL: tuple[Colour, ...] = ((150, 200, 156), (232, 208, 128), (220, 112, 96))
_WINDOWS = ((112, 280), (1808, 280))
_WINDOW_RADIUS = 84
_INK, _WOOD, _DARK_WOOD = paint(theme.INK), "#b07c44", "#7c5028"


def wall_colour(urgency: float) -> pygame.Color:
    """Return the wall's colour, from green at 0 through amber to red at 1."""
    half = int(urgency > 0.5)
    return pygame.Color(_WALL[half]).lerp(_WALL[half + 1], min(max(2 * urgency - half, 0), 1))


def draw_room(surface: pygame.Surface, scenery: Scenery, urgency: float) -> None:
    """Draw the room. In high contrast only the pigeonholes and the belt are left, and the wall stays dark."""
    if not appearance.current().high_contrast:
        surface.fill(wall_colour(urgency))
        surface.blit(furnish(surface.size, scenery), (0, 0))
        return
    pen, frame = Pen(surface), Frame.of(surface.size)
    pen.fill(theme.PAPER)
    for x in SLOTS:
        hole = frame.rect(x - HOLE_WIDTH / 2, CABINET_TOP + 18, HOLE_WIDTH, SHELF_TOP - CABINET_TOP - 18)
        pen.box(hole, theme.PAPER, theme.LINE, radius=10)
    pen.fill(theme.LINE, (0, frame.point(0, BELT_TOP)[1], surface.width, frame.px(8)))


@lru_cache(maxsize=1)
def furnish(size: tuple[int, int], scenery: Scenery) -> pygame.Surface:
    frame = Frame.of(size)
    room = pygame.Surface(size, pygame.SRCALPHA)
    _look_out(room, frame, scenery)
    # The wall, floor and belt run on to the edges of a window of any shape.
    left, top = -frame.left / frame.scale, -frame.top / frame.scale
    width, height = FIELD_WIDTH - 2 * left, FIELD_HEIGHT - 2 * top
    parts = _wall(left, top, width) + _belt(left, width, height) + _cabinet() + _windows() + _parcels()
    svg = f'<svg viewBox="0 0 {width:.2f} {height:.2f}"><g transform="translate({-left} {-top})">{parts}</g></svg>'
    room.blit(art.render(svg, size[1]), (0, 0))
    return art.packed(room)


def _look_out(room: pygame.Surface, frame: Frame, scenery: Scenery) -> None:
    side = frame.px(2 * _WINDOW_RADIUS)
    outside = pygame.Surface((side * 3, side * 3 // 2))
    draw_scenery(outside, scenery)
    for index, centre in enumerate(_WINDOWS):
        pane = pygame.Surface((side, side), pygame.SRCALPHA)
        pygame.draw.circle(pane, "white", (side / 2, side / 2), side / 2)
        pane.blit(outside, (-side // 3 - index * side * 4 // 3, -side // 2), special_flags=pygame.BLEND_RGB_MULT)
        room.blit(pane, pane.get_rect(center=frame.point(*centre)))


def _rect(x: float, y: float, width: float, height: float, fill: str, extra: str = "") -> str:
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}" {extra}/>'


def _outlined(radius: int = 0) -> str:
    return f'rx="{radius}" stroke="{_INK}" stroke-width="4"'


def _wall(left: float, top: float, width: float) -> str:
    seams = range(int(left // 120) * 120, int(left + width), 120)
    bare = [x for x in seams if all(abs(x - window) > _WINDOW_RADIUS for window, _ in _WINDOWS)]
    planks = "".join(_rect(x - 2, top, 4, BELT_TOP - top, _INK, 'opacity=".08"') for x in bare)
    skirting = _rect(left - 9, BELT_TOP - 64, width + 18, 70, paint(theme.SAND), _outlined())
    flags = "".join(
        f'<path d="M{x + 22} 32q38 12 76 0l-38 62z" '
        f'fill="{paint((theme.RED, theme.PAPER, theme.BLUE)[x // 120 % 3])}"/>'
        f'<path d="M{x} 24q60 28 120 0" fill="none" stroke="{_INK}" stroke-width="3"/>'
        for x in seams
    )
    return planks + skirting + flags


def _belt(left: float, width: float, height: float) -> str:
    rollers = "".join(
        f'<circle cx="{x}" cy="{BELT_TOP + 32}" r="17" fill="#c8ccd0"/><circle cx="{x}" cy="{BELT_TOP + 32}" r="6" '
        f'fill="{_INK}"/>'
        for x in range(int(left // 80) * 80 + 40, int(left + width) + 40, 80)
    )
    return (
        _rect(left, BELT_TOP + 60, width, height, _DARK_WOOD)
        + _rect(left, BELT_TOP + 60, width, 18, _INK, 'opacity=".35"')
        + _rect(left, BELT_TOP, width, 64, _INK)
        + _rect(left, BELT_TOP + 10, width, 44, "#4a5a74")
        + rollers
    )


def _cabinet() -> str:
    left, width = SLOTS[0] - 192, SLOTS[-1] - SLOTS[0] + 384
    top, depth = CABINET_TOP + 18, SHELF_TOP - CABINET_TOP - 18
    holes = "".join(
        _rect(x - HOLE_WIDTH / 2, top, HOLE_WIDTH, depth, paint(theme.PAPER))
        + _rect(x - HOLE_WIDTH / 2, SHELF_TOP - 44, HOLE_WIDTH, 44, paint(theme.SAND))
        + f'<path d="M{x - HOLE_WIDTH / 2} {top}h{HOLE_WIDTH}v14H{x - HOLE_WIDTH / 2 + 16}V{SHELF_TOP - 44}l-16 44z" '
        f'fill="{_DARK_WOOD}" opacity=".22"/>' + _rect(x - HOLE_WIDTH / 2, top, HOLE_WIDTH, depth, "none", _outlined())
        for x in SLOTS
    )
    return (
        _rect(left + 6, SHELF_TOP, width - 12, 42, _INK, 'rx="10" opacity=".18"')
        + _rect(left, CABINET_TOP, width, SHELF_TOP - CABINET_TOP + 10, _WOOD, _outlined(14))
        + holes
        + _rect(left - 14, SHELF_TOP, width + 28, 28, _DARK_WOOD, _outlined(8))
    )


def _windows() -> str:
    rings = ((_INK, 22), (paint(theme.GOLD), 14))
    return "".join(
        f'<circle cx="{x}" cy="{y}" r="{_WINDOW_RADIUS}" fill="none" stroke="{colour}" stroke-width="{width}"/>'
        for x, y in _WINDOWS
        for colour, width in rings
    )


def _parcels() -> str:
    """Return the post that waits at both ends of the belt, in no colour that could be asked for."""
    piles = ((20, 110, 150, 0), (44, 70, 104, 110), (1760, 84, 140, 0), (1776, 56, 116, 84), (1806, 44, 66, 140))
    return "".join(
        _rect(x, BELT_TOP - under - height, width, height, "#c8a474" if index % 2 else "#e0c89c", _outlined(6))
        + f'<path d="M{x + width / 2} {BELT_TOP - under}v{-height}M{x} {BELT_TOP - under - height / 2}h{width}" '
        f'stroke="{_DARK_WOOD}" stroke-width="4"/>'
        for index, (x, height, width, under) in enumerate(piles)
    )
