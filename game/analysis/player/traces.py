"""This module draws the chart of one session: level, success and engagement against its clock."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import filterfalse, pairwise

from markupsafe import Markup

from game.analysis import blocks
from game.analysis.svg import SHARES, Axis, Panel, Point, figure, round_ticks
from game.store.sessions.events import EegWindow
from game.store.sessions.timeline import BlockRecord
from game.text import tr

SUCCESS_SECONDS, ENGAGEMENT_SECONDS = 30, 10
_MOST_POINTS = 120
_ENDS = (SHARES[0], SHARES[-1])


def session_chart(records: Sequence[BlockRecord], eeg: str) -> Markup | None:
    games = [record for record in records if record.kind == "game"]
    end = max((record.stop for record in records), default=0)
    estimates = [(each.end, each.engagement) for record in records for each in record.of(EegWindow)]
    minutes = round_ticks(0, end / 60, 10, 0.1)
    across = Axis(0, end, [(60 * value, words if value else "0 min") for value, words in minutes if 60 * value <= end])
    scored = [game for game in games if not (game.game and game.game.practice)] or games
    panels = [_levels(scored, across), _success(scored, across)] if games else []
    if any(value is not None for _, value in estimates):
        title = eeg if eeg in ("simulated", "replayed", "untrusted") else "engagement"
        panels.append(Panel(tr(f"report.chart.{title}"), 36, across, _ENDS))
        panels[-1].line(_means(estimates, (0, end), ENGAGEMENT_SECONDS), "green")
    spans = [span for game in games for span in game.spans]
    for panel in panels:
        for (_, stop), (start, _) in pairwise([(0.0, 0.0), *spans, (end, end)] if spans else []):
            if start - stop >= 1:
                panel.shade(stop, start)
    return figure(panels) if panels else None


def _levels(games: Sequence[BlockRecord], across: Axis) -> Panel:
    steps = [blocks.level_steps(game) for game in games]
    levels = [level for each in steps for _, level in each]
    title = tr("report.chart.level" if all(steps) else "report.chart.withheld")
    panel = Panel(title, 44, across, round_ticks(min(levels, default=1) - 1, max(levels, default=1) + 1, 3, 1))
    points: list[Point] = []
    for game, each in zip(games, steps, strict=True):
        for (since, level), (until, _) in pairwise([*each, (game.stop, 0)]):
            points += [(since, level), (until, level)]
        points.append((game.stop, None))
    panel.line(points, "blue")
    return panel


def _success(games: Sequence[BlockRecord], across: Axis) -> Panel:
    panel = Panel(tr("report.chart.success"), 36, across, _ENDS)
    points: list[Point] = []
    for game in filterfalse(blocks.withheld, games):
        trials = [(each.t, float(each.kind == "success")) for each in game.outcomes if each.kind != "penalty"]
        points += [*_means(trials, (game.start, game.stop), SUCCESS_SECONDS), (game.stop, None)]
    panel.line(points, "red")
    panel.dots(points, "red small")
    return panel


def _means(values: Sequence[Point], span: tuple[float, float], seconds: float) -> Iterator[Point]:
    """Return the means over equal parts of the span, each about `seconds` long, with None for an empty part."""
    start, stop = span
    parts = min(max(1, round((stop - start) / seconds)), _MOST_POINTS)
    length = (stop - start) / parts or 1
    found = defaultdict(list)
    for time, value in values:
        if value is not None:
            found[min(parts - 1, math.floor((time - start) / length))].append(value)
    for part in range(parts):
        yield start + (part + 0.5) * length, blocks.mean(found[part])
