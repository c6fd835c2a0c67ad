"""This module keeps a participant's adverse events, in a journal beside their ledger."""

from datetime import date, timedelta
from typing import Literal, get_args

from msgspec import field
from msgspec.structs import replace

from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.records import Record
from game.store.studies.journal import Journal, now
from game.store.studies.study import Participant

Severity = Literal["mild", "moderate", "severe"]
Relation = Literal["unrelated", "possible", "probable"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
RELATIONS: tuple[Relation, ...] = get_args(Relation)
LONGEST_DESCRIPTION = 500


class AdverseEvent(Record, frozen=True, kw_only=True):
    """Something untoward happened to a participant, whether or not the study caused it."""

    day: date
    words: str
    severity: Severity
    serious: bool = False
    """It was fatal, life-threatening or disabling, or it led to a stay in hospital."""
    relation: Relation
    """This is the investigator's judgement of whether taking part caused it."""
    number: int = 0
    """A person's events are numbered from 1. A later entry with the same number corrects the earlier."""
    when: str = field(default_factory=now)


def _journal(person: Participant) -> Journal:
    return Journal(person.folder / "adverse.jsonl", {"adverse": AdverseEvent})


def adverse_events(person: Participant) -> list[AdverseEvent]:
    """Return a person's events as last corrected, in the order of their numbers."""
    latest = {event.number: event for event in _journal(person).read_sound("adverse")}
    return [latest[number] for number in sorted(latest)]


def unreadable_adverse_events(person: Participant) -> int:
    """Return how many entries are lost or damaged, so that no report calls a damaged record empty."""
    return _journal(person).unreadable_entries()


def parse_day(text: str) -> date:
    """Return the day that someone typed, as year-month-day or "today"."""
    try:
        return date.today() if text.strip().lower() == "today" else date.fromisoformat(text.strip())
    except ValueError:
        raise GameError(Translatable("{text!r:.40} is no day. Write it as year-month-day.", text=text)) from None


def record_adverse_event(person: Participant, event: AdverseEvent) -> AdverseEvent:
    """Store an event under the next number, or as a correction if it has a number already."""
    words, numbers = " ".join(event.words.split()), [each.number for each in adverse_events(person)]
    if not 0 < len(words) <= LONGEST_DESCRIPTION:
        raise GameError(Translatable("Say what happened, in {most} characters at most.", most=LONGEST_DESCRIPTION))
    consent = person.enrolment.consent
    if not consent <= event.day.isoformat() <= (date.today() + timedelta(1)).isoformat():  # a site may be a day ahead
        raise GameError(Translatable("Give a day between their consent, on {consent}, and today.", consent=consent))
    if event.number and event.number not in numbers:
        raise GameError(
            Translatable(
                "{code} has no adverse event {number}. Leave out the description to list them.",
                code=person.code,
                number=event.number,
            )
        )
    event = replace(event, words=words, number=event.number or 1 + max(numbers, default=0))
    _journal(person).append(event)
    return event
