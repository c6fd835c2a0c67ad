"""The head is drawn from above, with each sensor in its place. Sensors without a known place stand in rows."""

import io
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations

import pygame

from bci.channels import position
from game.screens.headset.sensors import draw_sensor
from game.text import tr
from game.ui import appearance, theme
from game.ui.pen import Pen, TextStyle

Point = tuple[float, float]

_NAME, _SIDE = TextStyle(theme.SMALL, theme.INK, True), TextStyle(theme.SMALL, theme.MUTED)
_LARGEST, _SMALLEST = 76, 20
_SKULL = 0.41
"""The head's radius is this share of its drawing."""
_HEAD = """<svg xmlns="http://www.w3.org/2000/svg" width="{side}" height="{side}" viewBox="0 0 100 100">
<g fill="{skin}" stroke="{line}" stroke-width="0.7" stroke-linejoin="round">
<ellipse cx="8.5" cy="50" rx="4.5" ry="9"/><ellipse cx="91.5" cy="50" rx="4.5" ry="9"/>
<path d="M43 11Q47 3 50 1.5Q53 3 57 11z"/><circle cx="50" cy="50" r="41"/></g>
<path d="M50 10V90M10 50H90" stroke="{guide}" stroke-width="0.3"/>
<circle cx="50" cy="50" r="31" fill="none" stroke="{guide}" stroke-width="0.3"/></svg>"""


def draw_head(pen: Pen, rect: pygame.Rect, states: Mapping[str, str]) -> None:
    """Draw the head into `rect`, with a shape for each channel's state."""
    placed, unplaced = _split_by_position(tuple(states))
    sensors: dict[str, pygame.Rect] = {}
    taken: list[pygame.Rect] = []
    head = rect.copy()
    if unplaced:
        rows = pygame.Rect(rect.left, 0, rect.width, rect.height // 5 if placed else rect.height)
        rows.bottom = rect.bottom
        head.height -= rows.height
        sensors |= _in_rows(pen, rows, unplaced)
    if placed or not states:
        head = _square(head.center, min(head.size)).clamp(head)
        pen.surface.blit(_head(head.width), head)
        sensors |= _on_head(pen, head.center, 0.95 * _SKULL * head.width, placed)
    for name, spot in sensors.items():
        draw_sensor(pen, states[name], spot.center, spot.width)
        taken.append(spot.inflate(-spot.width // 6, -spot.height // 6))
    if placed or not states:
        _write_if_clear(pen, tr("headset.check.left"), _SIDE, [{"topleft": head.topleft}], taken, rect)
        _write_if_clear(pen, tr("headset.check.right"), _SIDE, [{"topright": head.topright}], taken, rect)
    for name in sorted(sensors, key=lambda name: states[name] == "good"):  # those in trouble get the room first
        if states[name] != "good" or len(sensors) <= 20:
            spot = sensors[name]
            around = {"midtop": spot.midbottom}, {"midbottom": spot.midtop}, {"midleft": spot.midright}
            _write_if_clear(pen, name, _NAME, [*around, {"midright": spot.midleft}], taken, rect)


@lru_cache(maxsize=4)
def _split_by_position(names: tuple[str, ...]) -> tuple[dict[str, Point], list[str]]:
    placed: dict[str, Point] = {}
    for name in names:
        if (point := position(name)) and point not in placed.values():
            placed[name] = point
    return placed, [name for name in names if name not in placed]


@appearance.cached(maxsize=2)
def _head(side: int) -> pygame.Surface:
    skin, line, guide = (theme.paint(appearance.shown(each)) for each in (theme.WHITE, theme.LINE, theme.SAND))
    return pygame.image.load(io.BytesIO(_HEAD.format(side=side, skin=skin, line=line, guide=guide).encode()), "h.svg")


def _on_head(pen: Pen, centre: Point, radius: float, placed: Mapping[str, Point]) -> dict[str, pygame.Rect]:
    nearest = min((math.dist(*pair) for pair in combinations(placed.values(), 2)), default=1.0)
    side = round(min(pen.px(_LARGEST), max(pen.px(_SMALLEST), 1.05 * nearest * radius)))
    return {name: _square((centre[0] + x * radius, centre[1] - y * radius), side) for name, (x, y) in placed.items()}


def _in_rows(pen: Pen, rect: pygame.Rect, names: Sequence[str]) -> dict[str, pygame.Rect]:
    columns = min(len(names), max(4, math.ceil(math.sqrt(len(names) * rect.width / rect.height))))
    rows = math.ceil(len(names) / columns)
    width, height = rect.width / columns, min(rect.height / rows, pen.px(2.4 * _LARGEST))
    side, top = round(min(pen.px(_LARGEST), 0.8 * width, 0.55 * height)), rect.centery - rows * height / 2
    return {
        name: _square((rect.left + (index % columns + 0.5) * width, top + (index // columns + 0.35) * height), side)
        for index, name in enumerate(names)
    }


def _square(centre: Point, side: int) -> pygame.Rect:
    return pygame.Rect(round(centre[0] - side / 2), round(centre[1] - side / 2), side, side)


def _write_if_clear(
    pen: Pen,
    text: str,
    style: TextStyle,
    anchors: Sequence[Mapping[str, Point]],
    taken: list[pygame.Rect],
    room: pygame.Rect,
) -> None:
    """Write at the first anchor where the text covers nothing, on its own ground so that no line crosses it."""
    for anchor in anchors:
        box = pygame.Rect(0, 0, pen.width(text, style) + pen.px(8), pen.em(style))
        for side, point in anchor.items():
            setattr(box, side, point)
        if room.contains(box) and box.collidelist(taken) < 0:
            pen.box(box, theme.PAPER if style is _SIDE else theme.WHITE, radius=4)
            pen.write(text, style, center=box.center)
            taken.append(box)
            return
