"""This module writes a player's flying days as an iCalendar file (RFC 5545), which calendar programs import."""

import hashlib
from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta

from game.store.players.settings import OwnPlan

_WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_LINE_OCTETS = 75
_FIRST_SEQUENCE = datetime(2020, 1, 1, tzinfo=UTC)


def calendar_file(plan: OwnPlan, code: str, title: str, description: str, now: datetime) -> bytes:
    """Return one weekly event with a reminder, from the next planned day on.

    Its time has no zone, so it keeps its hour through summer time. A later file of the same player has the same
    identifier and a higher sequence number, which tells a calendar to replace the earlier event.
    """
    starts = (datetime.combine(now.date() + timedelta(days), time(plan.hour)) for days in range(8))
    start = next(each for each in starts if each.weekday() in plan.weekdays and each > now.replace(tzinfo=None))
    stamp = now.astimezone(UTC)
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//Barnstorm//Flying days//EN",
        "BEGIN:VEVENT",
        f"UID:barnstorm-{hashlib.sha256(code.encode()).hexdigest()[:32]}",
        f"DTSTAMP:{stamp:%Y%m%dT%H%M%SZ}",
        f"SEQUENCE:{max(0, round((stamp - _FIRST_SEQUENCE).total_seconds()))}",
        f"DTSTART:{start:%Y%m%dT%H%M%S}",
        f"DTEND:{start + timedelta(minutes=max(1, round(plan.minutes))):%Y%m%dT%H%M%S}",
        f"RRULE:FREQ=WEEKLY;BYDAY={','.join(_WEEKDAYS[day] for day in sorted(set(plan.weekdays)))}",
        f"SUMMARY:{_escaped(title)}",
        f"DESCRIPTION:{_escaped(description)}",
        "BEGIN:VALARM",
        "ACTION:DISPLAY",
        f"DESCRIPTION:{_escaped(title)}",
        "TRIGGER:PT0S",
        "END:VALARM",
        "END:VEVENT",
        "END:VCALENDAR",
    ]
    return b"".join(part + b"\r\n" for line in lines for part in _folded(line))


def _escaped(text: str) -> str:
    return text.translate({ord(mark): f"\\{mark}" for mark in "\\;,"} | {ord("\n"): "\\n"})


def _folded(line: str) -> Iterator[bytes]:
    """Yield a line in parts of at most 75 octets, never cut inside a character."""
    part = b""
    for character in map(str.encode, line):
        if len(part) + len(character) > _LINE_OCTETS:
            yield part
            part = b" "
        part += character
    yield part
