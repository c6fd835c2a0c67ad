"""This module sets two prescriptions side by side, so that no change passes unseen."""

from datetime import date

from game.rules.registry import game_title
from game.store.players.course_text import ladder_name
from game.store.players.settings import Prescription
from game.text import format_date, format_list, format_number, tr


def changed_rows(old: Prescription, new: Prescription) -> list[tuple[str, str, str]]:
    """Return the name, the old value and the new value of each term that differs."""
    before, after = _terms(old), _terms(new)
    return [(tr(f"link.term.{key}"), before[key], after[key]) for key in before if before[key] != after[key]]


def describe_changes(old: Prescription, new: Prescription) -> list[str]:
    """Return a sentence for each term that differs."""
    return [tr("link.request.change", term=term, old=was, new=now) for term, was, now in changed_rows(old, new)]


def _terms(prescription: Prescription) -> dict[str, str]:
    none = tr("link.term.none")

    def day(value: date | None) -> str:
        return format_date(value, "short") if value else none

    minutes = prescription.minutes
    pauses = [tr("link.term.span", first=day(each.first), last=day(each.last)) for each in prescription.pauses]
    return {
        "game": game_title(prescription.game),
        "ladder": ladder_name(prescription.ladder),
        "minutes": format_number(minutes, 0 if minutes == int(minutes) else 2),
        "days": str(prescription.days_a_week),
        "mode": tr(f"therapist.mode.{prescription.mode}"),
        "lowest": str(prescription.lowest or none),
        "highest": str(prescription.highest or none),
        "left_out": format_list(map(game_title, prescription.left_out)) if prescription.left_out else none,
        "start": day(prescription.start),
        "end": day(prescription.end),
        "pauses": format_list(pauses) if pauses else none,
        "discharged": day(prescription.discharged),
    }
