"""This module draws the hold and its cargo."""

from functools import lru_cache

import pygame

from game.rules.base import FIELD_HEIGHT
from game.rules.cargo.hold import CELL, COLUMNS, FLOOR, LEFT, ROWS, STRAW, Shape
from game.rules.journey import Scenery
from game.screens.views.base import Frame
from game.screens.views.landscape import draw_scenery
from game.screens.views.signboards import tones
from game.ui import appearance, art, theme
from game.ui.pen import Pen
from game.ui.theme import Colour, paint

WIDTH = COLUMNS * CELL
INSIDE: Colour = (28, 44, 72)
LIT: Colour = (50, 74, 110)
"""The shaft of light under a falling piece has this colour."""
_WALL = 44
_PAINTS: dict[str, Colour] = {
    "case": (226, 184, 116),
    "plank": (232, 222, 196),
    "corner": (214, 112, 92),
    "trunk": (120, 170, 196),
    "bracket": (140, 182, 136),
    "stairs": (240, 190, 72),
}


@lru_cache(maxsize=16)
def crate(name: str, side: int) -> pygame.Surface:
    drawn = art.source("cargo/straw") if name == STRAW else art.source("cargo/crate", **tones(_PAINTS[name]))
    solid = pygame.Surface((side, side))
    solid.blit(art.render(drawn, side), (0, 0))
    return solid


def outline(surface: pygame.Surface, shape: Shape, corner: tuple[int, int], cell: float, colour: Colour) -> None:
    """Draw a line round a piece whose bottom left corner is at `corner`."""
    points = []
    for column, bottom in enumerate(shape.bottoms):
        points += [(column, bottom), (column + 1, bottom)]
    for column, top in reversed(list(enumerate(shape.tops))):
        points += [(column + 1, top), (column, top)]
    pixels = [(corner[0] + round(x * cell), corner[1] - round(y * cell)) for x, y in points]
    pygame.draw.lines(surface, colour, True, pixels, max(2, round(cell / 16)))


@appearance.cached(maxsize=1)
def scene(size: tuple[int, int], scenery: Scenery) -> pygame.Surface:
    """Return the scenery, with the hold cut open before it."""
    frame, picture = Frame.of(size), pygame.Surface(size)
    draw_scenery(picture, scenery)
    if appearance.current().high_contrast:
        _draw_plain_hull(Pen(picture), frame)
        return picture
    above = frame.top / frame.scale
    height = FIELD_HEIGHT + 2 * above
    hull = art.render(
        f'<svg viewBox="0 0 {WIDTH + 2 * _WALL + 40} {height:.2f}">'
        f'<g transform="translate({_WALL + 20} {above})">{_hull(-above - 10, height + 20)}</g></svg>',
        size[1],
    )
    picture.blit(hull, (frame.point(LEFT - _WALL - 20, 0)[0], 0))
    return picture


def _draw_plain_hull(pen: Pen, frame: Frame) -> None:
    inside = pygame.Rect(frame.point(LEFT, 0)[0], 0, frame.px(WIDTH), frame.point(0, FLOOR)[1])
    pen.fill(theme.INK, inside.inflate(2 * frame.px(8), 2 * frame.px(8)))
    pen.fill(theme.PAPER, inside)
    for x in range(LEFT, LEFT + WIDTH, 40):
        pen.fill(theme.RED, frame.rect(x + 8, FLOOR - ROWS * CELL - 2, 24, 4))


def _hull(top: float, height: float) -> str:
    ink, hatch = paint(theme.INK), FLOOR - ROWS * CELL
    ribs = "".join(f"M{x} {top}V{FLOOR}" for x in range(CELL, WIDTH, CELL))
    braces = "".join(f"M0 {y}H{WIDTH}" for y in range(hatch + CELL, FLOOR, CELL))
    lamps = "".join(
        f'<path d="M{x - 20} 56h40l70 {hatch - 56}h-180z" fill="{paint(theme.GOLD)}" opacity=".07"/>'
        f'<path d="M{x} {top}V34" stroke="#8090a8" stroke-width="4"/><circle cx="{x}" cy="56" r="11" fill="#fff0c0"/>'
        f'<path d="M{x - 30} 56a30 26 0 0 1 60 0z" fill="#8090a8"/>'
        for x in (WIDTH // 6, WIDTH * 5 // 6)
    )
    chevrons = "".join(
        f'<path d="M{x} {y}l24 -20v34l-24 20z" fill="{paint(theme.BLUE if y // 60 % 2 else theme.RED)}"/>'
        for x in (-_WALL + 10, WIDTH + 10)
        for y in range(int(top // 60) * 60, int(top + height) + 60, 60)
    )
    rivets = "".join(f'<circle cx="{x}" cy="{FLOOR + 9}" r="3" fill="{ink}"/>' for x in range(40, WIDTH, CELL))
    return (
        f'<rect x="{-_WALL - 16}" y="{top}" width="{WIDTH + 2 * _WALL + 32}" height="{height}" '
        f'fill="{ink}" opacity=".2"/>'
        f'<rect x="{-_WALL}" y="{top}" width="{WIDTH + 2 * _WALL}" height="{height}" fill="{paint(theme.PAPER)}" '
        f'stroke="{ink}" stroke-width="6"/>{chevrons}'
        f'<rect y="{top}" width="{WIDTH}" height="{height}" fill="{paint(INSIDE)}" stroke="{ink}" stroke-width="6"/>'
        f'<rect y="{top}" width="{WIDTH}" height="{hatch - top}" fill="{ink}"/>'
        f'{lamps}<path d="{braces}" stroke="#fff" stroke-opacity=".04" stroke-width="3"/>'
        f'<path d="{ribs}" stroke="#fff" stroke-opacity=".08" stroke-width="3"/>'
        f'<path d="M0 {hatch}H{WIDTH}" stroke="{paint(theme.GOLD)}" stroke-width="4" stroke-dasharray="24 16"/>'
        f'<rect y="{FLOOR}" width="{WIDTH}" height="{height}" fill="#5a3a1c" stroke="{ink}" stroke-width="4"/>'
        f'<rect y="{FLOOR}" width="{WIDTH}" height="18" fill="#b07c44" stroke="{ink}" stroke-width="4"/>{rivets}'
    )
