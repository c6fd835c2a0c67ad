"""These pages show a course of treatment with its history, and change its dates, pause it or end it."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial

from msgspec.structs import replace

from game.screens.therapist.base import TherapistPage, day_text, menu_button
from game.store.players.course import paused, read_course, readmitted, resumed
from game.store.players.course_text import course_text, dates_text, dose_text
from game.store.players.player import Player
from game.store.players.settings import Prescription
from game.text import tr
from game.ui.dialogs import Confirm
from game.ui.widgets import Button, Choice, Heading, Notice, Row, Table, Text, Widget
from game.ui.widgets.fields import Labelled

_STEPS = {-7: "week_earlier", -1: "day_earlier", 1: "day_later", 7: "week_later"}
_COURSE_DAYS, _PAUSE_DAYS = 56, 7
"""A last day is first offered so that a course, or a pause, has this many days."""


class CoursePage(TherapistPage):
    """This page shows where a player's course stands, above every prescription that they have had."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("course.title", name=player.name), player

    def load(self) -> None:
        self._course = read_course(self._player)

    def build(self) -> Sequence[Widget | None]:
        if (current := self._course.current) is None:
            return [Text(tr("course.none"))]
        header = [tr(f"course.history.{column}") for column in ("made", "home", "what")]
        return [
            Notice(course_text(self._course, date.today())),
            Row(*self._actions(replace(current, start=self._course.start))),
            Heading(tr("course.history.title")),
            Table(header, [self._row(each) for each in reversed(self._course.history)]),
        ]

    def _actions(self, current: Prescription) -> list[Button]:
        today = date.today()
        readmit = menu_button(tr("course.readmit"), partial(self._issue, readmitted(current, today)), icon="plus")
        if (state := current.state_on(today)) == "discharged":
            return [readmit]
        if state == "ended":
            middle = readmit
        elif resumed(current, today) != current:
            middle = menu_button(tr("course.resume"), partial(self._issue, resumed(current, today)), icon="play")
        else:
            middle = menu_button(tr("course.pause"), partial(self._ask_for_pause, current), icon="pause")
        return [
            menu_button(tr("course.dates"), partial(self._ask_for_dates, current), icon="calendar"),
            middle,
            menu_button(tr("course.discharge.button"), partial(self._ask_to_discharge, current), icon="door"),
        ]

    def _row(self, prescription: Prescription) -> list[str]:
        made, arrived = prescription.issued, self._course.arrived.get(prescription.revision)
        if prescription.by == "player":
            home = tr("course.history.made_at_home")
        elif self._course.is_on_its_way(prescription):
            home = tr("course.history.not_yet")
        else:
            home = day_text(arrived) if arrived else "–"
        dates = dates_text(prescription, prescription.start, made) if made and prescription.start else ""
        return [day_text(made), home, f"{dose_text(prescription)} {dates}".strip()]

    def _issue(self, draft: Prescription) -> None:
        self.prescribe(self._player, draft)
        self.load()

    def _ask_for_dates(self, current: Prescription) -> None:
        def save(first: date, last: date | None) -> None:
            self._issue(replace(current, start=first, end=last))

        self.app.push(SpanPage("dates", current.start or date.today(), current.end, _COURSE_DAYS, save))

    def _ask_for_pause(self, current: Prescription) -> None:
        def save(first: date, last: date | None) -> None:
            self._issue(paused(current, first, last))

        self.app.push(SpanPage("pause", date.today(), None, _PAUSE_DAYS, save))

    def _ask_to_discharge(self, current: Prescription) -> None:
        title, text, yes = (tr(f"course.discharge.{key}", name=self._player.name) for key in ("title", "text", "yes"))
        self.app.push(Confirm(title, text, yes, partial(self._issue, replace(current, discharged=date.today()))))


class SpanPage(TherapistPage):
    """This page asks for the first day of a course or a pause, and for its last day if it has one."""

    def __init__(
        self, kind: str, first: date, last: date | None, usual_days: int, on_save: Callable[[date, date | None], None]
    ) -> None:
        self.title, self._kind = tr(f"course.ask.{kind}.title"), kind
        self._first, self._last, self._usual_days, self._on_save = first, last, usual_days, on_save

    def build(self) -> Sequence[Widget | None]:
        ends = {False: tr("course.ask.open"), True: tr("course.ask.fixed")}
        return [
            Text(tr(f"course.ask.{self._kind}.text")),
            _day_stepper(tr("course.ask.first"), self._first, self._move_first),
            Choice(tr("course.ask.end"), ends, self._last is not None, self._switch_end),
            _day_stepper(tr("course.ask.last"), self._last, self._move_last) if self._last else None,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        save = Button(tr("therapist.prescription.save"), self._save, primary=True, icon="tick")
        return [Button(tr("ui.cancel"), self.back), save]

    def _move_first(self, day: date) -> None:
        self._first, self._last = day, self._last and max(self._last, day)

    def _move_last(self, day: date) -> None:
        self._last = max(day, self._first)

    def _switch_end(self, ends: bool) -> None:
        usual = max(self._first + timedelta(self._usual_days - 1), date.today())
        self._last = (self._last or usual) if ends else None

    def _save(self) -> None:
        self._on_save(self._first, self._last)
        self.close()


def _day_stepper(label: str, day: date, on_change: Callable[[date], object]) -> Widget:
    def button(days: int) -> Button:
        moved = date.fromordinal(min(max(day.toordinal() + days, 1), date.max.toordinal()))
        name = f"{label}: {tr(f'course.ask.{_STEPS[days]}')}"
        return Button(f"{days:+}".replace("-", "−"), partial(on_change, moved), name=name)

    row = Row(button(-7), button(-1), Text(day_text(day), bold=True, centre=True), button(1), button(7))
    return Labelled(label, row, row.least_width)
