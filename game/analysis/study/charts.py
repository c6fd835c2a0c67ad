"""This module draws a box plot of an outcome, with each person's line through it."""

from markupsafe import Markup

from game.analysis.study.comparisons import Outcome
from game.analysis.svg import Axis, Panel, figure, round_ticks
from game.analysis.wording import spaced

_WHISKER = 1.5
"""A whisker reaches this many interquartile ranges at most."""


def box_plot(outcome: Outcome, height: int = 120) -> Markup:
    names = list(outcome.descriptions)
    values = [value for name in names for value in outcome.values(name)]
    across = Axis(-0.5, len(names) - 0.5, [(x, spaced(name)) for x, name in enumerate(names)])
    panel = Panel(outcome.title, height, across, round_ticks(min(values), max(values)))
    half = min(0.2, 0.04 * len(names))
    for x, name in enumerate(names):
        low, middle, high = outcome.descriptions[name].quartiles
        reach = _WHISKER * (high - low)
        within = [low, high, *(value for value in outcome.values(name) if low - reach <= value <= high + reach)]
        panel.line([(x, min(within)), (x, max(within))], "blue")
        panel.box((x - half, x + half), (low, high), "box")
        panel.line([(x - half, middle), (x + half, middle)], "trend red")
    for row in outcome.table.values():
        points = [(x, row.get(name)) for x, name in enumerate(names)]
        panel.line(points, "thin blue")
        panel.dots(points, "small faint blue")
    return figure([panel])
