"""These widgets show a state with its advice, and a channel's trace."""

import math
from dataclasses import dataclass

import numpy as np
import pygame

from bci.recording import Array
from game.screens.headset.sensors import draw_sensor
from game.text import tr
from game.ui import theme
from game.ui.appearance import shown
from game.ui.layout import Column, Element, Layout, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.widgets import Text

TRACE_MICROVOLTS = 50
_NAME, _FIGURE = TextStyle(theme.SMALL, bold=True), TextStyle(theme.SMALL)


@dataclass(frozen=True)
class Finding(Widget):
    """A finding shows a state's symbol, the sensors that are in that state, and what to do."""

    state: str
    words: str
    advice: str = ""

    def least_width(self, pen: Pen) -> int:
        return Text(self.words).least_width(pen) + 2 * pen.line_height(TextStyle())

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        side, first = layout.pen.line_height(TextStyle()), len(layout.elements)
        corner = pygame.Rect(area.topleft, (side, side))
        layout.add(Element(corner, lambda pen, rect: draw_sensor(pen, self.state, rect.center, side)))
        indent = side + layout.pen.px(theme.GAP)
        words = Column(Text(self.words, bold=True), Text(self.advice, theme.SMALL) if self.advice else None, gap=0)
        height = words.place(layout, pygame.Rect(area.left + indent, area.top, area.width - indent, 0))
        layout.group(slice(first, None))
        return height


@dataclass(frozen=True, eq=False)
class Trace(Widget):
    """A trace shows one channel's last seconds, with its name, state and signal-to-noise ratio."""

    name: str
    state: str
    snr: float
    samples: Array
    length: int
    """A full trace holds this many samples."""

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        height = max(layout.pen.px(44), layout.pen.line_height(_NAME))
        return layout.add(Element(pygame.Rect(area.topleft, (area.width, height)), self._draw))

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        em = pen.em(_NAME)
        left, right = rect.left + 4 * em, rect.right - 11 * em
        pen.write(pen.wrap(self.name, _NAME, left - rect.left)[0], _NAME, midleft=rect.midleft)
        draw_sensor(pen, self.state, (right + em, rect.centery), round(1.1 * em))
        pen.write(tr(f"headset.state.{self.state}"), _FIGURE, midleft=(right + 2 * em, rect.centery))
        snr = tr("headset.traces.snr", decibels=round(self.snr)) if math.isfinite(self.snr) else ""
        pen.write(snr or tr("headset.traces.no_snr"), _FIGURE, midright=rect.midright)
        strip = pygame.Rect(left, rect.top, right - left, rect.height)
        pen.box(strip, theme.WHITE, radius=6)
        for line in self._lines(strip):
            pygame.draw.aalines(pen.surface, shown(theme.BLUE), False, line)

    def _lines(self, strip: pygame.Rect) -> list[list[list[float]]]:
        """Return the trace as lines about its own median, broken where samples were lost."""
        known = np.flatnonzero(np.isfinite(self.samples))
        if len(known) < 2:
            return []
        values = self.samples[known]
        height = np.clip((values - np.median(values)) / TRACE_MICROVOLTS, -1, 1)
        x = strip.right - 1 - (len(self.samples) - known) * (strip.width - 1) / self.length
        points = np.column_stack([x, strip.centery - height * (strip.height / 2 - 1)])
        step = max(1, self.length // (2 * strip.width))
        lines = (part[::step] for part in np.split(points, np.flatnonzero(np.diff(known) > 1) + 1))
        return [line.tolist() for line in lines if len(line) > 1]
