"""This module compares the minutes played with the prescription that the player had on each day."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from game.analysis.dates import day_of
from game.store.io.records import Record
from game.store.players.contact import Contact
from game.store.players.course import Course
from game.store.sessions.summary import Summary

RECENT_DAYS = 28
_KEPT_DAYS = 150
_LEAST_SHARE = 0.5
"""A day counts as played if it had this share of the prescribed minutes, or of `_UNPRESCRIBED_MINUTES`."""
_UNPRESCRIBED_MINUTES = 2


class Adherence(Record):
    """This holds the play of some days, and what was prescribed for them. Its figures are rounded as they are shown."""

    first: date
    last: date
    days: int
    """This many days had at least half of their prescribed minutes."""
    minutes: float
    prescribed_days: int | None = None
    """This many days were prescribed, pro rata for a part of a week. It is None if no day asked for play."""
    prescribed_minutes: float | None = None
    days_in_force: int = 0
    """A prescription asked for play during this many days of the calendar."""

    @property
    def share(self) -> float | None:
        """Return the minutes played as a share of those prescribed."""
        return self.minutes / self.prescribed_minutes if self.prescribed_minutes else None


class Attendance(Record):
    """This holds when a player played, what was asked of them, and up to when that is known."""

    seconds: dict[date, float]
    """The latest days of play each had this many seconds."""
    course: Course
    contact: Contact | None = None

    def last_played(self, today: date) -> date | None:
        """Return the last day of play, leaving out days that a wrong calendar has put in the future."""
        return max((day for day in self.seconds if day <= today), default=None)

    def known_until(self, today: date) -> date:
        """Return the last day of which all play is known. Nothing is known of home since its last news."""
        return min(today, self.contact.until) if self.contact else today

    def recent(self, today: date, days: int = RECENT_DAYS) -> Adherence:
        """Return the adherence over the last days of which all play is known."""
        last = self.known_until(today)
        return self.between(last - timedelta(days - 1), last, today)

    def between(self, first: date, last: date, today: date) -> Adherence:
        """Return the adherence from one day to another. If any asked for play, only those that did are counted."""
        known = self.known_until(today)
        # The last known day is not over, so it counts against nobody.
        over = [day for day in _days(first, min(last, known)) if day < known or day in self.seconds]
        due = {day: found for day in over if (found := self.course.in_force(day))}
        asked = {day: each.minutes for day, each in due.items()} or dict.fromkeys(
            _days(first, min(last, today)), _UNPRESCRIBED_MINUTES
        )
        played = {day: self.seconds.get(day, 0) / 60 for day in asked}
        days, minutes = (
            sum(played[day] >= _LEAST_SHARE * asked[day] for day in asked),
            rounded_minutes(sum(played.values())),
        )
        if not due:
            return Adherence(first, last, days, minutes)
        prescribed_days = max(1, round(sum(each.days_a_week for each in due.values()) / 7))
        prescribed_minutes = rounded_minutes(sum(each.days_a_week * each.minutes for each in due.values()) / 7)
        return Adherence(min(due), last, days, minutes, prescribed_days, prescribed_minutes, len(due))

    def is_excused(self, day: date) -> bool:
        """Return whether that day lay in a pause, or between courses."""
        return self.course.had_on(day) is not None and self.course.in_force(day) is None


def seconds_by_day(flights: Sequence[Summary]) -> dict[date, float]:
    """Return the seconds played on each of the latest days of play."""
    seconds: dict[date, float] = {}
    for flight in reversed(flights):
        if day := day_of(flight):
            if len(seconds) == _KEPT_DAYS and day not in seconds:
                break
            seconds[day] = seconds.get(day, 0) + flight.seconds
    return seconds


def _days(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def rounded_minutes(minutes: float) -> float:
    """Return minutes as they are shown: whole from 10 up, and to a tenth below."""
    return round(minutes, 1 if minutes < 10 else 0)
