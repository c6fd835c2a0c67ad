"""This module compares play with what was prescribed at the time."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from game.store.players.settings import Prescription
from game.store.sessions.summary import Summary

RECENT_DAYS = 28


def started(summary: Summary) -> datetime | None:
    """Return when a session began by the local clock, or None if that is lost or absurd."""
    with suppress(ValueError):
        moment = datetime.fromisoformat(summary.started).replace(tzinfo=None)
        return moment if 1900 < moment.year < 9000 else None
    return None


def day_of(summary: Summary) -> date | None:
    moment = started(summary)
    return moment and moment.date()


@dataclass(frozen=True)
class Period:
    """A period holds the play of some days, and what was prescribed for them."""

    first: date
    played: int
    """There was play on this many days."""
    minutes: float
    prescribed: float | None
    """This many days were prescribed, pro rata for a part of a week. It is None if nothing was."""
    prescribed_minutes: float | None
    last: date | None
    """This is the last day of play up to the period's end."""


def period(flights: Sequence[Summary], prescriptions: Sequence[Prescription], first: date, last: date) -> Period:
    dated = [(day, flight.seconds) for flight in flights if (day := day_of(flight)) and day <= last]
    inside = [(day, seconds) for day, seconds in dated if day >= first]
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    due = [found for day in days if (found := _in_force(prescriptions, day))]
    return Period(
        first,
        played=len({day for day, _ in inside}),
        minutes=sum(seconds for _, seconds in inside) / 60,
        prescribed=sum(each.days_a_week for each in due) / 7 if due else None,
        prescribed_minutes=sum(each.days_a_week * each.minutes for each in due) / 7 if due else None,
        last=max((day for day, _ in dated), default=None),
    )


def adherence(flights: Sequence[Summary], prescriptions: Sequence[Prescription], today: date) -> Period:
    """Return the play over the last four weeks, or since the first prescription if that is later."""
    recent = [today - timedelta(offset) for offset in reversed(range(RECENT_DAYS))]
    first = next((day for day in recent if _in_force(prescriptions, day)), recent[0])
    return period(flights, prescriptions, first, today)


def _in_force(prescriptions: Sequence[Prescription], day: date) -> Prescription | None:
    return next((each for each in reversed(prescriptions) if each.since and str(each.since) <= day.isoformat()), None)
