"""This module draws the charts across sessions: the recent weeks, and the whole history."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from statistics import fmean

from markupsafe import Markup

from game.analysis import wording
from game.analysis.player.adherence import Period, period
from game.analysis.player.entries import Entry
from game.analysis.player.trends import Trend
from game.analysis.svg import SHARES, Axis, Panel, Point, figure, round_ticks
from game.analysis.wording import game_style
from game.store.players.settings import Prescription

FEWEST_WEEKS, MOST_WEEKS = 4, 16
_WEEK = timedelta(weeks=1)
_MOST_MARKS = 24


@dataclass(frozen=True)
class _Placing:
    """A placing says where a session lies along the axis, and how much of the axis a point of the line averages."""

    across: Axis
    place: Callable[[Entry], float | None]
    length: float


def recent_weeks(flights: Sequence[Entry], prescriptions: Sequence[Prescription], today: date) -> list[Period]:
    """Draw whole weeks from Monday. They reach today, unless that would push the last play out of sight."""
    summaries = [entry.summary for entry in flights]
    days = [entry.started.date() for entry in flights if entry.started and entry.started.date() <= today] or [today]
    last = min(today, max(days) + (MOST_WEEKS // 2) * _WEEK)
    mondays = [last - timedelta(last.weekday()) - back * _WEEK for back in reversed(range(MOST_WEEKS))]
    weeks = [period(summaries, prescriptions, monday, min(today, monday + timedelta(6))) for monday in mondays]
    first = next((index for index, week in enumerate(weeks) if week.played or week.prescribed), MOST_WEEKS)
    return weeks[min(first, MOST_WEEKS - FEWEST_WEEKS) :]


def weeks_chart(weeks: Sequence[Period], trends: Sequence[Trend]) -> Markup:
    origin = datetime.combine(weeks[0].first, datetime.min.time())

    def place(entry: Entry) -> float | None:
        along = (entry.started - origin) / _WEEK if entry.started else -1
        return along if 0 <= along < len(weeks) else None

    ticks = [(index + 0.5, wording.day(week.first, year=False)) for index, week in enumerate(weeks)]
    across = Axis(0, len(weeks), ticks[:: -1 if len(weeks) <= 12 else -2])
    return figure([_play(weeks, across), *_trend_panels(trends, _Placing(across, place, 1))])


def history_chart(trends: Sequence[Trend]) -> Markup:
    """Draw the sessions in the order of play, which holds even where the calendar was wrong."""
    last = max(trend.entries[-1].number for trend in trends)
    ticks = [(value, words if value else "session") for value, words in round_ticks(0, last, 10, 1) if value <= last]
    placing = _Placing(Axis(0, last + 1, ticks), lambda entry: entry.number, max(1, last / 50))
    return figure(_trend_panels(trends, placing))


def _play(weeks: Sequence[Period], across: Axis) -> Panel:
    title = "Days played each week. Outline: days prescribed"
    panel = Panel(title, 84, across, [(0, "0"), (3, "3"), (7, "7"), (8.5, "")])
    for index, week in enumerate(weeks):
        sides = (index + 0.22, index + 0.78)
        if week.played:
            panel.box(sides, (0, week.played), "bar")
            minutes = wording.number(week.minutes, 0 if week.minutes >= 1 else 1)
            panel.label(index + 0.5, max(week.played, week.prescribed or 0), f"{minutes} min")
        if week.prescribed:
            panel.box(sides, (0, week.prescribed), "due")
    return panel


def _trend_panels(trends: Sequence[Trend], placing: _Placing) -> list[Panel]:
    shown = [(x, entry) for trend in trends for entry in trend.entries if (x := placing.place(entry)) is not None]
    levels = [entry.level for _, entry in shown if entry.level is not None] or [1]
    level = Panel("Mean level", 104, placing.across, round_ticks(min(levels) - 1, max(levels) + 0.5, 5, 1))
    success = Panel("Success", 60, placing.across, SHARES)
    few = len(shown) <= 200
    breaks = [(x, trend.mark) for trend in trends if trend.mark and (x := placing.place(trend.entries[0])) is not None]
    for x, mark in breaks:
        level.rule(x, str(mark) if len(breaks) <= _MOST_MARKS else "")
        success.rule(x)
    for trend in trends:
        placed = [(x, entry) for entry in trend.entries if (x := placing.place(entry)) is not None]
        style = game_style(trend.game) + " small" * (not few)
        _draw(level, [(x, entry.level) for x, entry in placed], placing.length, style)
        _draw(success, [(x, entry.summary.success) for x, entry in placed], placing.length, style)
    return [level, success, _signal(shown, placing.across)]


def _draw(panel: Panel, points: Sequence[Point], length: float, style: str) -> None:
    parts = defaultdict(list)
    for x, y in points:
        if y is not None:
            parts[x // length].append((x, y))
    panel.dots(points, f"faint {style}")
    means = [(fmean(x for x, _ in part), fmean(y for _, y in part)) for _, part in sorted(parts.items())]
    if len(means) == 1:  # a lone point would look like one more session
        means = [(x, means[0][1]) for part in parts.values() for x, _ in part]
    panel.line(means, f"trend {style}")


def _signal(shown: Sequence[tuple[float, Entry]], across: Axis) -> Panel:
    real = [(x, entry.usable) for x, entry in shown if entry.own_eeg]
    simulated = [(x, entry.usable) for x, entry in shown if entry.eeg in ("simulated", "replayed")]
    title = "Signal quality: usable seconds of EEG" + ". Grey: simulated or replayed" * bool(simulated)
    panel = Panel(title, 44, across, (SHARES[0], SHARES[-1]))
    panel.dots(real, "green")
    panel.dots(simulated, "grey")
    if not real and not simulated:
        panel.say("No EEG in these sessions" if shown else "No sessions")
    return panel
