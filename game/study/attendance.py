"""This module says when a participant came to each visit, and how much they played at home."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from game.errors import GameError
from game.store.sessions.stored import StoredSession
from game.store.sessions.summary import Summary
from game.study.completeness import CheckedLedger
from game.study.schedule import HomePlay, ScheduledVisit

LEAST_SHARE = 0.5
"""A day at home counts as played once this share of its minutes is on record."""


@dataclass(frozen=True)
class VisitRecord:
    """This says when one visit was due and when it took place. Nothing is due before the first is finished."""

    number: int
    name: str
    done: bool
    """Every one of its steps counts."""
    day: date | None
    """Its last counted step was done on this day."""
    opens: date | None = None
    closes: date | None = None

    @property
    def in_window(self) -> bool | None:
        """Return whether it took place on time, or None if it has no window or has not taken place."""
        return self.opens <= self.day <= self.closes if self.day and self.opens and self.closes else None


@dataclass(frozen=True)
class HomeDay:
    """This is one day's play at home, in the person's arm. The first visit ended on day 0."""

    number: int
    day: date
    sessions: tuple[Summary, ...]
    seconds: float
    counts: bool
    """It lies within the protocol's weeks, and enough of its minutes are on record."""

    @property
    def with_eeg(self) -> bool:
        """Return whether a trusted model had a usable signal for at least half of one of its sessions."""
        measured = (each.eeg for each in self.sessions if each.eeg and each.eeg.trusted)
        return any(2 * eeg.usable >= eeg.windows > 0 for eeg in measured)

    @property
    def week(self) -> int:
        """Return its week, from 1. Play on the day of the first visit belongs to the first."""
        return max(0, self.number - 1) // 7 + 1


@dataclass(frozen=True)
class HomeRecord:
    """This is a person's play at home, as far as it has reached this computer."""

    plan: HomePlay
    start: date | None
    days: tuple[HomeDay, ...]
    damaged: int
    """This many sessions are cut short or cannot be read. They count for the time that is on record."""
    outside_arm: int
    """This many sessions of ordinary play fell within the protocol's weeks."""

    @property
    def planned(self) -> int:
        return self.plan.weeks * self.plan.days_per_week

    @property
    def played(self) -> int:
        """Return the days that count. Extra days in one week do not make up for another."""
        weeks = [day.week for day in self.days if day.counts]
        return sum(min(weeks.count(week), self.plan.days_per_week) for week in set(weeks))

    @property
    def misdated(self) -> int:
        """Return how many days lie before the start or have not come yet, as a wrong calendar at home makes them."""
        return sum(each.number < 0 or each.day > date.today() + timedelta(1) for each in self.days)

    @property
    def minutes(self) -> float:
        return sum(day.seconds for day in self.days) / 60

    def expected(self, today: date) -> int:
        """Return the fewest days that someone who keeps to the schedule has played before today."""
        weeks, days = divmod(max(0, (today - self.start).days - 1) if self.start else 0, 7)
        per_week = self.plan.days_per_week
        return min(self.planned, weeks * per_week + max(0, days - (7 - per_week)))


def visit_records(checked: CheckedLedger) -> list[VisitRecord]:
    """Return all the protocol's visits. Without a schedule they are named by their numbers, and have no windows."""
    schedule, found = checked.protocol.schedule, list[VisitRecord]()
    for number in range(1, checked.steps[-1].visit + 1):
        steps = [step.number for step in checked.steps if step.visit == number]
        counted = [checked.counted[each] for each in steps if each in checked.counted]
        days = [day for each in counted if (day := _day(checked.sessions.get(each.session)))]
        planned: ScheduledVisit | None = schedule.visit[number - 1] if schedule and schedule.visit else None
        opens = closes = None
        if planned and number > 1 and (start := start_day(checked)):
            opens, closes = (start + timedelta(planned.day + way * planned.window) for way in (-1, 1))
        name = planned.name if planned else f"visit{number}"
        found.append(VisitRecord(number, name, len(counted) == len(steps), max(days, default=None), opens, closes))
    return found


def start_day(checked: CheckedLedger) -> date | None:
    """Return day 0, on which the first visit was first finished. Repeating part of it later moves nothing."""
    if frozen := checked.ledger.frozen("start", date):
        return frozen
    first = [checked.finished.get(step.number) for step in checked.steps if step.visit == 1]
    days = [day for each in first if each and (day := _day(checked.sessions.get(each.session)))]
    return max(days, default=None) if all(first) else None


def home_record(plan: HomePlay, checked: CheckedLedger) -> HomeRecord:
    start, ledger = start_day(checked), checked.ledger
    sessions = ledger.home_sessions()
    by_day: dict[date, list[StoredSession]] = {}
    for session in sessions:
        if day := _day(session):
            by_day.setdefault(day, []).append(session)
    days = tuple(_home_day(plan, start or min(by_day), day, each) for day, each in sorted(by_day.items()))
    sound = sum(each.ending != "interrupted" and not each.problem for day in days for each in day.sessions)
    return HomeRecord(plan, start, days, len(sessions) - sound, _outside_arm(plan, start, ledger.player.sessions()))


def _home_day(plan: HomePlay, start: date, day: date, sessions: Sequence[StoredSession]) -> HomeDay:
    summaries, number = tuple(each.summary() for each in sessions), (day - start).days
    seconds = sum(each.seconds for each in summaries if each.game)
    enough = seconds >= LEAST_SHARE * 60 * plan.minutes
    return HomeDay(number, day, summaries, seconds, enough and 0 <= number <= 7 * plan.weeks)


def _outside_arm(plan: HomePlay, start: date | None, sessions: Sequence[Summary]) -> int:
    if start is None:
        return 0
    first, last = start.isoformat(), (start + timedelta(weeks=plan.weeks)).isoformat()
    ordinary = [each for each in sessions if each.purpose == "play" and each.game and not (each.study or each.excluded)]
    return sum(first < each.started[:10] <= last for each in ordinary)


def _day(session: StoredSession | None) -> date | None:
    with suppress(GameError, ValueError):
        return date.fromisoformat(session.header.started[:10]) if session else None
    return None
