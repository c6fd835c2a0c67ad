"""This module finds the flags that depend on the date: no play, no news, few minutes and the end of the course."""

import math
from datetime import date, timedelta

from game.analysis.player.attendance import Attendance
from game.analysis.player.flags import Flag

WEEK = 7
_FEW_MINUTES_DAYS = 14
_FEW_MINUTES = 0.5


def absence_flags(attendance: Attendance, today: date, *, at_clinic: bool) -> list[Flag]:
    """Return the flags for a player who is expected to be playing."""
    found = _no_play(attendance, today, at_clinic) or _few_minutes(attendance, today), _no_news(attendance, today)
    return [flag for flag in found if flag]


def ending_flags(end: date | None, today: date) -> list[Flag]:
    """Return a flag if the course ends within a week, or has ended without a discharge."""
    if end is None or (end - today).days > WEEK:
        return []
    return [
        Flag(
            "course_ending",
            "ended" if end < today else "ending",
            day=end,
            subject=str(end),
            severity=float(end < today),
        )
    ]


def _week_was_due(attendance: Attendance, last: date) -> bool:
    return not any(attendance.is_excused(last - timedelta(back)) for back in range(WEEK + 1))


def _no_play(attendance: Attendance, today: date, at_clinic: bool) -> Flag | None:
    last, known = attendance.last_played(today), attendance.known_until(today)
    if last is None and (attendance.seconds or not attendance.course.in_force(known - timedelta(WEEK))):
        return None
    since = last or attendance.course.start
    if since is None or (days := (known - since).days) < WEEK or not _week_was_due(attendance, known):
        return None
    wording = "no_play" if last else "never_played"
    if at_clinic and attendance.contact is None:
        wording += "_unheard"
    elif known < today:
        wording = "no_play_until"
    day = known if wording == "no_play_until" else since
    return Flag("no_play", wording, {"days": days}, day, subject=str(since), severity=math.log2(days))


def _no_news(attendance: Attendance, today: date) -> Flag | None:
    known = attendance.known_until(today)
    if (days := (today - known).days) < WEEK or not _week_was_due(attendance, today):
        return None
    return Flag("no_news", "no_news", {"days": days}, known, subject=str(known), severity=math.log2(days))


def _few_minutes(attendance: Attendance, today: date) -> Flag | None:
    lately = attendance.recent(today, _FEW_MINUTES_DAYS)
    if lately.days_in_force < WEEK or lately.share is None or lately.share >= _FEW_MINUTES:
        return None
    numbers = {"minutes": lately.minutes, "prescribed": lately.prescribed_minutes or 0}
    return Flag("few_minutes", "few_minutes", numbers, lately.first, severity=-4 * lately.share)
