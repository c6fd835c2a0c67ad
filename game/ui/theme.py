"""This module defines the look of an old air-mail poster. Sizes are in units, the pixels of a 1080p window."""

from collections.abc import Iterable

Colour = tuple[int, int, int]

PAPER: Colour = (253, 246, 228)
WHITE: Colour = (255, 253, 248)
SAND: Colour = (240, 224, 190)
GOLD: Colour = (250, 200, 88)
SKY: Colour = (196, 224, 236)
# Each of these has a contrast of 7:1 or more with PAPER and WHITE, as text or as its ground.
INK: Colour = (22, 38, 64)
MUTED: Colour = (72, 68, 66)
RED: Colour = (146, 28, 26)
GREEN: Colour = (18, 84, 52)
BLUE: Colour = (24, 70, 122)
AMBER: Colour = (112, 64, 0)
# For rules and borders, never for text.
LINE: Colour = (190, 166, 120)

HIGH_CONTRAST: dict[Colour, Colour] = {
    PAPER: (0, 0, 0),
    WHITE: (0, 0, 0),
    SKY: (0, 0, 0),
    SAND: (44, 44, 50),
    GOLD: (70, 52, 0),
    INK: (255, 255, 255),
    MUTED: (228, 228, 228),
    RED: (255, 222, 60),
    GREEN: (140, 245, 165),
    BLUE: (150, 220, 255),
    AMBER: (255, 220, 160),
    LINE: (170, 170, 170),
}
"""In high contrast each colour is shown as another. Grounds turn dark, and what stands on them turns light."""

SMALL, BODY, HEADING, HUGE = 32, 38, 56, 80
"""These are the sizes of text."""
TARGET = 88
"""Anything that can be pressed is at least this high and wide."""
DENSE, DENSE_TARGET = 26, 46
"""The therapist's caseload and figures have text of this size, and rows of this height."""
GAP = 20
TEXT_SCALES = (1.0, 1.25, 1.5, 2.0)


def paint(colour: Iterable[int]) -> str:
    """Return a colour as SVG writes it."""
    return "#{:02x}{:02x}{:02x}".format(*colour)


def contrast(first: Colour, second: Colour) -> float:
    """Return the contrast ratio of WCAG 2, from 1 to 21."""
    darker, lighter = sorted(map(_luminance, (first, second)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: Colour) -> float:
    red, green, blue = (c / 255 / 12.92 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in colour[:3])
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
