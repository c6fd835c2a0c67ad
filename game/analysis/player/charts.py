"""This module draws the charts across sessions: ability with its intervals, and the minutes of each week."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from statistics import median

from markupsafe import Markup

from game.analysis.ability.assessment import GameProgress
from game.analysis.player.attendance import Adherence, Attendance
from game.analysis.player.progress_text import minutes_text
from game.analysis.svg import Axis, Panel, figure, round_ticks
from game.rules.registry import game_title
from game.text import format_date, tr

FEWEST_WEEKS, MOST_WEEKS = 4, 12
_MOST_DATES = 8
_SMALL_WIDTH, _SMALL_HEIGHT = 170, 30


def ability_chart(game: GameProgress, height: int) -> Markup:
    """Draw each session's ability in the order of play, which holds even where the calendar was wrong."""
    trend, step = game.trend, math.ceil(len(game.trend) / _MOST_DATES)
    dates = [(index, format_date(each.day, "short_day")) for index, each in enumerate(trend) if each.day][::-step]
    title = tr("report.chart.ability", game=game_title(game.game), count=len(trend))
    panel = Panel(title, height, Axis(-0.7, len(trend) - 0.3, dates), round_ticks(0, _top(game), 5, 1))
    for index, each in enumerate(trend):
        panel.line([(index, each.ability.low), (index, each.ability.high)], "blue thin")
        if each.changed:
            panel.rule(index - 0.5)
        panel.dots([(index, each.ability.level)], "blue small faint" if each.ability.is_vague else "blue")
    return figure([panel])


def small_ability_chart(game: GameProgress) -> Markup:
    """Draw the same for a table's row, from level 0 up and without axes."""
    across, up = Axis(-0.5, len(game.trend) - 0.5), Axis(0, _top(game))

    def at(index: float, level: float) -> str:
        return f"{_SMALL_WIDTH * across.share(index):.1f},{_SMALL_HEIGHT * (1 - up.share(level)):.1f}"

    numbered = list(enumerate(game.trend))
    paths = {
        "grid": f"M0,{_SMALL_HEIGHT}H{_SMALL_WIDTH}",
        "line blue thin": "".join(f"M{at(x, each.ability.low)} {at(x, each.ability.high)}" for x, each in numbered),
        "dots blue small": "".join(f"M{at(x, each.ability.level)}h.1" for x, each in numbered),
        "break": "".join(f"M{at(x - 0.5, 0)}V0" for x, each in numbered if each.changed),
    }
    marks = "".join(f'<path class="{style}" d="{path}"/>' for style, path in paths.items() if path)
    return Markup(f'<svg aria-hidden="true" viewBox="-2 -2 {_SMALL_WIDTH + 4} {_SMALL_HEIGHT + 4}">{marks}</svg>')


def weeks_chart(attendance: Attendance, today: date) -> Markup | None:
    """Draw the minutes of whole weeks from Monday against those prescribed, or nothing if there are neither."""
    mondays = [today - timedelta(today.weekday() + 7 * back) for back in reversed(range(MOST_WEEKS))]
    weeks = [attendance.between(monday, monday + timedelta(6), today) for monday in mondays]
    if (first := next((index for index, week in enumerate(weeks) if _height(week)), None)) is None:
        return None
    first = min(first, MOST_WEEKS - FEWEST_WEEKS)
    ticks = [(index + 0.5, format_date(monday, "short_day")) for index, monday in enumerate(mondays[first:])]
    known = attendance.known_until(today)
    title = tr("report.chart.minutes_unknown" if known < today else "report.chart.minutes")
    panel = _minutes_panel(title, weeks[first:], Axis(0, len(ticks), ticks))
    if known < today:
        panel.shade(((known - mondays[first]).days + 1) / 7, len(ticks))
    return figure([panel])


def _minutes_panel(title: str, weeks: Sequence[Adherence], across: Axis) -> Panel:
    top = max(map(_height, weeks))
    panel = Panel(title, 64, across, [(0, "0"), (1.35 * top, "")])
    for index, week in enumerate(weeks):
        sides = (index + 0.22, index + 0.78)
        if week.minutes:
            panel.box(sides, (0, week.minutes), "bar")
        if week.prescribed_minutes:
            panel.box(sides, (0, week.prescribed_minutes), "due")
        if _height(week):
            panel.label(index + 0.5, _height(week), minutes_text(week.minutes))
    return panel


def _height(week: Adherence) -> float:
    return max(week.minutes, week.prescribed_minutes or 0)


def _top(game: GameProgress) -> float:
    """A session that says little has a huge interval, which runs off the chart rather than flattening it."""
    abilities = [each.ability for each in game.trend]
    return max(2 * median(each.level for each in abilities) if one.is_vague else one.high for one in abilities)
