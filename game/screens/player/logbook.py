"""This module shows the logbook, with a calendar of the days flown, the map, personal bests and any sign of getting
better.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cached_property, partial

from game.analysis.ability.improvement import Improvement, improvement
from game.rules.registry import TODAY, counted_words, game_names, game_title
from game.screens.journey.pages import MapPage
from game.screens.journey.route_map import draw_map
from game.screens.player.own_plan import OwnPlanPage
from game.screens.player.week import Month, week_line
from game.screens.sky import livery_of
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.text import format_date, format_list, tr
from game.ui import theme
from game.ui.page import Page
from game.ui.widgets import Button, Choice, Column, Figure, Heading, Notice, Picture, Row, Table, Text, Widget


def duration(seconds: float) -> tuple[str, str]:
    """Return a duration as a number and its unit in words."""
    unit, length = ("seconds", 1) if seconds < 59.5 else ("minutes", 60) if seconds < 10 * 3600 else ("hours", 3600)
    count = round(seconds / length)
    return str(count), tr(f"player.unit.{unit}", count=count)


class LogbookPage(Page):
    """This page shows the journey, the calendar, the bests or the progress in a player's logbook."""

    width = 1700

    def __init__(self, player: Player) -> None:
        self.title, self._player, self._logbook = tr("player.logbook.title"), player, read_logbook(player)
        self._sections = {
            "journey": self._journey,
            "days": self._days,
            "bests": self._bests,
            "progress": self._progress,
        }
        self._section, self._month = "journey", date.today().replace(day=1)
        self._empty = not (self._logbook.flown or self._logbook.stops)
        self.height = 0 if self._empty else 1000

    def build(self) -> Sequence[Widget | None]:
        if self._empty:
            return [Notice(tr("player.logbook.empty"))]
        names = {name: tr(f"today.logbook.{name}") for name in self._sections}
        return [Choice("", names, self._section, partial(setattr, self, "_section")), *self._sections[self._section]()]

    def buttons(self) -> Sequence[Widget | None]:
        route = partial(MapPage, self._player, self._logbook.stops, self._logbook.earlier_regions)
        return [
            Button(tr("today.plan.title"), lambda: self.app.push(OwnPlanPage(self._player)), icon="calendar"),
            Button(tr("journey.map.title"), lambda: self.app.push(route()), icon="flag"),
            Button(tr("ui.done"), self.back, icon="tick"),
        ]

    def _journey(self) -> list[Widget | None]:
        logbook, days = self._logbook, len(self._logbook.days)
        totals = [
            Figure(str(days), tr("player.logbook.days_flown", count=days)),
            Figure(*duration(60 * logbook.minutes)),
            Figure(str(logbook.stops), tr("player.logbook.stops", count=logbook.stops)),
        ]
        route = Picture(partial(draw_map, logbook.stops, livery_of(self._player)), 540, 1100)
        return [Row(route, Column(*totals, gap=12))] if self.app.text_scale == 1 else [Row(*totals), route]

    def _days(self) -> list[Widget | None]:
        days, today, month = set(self._logbook.days), date.today(), self._month
        earlier = (month - timedelta(1)).replace(day=1) if any(day < month.isoformat() for day in days if day) else None
        later = (month + timedelta(31)).replace(day=1) if month < today.replace(day=1) else None
        turn = partial(setattr, self, "_month")
        week, calendar = Text(week_line(days, self._player, today)), Month(month, days, today)
        turns = [
            Button(tr("journey.album.earlier"), partial(turn, earlier) if earlier else None, icon="back"),
            Button(tr("journey.album.later"), partial(turn, later) if later else None, icon="next"),
        ]
        heading = Heading(format_date(month, "month"))
        if self.app.text_scale == 1:
            return [Row(calendar, Column(heading, week, *turns), gap=40)]
        return [week, Row(*turns), heading, calendar]

    def _bests(self) -> list[Widget | None]:
        rows = [
            (game_title(game), tr("today.logbook.most", count=most, things=counted_words(game, most)), int(run))
            for game in (TODAY, *game_names())
            if (most := int(self._logbook.best(game, "collected")))
            for run in [self._logbook.best(game, "best_run")]
        ]
        header = [tr(f"today.logbook.column.{name}") for name in ("game", "most", "run")]
        return [Table(header, rows) if rows else Notice(tr("today.logbook.no_bests"))]

    def _progress(self) -> list[Widget | None]:
        overall, games, simulated = self._improvement
        lines: list[Widget | None] = [Notice(tr("today.progress.simulated"), "warning") if simulated else None]
        if overall == "better":
            lines.append(Notice(tr("today.progress.better"), "star"))
        if games:
            lines.append(Notice(tr("today.progress.games", games=format_list(map(game_title, games))), "good"))
        elif overall != "better":
            lines.append(Notice(tr(f"today.progress.{overall}"), "good" if overall == "steady" else "info"))
        return [*lines, Text(tr("today.progress.method"), theme.SMALL)]

    @cached_property
    def _improvement(self) -> Improvement:
        return improvement(self._logbook.sessions)
