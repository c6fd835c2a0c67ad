"""This page lets a player choose their minutes and days, and save them as a calendar file."""

from collections.abc import Sequence
from datetime import date, datetime, time
from functools import partial
from typing import Any

from msgspec.structs import replace

from bci.atomic import write_atomically
from game.screens.player.files import choose_folder
from game.screens.player.week import this_week
from game.store.io.files import free_path
from game.store.players.calendar_file import calendar_file
from game.store.players.player import Player
from game.store.players.settings import OwnPlan, spread_over_week
from game.text import format_date, format_time, tr
from game.ui.dialogs import Message
from game.ui.page import Page
from game.ui.sequence import SceneSequence, Steps
from game.ui.widgets import Button, Notice, Row, Stepper, Text, Widget

_MINUTES = (5, 8, 10, 12, 15, 20, 25, 30)
_HOURS = range(6, 22)


class OwnPlanPage(Page):
    """This page sets a player's own plan. Under a prescription they choose only which days, and the hour."""

    width = 1600

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("today.plan.title"), player

    def build(self) -> Sequence[Widget | None]:
        plan, prescription = self._plan(), self._player.prescription
        prescribed = tr("today.plan.prescribed", minutes=max(1, round(plan.minutes)), count=prescription.days_a_week)
        return [
            Notice(prescribed)
            if prescription.is_open
            else Stepper(tr("today.plan.minutes"), _MINUTES, plan.minutes, partial(self._set, "minutes")),
            Text(tr("today.plan.days"), bold=True),
            Row(*(self._day_button(day, plan) for day in this_week(date.today())), gap=16),
            Stepper(
                tr("today.plan.hour"), _HOURS, plan.hour, partial(self._set, "hour"), lambda at: format_time(time(at))
            ),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            Button(tr("today.plan.save"), lambda: self.app.push(SceneSequence(self._save())), icon="calendar"),
            Button(tr("ui.done"), self._done, primary=True, icon="tick"),
        ]

    def _plan(self) -> OwnPlan:
        usual = OwnPlan(weekdays=spread_over_week(self._player.prescription.days_a_week))
        return replace(self._player.own_plan or usual, minutes=self._player.minutes)

    def _day_button(self, day: date, plan: OwnPlan) -> Button:
        chosen = day.weekday() in plan.weekdays
        days = tuple(sorted({*plan.weekdays} ^ {day.weekday()})) or plan.weekdays  # the last day stays
        return Button(
            format_date(day, "short_weekday"),
            partial(self._set, "weekdays", days),
            chosen=chosen,
            icon="chosen" if chosen else "ring",
            name=format_date(day, "weekday"),
        )

    def _set(self, name: str, value: Any) -> None:
        self._player.own_plan = replace(self._plan(), **{name: value})

    def _done(self) -> None:
        self._player.own_plan = self._plan()
        self.close()

    def _save(self) -> Steps[None]:
        if (folder := (yield from choose_folder())) is None:
            return
        self._player.own_plan = plan = self._plan()
        title, text = tr("today.calendar.event"), tr("today.calendar.text", count=max(1, round(plan.minutes)))
        path = free_path(folder, "Barnstorm", ".ics")
        write_atomically(path, calendar_file(plan, self._player.code, title, text, datetime.now().astimezone()))
        yield Message(tr("today.calendar.saved"), tr("today.calendar.saved_as", name=path.name, folder=folder))
