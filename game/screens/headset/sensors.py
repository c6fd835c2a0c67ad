"""This module draws a sensor's state and names its place. Each state has its own shape besides its colour."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bci.channels import position
from bci.monitor import Window
from game.text import tr
from game.ui import theme
from game.ui.pen import Pen
from game.ui.theme import Colour


class Symbol(NamedTuple):
    """A symbol shows one state of a sensor: an outline, a glyph within it, and their colours."""

    shape: str
    glyph: str
    fill: Colour
    ink: Colour = theme.WHITE


SYMBOLS = {  # the worst first
    "missing": Symbol("ring", "sensor_cross", theme.MUTED, theme.MUTED),
    "railed": Symbol("sensor_triangle", "sensor_alarm", (190, 36, 32)),
    "flat": Symbol("sensor_square", "sensor_dash", theme.MUTED),
    "noisy": Symbol("sensor_pentagon", "sensor_wave", theme.BLUE),
    "muscle": Symbol("sensor_hexagon", "sensor_zigzag", (112, 52, 140)),
    "mains": Symbol("sensor_diamond", "sensor_bolt", (232, 156, 20), theme.INK),
    "good": Symbol("sensor_circle", "sensor_tick", (34, 124, 72)),
}
_MOST_NAMED = 3


def draw_sensor(pen: Pen, state: str, centre: tuple[float, float], side: int) -> None:
    """Draw the symbol of this state."""
    symbol = SYMBOLS[state]
    pen.icon(symbol.shape, side, symbol.fill, center=centre)
    pen.icon(symbol.glyph, side, symbol.ink, center=centre)


def steady_states(windows: Sequence[Window]) -> list[str]:
    """Return each sensor's commonest state in these windows, or its latest in a tie, so that a blink is no alarm."""
    histories = zip(*(window.states for window in reversed(windows)), strict=True)
    return [Counter(history).most_common(1)[0][0] for history in histories]


def name_sensors(names: Sequence[str], total: int) -> str:
    """Return a short phrase for these sensors out of `total`, with the place on the head if there is only one."""
    if len(names) == total > 1:
        return tr("headset.check.every")
    if len(names) == 1 and (place := _place(names[0])):
        return tr("headset.check.named", place=place, name=names[0])
    listed = ", ".join(names[:_MOST_NAMED])
    return tr("headset.check.more", sensors=listed, count=len(names) - _MOST_NAMED) if names[_MOST_NAMED:] else listed


def _place(name: str) -> str | None:
    if (point := position(name)) is None:
        return None
    x, y = point
    if abs(x) > 0.55 and -0.4 < y < 0.55:
        region = "temple" if y > 0.1 else "ear"
    else:
        region = "forehead" if y > 0.55 else "top" if y > -0.4 else "back"
    side = "middle" if x == 0 else "left" if x < 0 else "right"
    return tr(f"headset.place.{region}.{side}")
