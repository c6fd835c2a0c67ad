"""This module draws the biplane at each attitude. It pitches, and rolls so that more or less of its wings shows."""

import pygame
from msgspec.structs import asdict

from game.rules.journey import FIRST_LIVERY, route
from game.ui import appearance, art

ATTITUDES = 10
"""There are this many pictures on each side of level flight."""
HEIGHT = 230
_MOST_PITCH = 26


@appearance.cached(maxsize=2)
def biplanes(height: int, livery: str = FIRST_LIVERY) -> list[pygame.Surface]:
    """Return the biplane's pictures, from the steepest climb to the steepest dive."""
    return [art.render(drawing(step / ATTITUDES, livery), height) for step in range(-ATTITUDES, ATTITUDES + 1)]


@appearance.cached(maxsize=16)
def biplane(height: int, dive: float = 0.0, livery: str = FIRST_LIVERY) -> pygame.Surface:
    """Return one picture of the biplane, for a page."""
    return art.render(drawing(dive, livery), height)


def drawing(dive: float, livery: str = FIRST_LIVERY) -> str:
    """Return the SVG for a `dive` from −1 (climbing) to 1."""
    span = 15 + 10 * dive if dive < 0 else 15 + 13 * dive
    parts = {
        "pitch": f"{dive * _MOST_PITCH:.1f}",
        "lower_far_wing": _wing((24, 14), 29, -span - 4, 0),
        "near_wing": _wing((24, 14), 29, 0, span + 5),
        "top_wing": _wing((32, -56), 33, -span, span),
        "wing_band": _band((32, -56), 31, 0.15 * span, 0.5 * span),
        "tailplane": _wing((-88, -3), 17, 0, span * 0.5 + 3),
        "struts": "".join(
            f"M{x + 6 - span * 0.4} {-56 + span * 0.7}L{x - span * 0.4} {14 + span * 0.7}" for x in (8, 40)
        ),
    }
    svg = art.source("plane/airframe", **asdict(route().liveries[livery]))
    for key, value in parts.items():
        svg = svg.replace(f"{{{key}}}", value)
    return svg


def _corners(root: tuple[int, int], half_chord: int, far: float, near: float) -> list[str]:
    """The span runs towards the viewer, which on screen is down and a little back."""
    sides = ((-1, far), (1, far), (1, near), (-1, near))
    return [f"{root[0] + side * half_chord - out * 0.55:.1f} {root[1] + out:.1f}" for side, out in sides]


def _band(root: tuple[int, int], half_chord: int, far: float, near: float) -> str:
    return f"M{' '.join(_corners(root, half_chord, far, near))}Z"


def _wing(root: tuple[int, int], half_chord: int, far: float, near: float) -> str:
    """Return a wing's outline, rounded at each end that is not the root."""
    outer = _corners(root, half_chord, far * 1.25, near * 1.25)
    inner = _corners(root, half_chord, far * 0.5, near * 0.5)
    return f"M{inner[0]}C{outer[0]} {outer[1]} {inner[1]}L{inner[2]}C{outer[2]} {outer[3]} {inner[3]}Z"
