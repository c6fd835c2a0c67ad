"""Shows the logbook, with the days flown, the personal bests and the places reached."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import pygame

from game.rules.journey import route
from game.rules.registry import counted_words, game_names, game_title
from game.screens.journey.pages import MapPage
from game.store.players.logbook import Logbook, read_logbook
from game.store.players.player import Player
from game.store.players.settings import Prescription
from game.text import format_date, tr
from game.ui import theme
from game.ui.layout import Element, Layout
from game.ui.page import Page
from game.ui.pen import Pen, TextStyle
from game.ui.widgets import Button, Choice, Figure, Heading, Notice, Row, Widget

_CAPTION = TextStyle(theme.SMALL, bold=True)


def duration(seconds: float) -> tuple[str, str]:
    """Return a duration as a number and its unit in words."""
    unit, length = ("seconds", 1) if seconds < 59.5 else ("minutes", 60) if seconds < 10 * 3600 else ("hours", 3600)
    count = round(seconds / length)
    return str(count), tr(f"player.unit.{unit}", count=count)


def this_week(today: date) -> list[date]:
    return [today + timedelta(days=day - today.weekday()) for day in range(7)]


def week_line(logbook: Logbook, prescription: Prescription) -> str:
    """Return a sentence about this week, which counts what was done and never what is missing."""
    flown = len({day.isoformat() for day in this_week(date.today())} & set(logbook.days))
    if prescription.since and flown >= prescription.days_a_week:
        return tr("player.logbook.week_met", count=flown)
    return tr("player.logbook.week", count=flown) if flown else tr("player.logbook.new_week")


class LogbookPage(Page):
    """This page shows the days, the bests or the places of a player's logbook."""

    width = 1600

    def __init__(self, player: Player) -> None:
        self.title = tr("player.logbook.title")
        self._logbook, self._prescription = read_logbook(player), player.prescription
        self._player = player
        self._sections = {"days": self._days, "bests": self._bests, "places": self._places}
        self._section = "days"
        self.height = 1000 if self._logbook.flights else 0

    def build(self) -> Sequence[Widget | None]:
        if not self._logbook.flights:
            return [Notice(tr("player.logbook.empty"))]
        names = {name: tr(f"player.logbook.{name}") for name in self._sections}
        return [Choice("", names, self._section, partial(setattr, self, "_section")), *self._sections[self._section]()]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.done"), self.back, icon="tick")]

    def _days(self) -> list[Widget]:
        logbook, days = self._logbook, set(self._logbook.days)
        return [
            Row(
                Figure(str(len(days)), tr("player.logbook.days_flown", count=len(days))),
                Figure(*duration(60 * logbook.minutes)),
                Figure(str(logbook.places), tr("player.logbook.stops", count=logbook.places)),
            ),
            Heading(week_line(logbook, self._prescription)),
            Row(*(_Stamp(day, day.isoformat() in days) for day in this_week(date.today()))),
        ]

    def _bests(self) -> list[Widget]:
        widgets: list[Widget] = []
        for game in game_names():
            most, run, seconds = (self._logbook.best(game, name) for name in ("collected", "best_run", "seconds"))
            if seconds:
                figures = Row(
                    Figure(str(most), counted_words(game, most)),
                    Figure(str(run), tr("player.in_a_row")),
                    Figure(*duration(seconds)),
                )
                widgets += [Heading(tr("player.logbook.best_of", game=game_title(game))), figures]
        return widgets

    def _places(self) -> list[Widget]:
        seen = min(self._logbook.places + 1, len(route().regions))
        return [Button(tr("journey.map.title"), lambda: self.app.push(MapPage(self._player, 0, seen)), icon="flag")]


@dataclass(frozen=True)
class _Stamp(Widget):
    """This widget shows a day of this week, with a star if the player flew on it."""

    day: date
    flown: bool

    def least_width(self, pen: Pen) -> int:
        return 3 * pen.em(_CAPTION)

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        height = layout.pen.line_height(_CAPTION) + layout.pen.px(100)
        return layout.add(Element(pygame.Rect(area.topleft, (area.width, height)), self._draw))

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        pen.box(rect, theme.GOLD if self.flown else theme.PAPER, theme.AMBER if self.flown else theme.LINE)
        pen.write(format_date(self.day, "short_weekday"), _CAPTION, midtop=(rect.centerx, rect.top + pen.px(10)))
        if self.flown:
            pen.icon("star", pen.px(68), theme.RED, midbottom=(rect.centerx, rect.bottom - pen.px(14)))
