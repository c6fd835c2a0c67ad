"""This module shows how each make of headset is put on, and points to a sensor that needs moving."""

import math
from functools import partial

import pygame

from bci.channels import position
from bci.devices import DEVICES, identify
from game.store.computer import recall_device
from game.text import tr
from game.ui import appearance, art, theme
from game.ui.card import stationery
from game.ui.layout import Column, Row, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.widgets import Picture, Text
from game.ui.widgets.fields import Composite

_SAME_AS = {"cyton": "openbci", "ganglion": "openbci"}
_SIDE = 400
"""The drawings in assets/art/headsets are this wide and high."""
_EAR_LEVEL, _HALF_LENGTH, _HEIGHT, _TILT = (205, 192), 115, 132, 0.2
"""These describe the drawn skull. Its rings of sensors slope down towards the back."""
_ARROW = '<path d="M30 0 62-26V-11H104V11H62V26Z" transform="rotate({angle:.0f})" fill="#d02c20"/>'


def make_of(source: str, device: str | None = None) -> str:
    """Return which picture fits a source, by the `device` that it is now, or was when it last connected."""
    device = device or recall_device(source)
    device = device if device in DEVICES and device != "unknown" else identify(name=source).key
    return "muse_s" if device == "muse" and "muses" in source.lower().replace("_", "") else _SAME_AS.get(device, device)


class NumberedSteps(Composite):
    """This widget shows the three numbered steps that the text catalogue holds under a key."""

    def __init__(self, key: str) -> None:
        self._key = key

    def parts(self) -> Widget:
        steps = (tr(f"{self._key}.{name}") for name in ("first", "second", "third"))
        return Column(*(Text(tr("wearing.step", number=n, step=step)) for n, step in enumerate(steps, 1)))


def wearing_guide(make: str) -> Widget:
    """Return the picture of a make on a head, beside the steps for putting it on."""
    return Row(Picture(partial(draw_wearer, make, None), 480, 440), NumberedSteps(f"wearing.{make}"))


def side_view(sensor: str) -> tuple[float, float] | None:
    """Return where a sensor lies in the drawing, as if it were on the left of the head, or None if that is unknown."""
    if (point := position(sensor)) is None:
        return None
    radius = math.hypot(*point)
    from_top = radius * math.pi / 2
    forward = _HALF_LENGTH * math.sin(from_top) * point[1] / (radius or 1)
    return _EAR_LEVEL[0] - forward, _EAR_LEVEL[1] - _HEIGHT * math.cos(from_top) - _TILT * forward


def draw_wearer(make: str, sensor: str | None, pen: Pen, rect: pygame.Rect) -> None:
    """Draw a person who wears a make. With a `sensor`, show its side of the head, name that side and point to it."""
    place = position(sensor) if sensor else None
    caption = tr(f"wearing.side.{'right' if place[0] > 0 else 'left' if place[0] else 'middle'}") if place else ""
    style = TextStyle(theme.SMALL, bold=True)
    below = pen.height(caption, style, rect.width) + pen.px(8) if caption else 0
    picture = _picture(make, sensor if place else None, max(8, min(rect.width, rect.height - below)))
    box = picture.get_rect(midtop=rect.midtop)
    pen.surface.blit(picture, box)
    if caption:
        pen.paragraph(caption, style, pygame.Rect(rect.left, box.bottom + pen.px(8), rect.width, 0), centre=True)


@appearance.cached(maxsize=4)
def _picture(make: str, sensor: str | None, side: int) -> pygame.Surface:
    stripe = max(1, side // 44)
    card = stationery((side, side), stripe).copy()
    inner = card.subsurface(card.get_rect().inflate(-4 * stripe, -4 * stripe))
    inner.fill(theme.SKY)  # It stays light in high contrast, since most headsets are dark.
    for name in ("wearer", make):
        inner.blit(art.render(art.source(f"headsets/{name}"), inner.height), (0, 0))
    if sensor and (spot := side_view(sensor)) and (place := position(sensor)):
        inner.blit(art.render(_pointer(*spot), inner.height), (0, 0))
        inner.blit(pygame.transform.flip(inner, place[0] > 0, False), (0, 0))
    return card


def _pointer(x: float, y: float) -> str:
    """Return a ring around a place, and an arrow that comes from wherever there is room."""
    angle = 35 if y > 180 else -150 if x < 150 and y > 95 else 180 if x < 150 else -55 if y > 120 else -10
    rings = "".join(
        f'<circle r="21" fill="none" stroke="{colour}" stroke-width="{width}"/>'
        for colour, width in (("#fff", 14), ("#d02c20", 8))
    )
    return (
        f'<svg viewBox="0 0 {_SIDE} {_SIDE}"><g transform="translate({x:.0f} {y:.0f})" stroke="#fff" stroke-width="4" '
        f'stroke-linejoin="round">{rings}{_ARROW.format(angle=angle)}</g></svg>'
    )
