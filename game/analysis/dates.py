"""This module reads when a session took place."""

from contextlib import suppress
from datetime import date, datetime

from game.store.sessions.summary import Summary


def started(summary: Summary) -> datetime | None:
    """Return when a session began by the local clock, or None if that is lost or absurd."""
    with suppress(ValueError):
        moment = datetime.fromisoformat(summary.started)
        return moment.replace(tzinfo=None) if 1900 < moment.year < 9000 else None
    return None


def day_of(summary: Summary) -> date | None:
    """Return the day on which a session began, or None if that is lost or absurd."""
    moment = started(summary)
    return moment and moment.date()
