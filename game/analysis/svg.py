"""This module draws charts as inline SVG. One takes under a millisecond and 2 kB, so a report can hold thousands.

Marks carry class names only; report.css gives them their look.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, groupby

from markupsafe import Markup, escape

Point = tuple[float, float | None]
Tick = tuple[float, str]

WIDTH = 720
LEFT, RIGHT = 46, 8
SHARES: Sequence[Tick] = ((0, "0"), (0.5, "50"), (1, "100 %"))
_TITLE, _AXIS = 24, 20


def round_ticks(low: float, high: float, most: int = 5, finest: float = 1e-9) -> list[Tick]:
    """Return round values that cover the range, in at most `most` steps of at least `finest`."""
    high = high if high > low else low + 1
    least = max((high - low) / most, finest)
    steps = (factor * 10.0**power for power in count(math.floor(math.log10(least))) for factor in (1, 2, 5))
    step = next(step for step in steps if step >= least * 0.999)
    values = (index * step for index in range(math.floor(low / step), math.ceil(high / step) + 1))
    return [(value, f"{value:zg}".replace("-", "−")) for value in values]


@dataclass(frozen=True)
class Axis:
    """An axis gives the range across a panel, and its ticks."""

    low: float
    high: float
    ticks: Sequence[Tick] = ()

    def share(self, value: float) -> float:
        return min(1.0, max(0.0, (value - self.low) / ((self.high - self.low) or 1)))


class Panel:
    """A panel is one strip of a figure. Its first and last ticks are its range."""

    def __init__(self, title: str, height: int, across: Axis, ticks: Sequence[Tick]) -> None:
        self.title, self.height, self.across = title, height, across
        self._up = Axis(ticks[0][0], ticks[-1][0], ticks)
        rules = "".join(f"M{LEFT} {self._y(value):g}H{WIDTH - RIGHT}" for value, _ in ticks)
        self._parts = [f'<path class="grid" d="{rules}"/>', _text(LEFT, -8, title, "title")]
        self._parts += [_text(LEFT - 6, self._y(value) + 4, words, "end") for value, words in ticks if words]

    def line(self, points: Iterable[Point], style: str) -> None:
        """Draw a line that breaks wherever a value is None. A lone point shows as a dot, by its round ends."""
        runs = (list(run) for known, run in groupby(points, lambda point: point[1] is not None) if known)
        path = "".join("M" + " ".join(self._at(*point) for point in run) + "h.1" for run in runs)
        self._path(path, f"line {style}")

    def dots(self, points: Iterable[Point], style: str) -> None:
        self._path("".join(f"M{self._at(x, y)}h.1" for x, y in points if y is not None), f"dots {style}")

    def box(self, across: tuple[float, float], up: tuple[float, float], style: str) -> None:
        left, right = map(self._x, across)
        bottom, top = map(self._y, up)
        self._path(f"M{left:g} {bottom:g}H{right:g}V{top:g}H{left:g}z", style)

    def shade(self, start: float, stop: float) -> None:
        self.box((start, stop), (self._up.low, self._up.high), "shade")

    def rule(self, x: float, words: str = "") -> None:
        self._path(f"M{self._x(x):g} 0V{self.height}", "break")
        if words:
            self._parts.append(_text(self._x(x) + 3, 11, words, "flag"))

    def label(self, x: float, y: float, words: str) -> None:
        """Write words just above a point."""
        self._parts.append(_text(self._x(x), self._y(y) - 4, words, "middle"))

    def say(self, words: str) -> None:
        """Write words in the middle of the panel, in place of marks."""
        self._parts.append(_text((LEFT + WIDTH) / 2, self.height / 2 + 4, words, "middle note"))

    def drawn(self, top: float) -> str:
        return f'<g transform="translate(0 {top:g})">{"".join(self._parts)}</g>'

    def axis(self, top: float) -> str:
        return "".join(_text(self._x(value), top, words, "middle") for value, words in self.across.ticks)

    def _path(self, path: str, style: str) -> None:
        if path:
            self._parts.append(f'<path class="{style}" d="{path}"/>')

    def _at(self, x: float, y: float | None) -> str:
        return f"{self._x(x):g},{self._y(y or 0):g}"

    def _x(self, value: float) -> float:
        return round(LEFT + self.across.share(value) * (WIDTH - LEFT - RIGHT), 1)

    def _y(self, value: float) -> float:
        return round((1 - self._up.share(value)) * self.height, 1)


def figure(panels: Sequence[Panel]) -> Markup:
    """Return the panels one above the other, over the last one's axis. A screen reader gets their titles."""
    top, parts = 0, []
    for panel in panels:
        parts.append(panel.drawn(top + _TITLE))
        top += _TITLE + panel.height + 4
    words = escape("; ".join(panel.title for panel in panels))
    body = "".join(parts) + panels[-1].axis(top + _AXIS - 8)
    return Markup(f'<svg role="img" aria-label="{words}" viewBox="0 0 {WIDTH + 12} {top + _AXIS}">{body}</svg>')


def _text(x: float, y: float, words: str, style: str) -> str:
    return f'<text x="{x:g}" y="{y:g}" class="{style}">{escape(words)}</text>'
