"""This module words a prescription and its course, for the window and the terminal alike."""

from datetime import date

from game.rules.registry import TODAY, game_title
from game.store.players.course import Course
from game.store.players.settings import Prescription
from game.text import format_date, format_list, tr

_SHIPPED_LADDERS = ("standard", "gentle", "published")


def ladder_name(ladder: str) -> str:
    """Return a shipped ladder's translated name, or the name that a user gave theirs."""
    return tr(f"therapist.ladder.{ladder}") if ladder in _SHIPPED_LADDERS else ladder


def dose_text(prescription: Prescription) -> str:
    """Return what is to be played, how much, and between which levels."""
    words = tr(
        "therapist.prescription.words",
        game=game_title(prescription.game),
        ladder=ladder_name(prescription.ladder),
        minutes=prescription.minutes,
        count=prescription.days_a_week,
        mode=tr(f"therapist.mode.{prescription.mode}"),
    )
    if prescription.game == TODAY and prescription.left_out:
        words = tr("today.therapist.left_out", words=words, games=format_list(map(game_title, prescription.left_out)))
    lowest, highest = prescription.lowest, prescription.highest
    if not (lowest or highest):
        return words
    key = "both" if lowest and highest else "lowest" if lowest else "highest"
    return f"{words} {tr(f'course.limits.{key}', lowest=lowest, highest=highest)}"


def course_text(course: Course, today: date) -> str:
    """Return where the course stands today, and whether the home has its newest prescription."""
    if (current := course.current) is None:
        return ""
    sentences = dates_text(current, course.start, today)
    return f"{sentences} {tr('course.on_its_way')}" if course.is_on_its_way(current) else sentences


def dates_text(prescription: Prescription, start: date | None, day: date) -> str:
    """Return the dates of the course that matter on that day: its span and a present or coming pause, or its end."""
    state = prescription.state_on(day)
    if state in ("discharged", "ended"):
        last = prescription.discharged if state == "discharged" else prescription.end
        return tr(f"course.{state}", day=_short(last))
    span = "course.span" if prescription.end else "course.open"
    sentences = [tr(span, first=_short(start), last=_short(prescription.end))]
    if pause := next((each for each in prescription.pauses if day <= (each.last or date.max)), None):
        key = "course.paused" if pause.last else "course.paused_open"
        sentences.append(tr(key, first=_short(pause.first), last=_short(pause.last)))
    return " ".join(sentences)


def _short(day: date | None) -> str:
    return format_date(day, "short") if day else tr("therapist.day.unknown")
