"""This module words how a player's week stands, and shows a month of their days. It never counts a missed day."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import pygame

from game.store.players.player import Player
from game.text import format_date, tr
from game.ui import theme
from game.ui.layout import Element, Layout, Widget
from game.ui.pen import Pen, TextStyle

_DAY = TextStyle(theme.SMALL, bold=True)


def this_week(today: date) -> list[date]:
    return [today + timedelta(days=day - today.weekday()) for day in range(7)]


def today_line(days: Collection[str], today: date) -> str:
    """Return whether the player has flown today, given their days in ISO form."""
    return tr("today.week.flown_today" if today.isoformat() in days else "today.week.not_yet")


def week_line(days: Collection[str], player: Player, today: date) -> str:
    """Return how this week stands against the therapist's plan or the player's own, if there is one."""
    flown, planned = sum(day.isoformat() in days for day in this_week(today)), player.days_a_week
    if planned is None:
        return tr("today.week.days", count=flown) if flown else tr("today.week.any_day")
    if flown >= planned:
        return tr("today.week.met", count=flown)
    return tr("today.week.part", flown=flown, count=planned) if flown else tr("today.week.plan", count=planned)


@dataclass(frozen=True, eq=False, repr=False)
class Month(Widget):
    """This widget shows the month that begins on `first`, with a star on each day that was flown."""

    first: date
    days: Collection[str]
    today: date

    def least_width(self, pen: Pen) -> int:
        return 7 * max(round(2.9 * pen.em(_DAY)), pen.px(140))

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        from calendar import Calendar  # The home screen shows no month, and must not wait for it.

        weeks = Calendar().monthdatescalendar(self.first.year, self.first.month)
        step, width = max(layout.pen.line_height(_DAY) + layout.pen.px(16), layout.pen.px(80)), area.width // 7
        start = len(layout.elements)
        for column, day in enumerate(weeks[0]):
            heading = pygame.Rect(area.left + column * width, area.top, width, step)
            layout.add(Element(heading, partial(_draw_weekday, day)))
        for row, week in enumerate(weeks, 1):
            for column, day in enumerate(week):
                if day.month == self.first.month:
                    cell = pygame.Rect(area.left + column * width, area.top + row * step, width, step)
                    layout.add(Element(cell, partial(self._draw_day, day)))
        layout.group(slice(start, None))
        return step * (len(weeks) + 1)

    def _draw_day(self, day: date, pen: Pen, cell: pygame.Rect) -> None:
        flown, rect = day.isoformat() in self.days, cell.inflate(-pen.px(8), -pen.px(6))
        border = theme.INK if day == self.today else theme.AMBER if flown else theme.SAND
        pen.box(rect, theme.GOLD if flown else theme.WHITE, border, radius=10)
        pen.write(str(day.day), _DAY, midleft=(rect.left + pen.px(14), rect.centery))
        if flown:
            pen.icon("star", pen.em(_DAY), theme.RED, midright=(rect.right - pen.px(10), rect.centery))


def _draw_weekday(day: date, pen: Pen, rect: pygame.Rect) -> None:
    pen.write(format_date(day, "short_weekday"), TextStyle(theme.SMALL), center=rect.center)
