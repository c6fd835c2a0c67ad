"""This module tells a trial's coordinator who is due, behind or silent. Nothing in it depends on a person's arm."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from game.store.players.contact import last_contact
from game.store.studies.study import Participant, Study
from game.study.attendance import HomeRecord, VisitRecord
from game.study.loading import frozen_protocol
from game.study.results import LeftOut, Results, results_or_left_out
from game.study.schema import Protocol
from game.text import format_date, tr

Concern = Literal["unreadable", "overdue", "silent", "due", "behind", "no_headset"]
_BY_URGENCY: tuple[Concern, ...] = ("unreadable", "overdue", "silent", "due", "behind", "no_headset")
LEAST_ADHERENCE = 0.75
"""Someone who has played less than this share of the days so far is behind."""
_DAYS_WITHOUT_HEADSET = 3


@dataclass(frozen=True)
class ScheduleStatus:
    """This says where one person stands against the schedule on a day."""

    code: str
    site: str | None
    state: Literal["active", "elsewhere", "finished", "withdrawn", "unreadable"]
    """Someone is `elsewhere` if another site sees them, so that this computer knows only what that site has sent."""
    concerns: tuple[Concern, ...] = ()
    visit: str | None = None
    opens: date | None = None
    closes: date | None = None
    days_played: int | None = None
    days_expected: int | None = None
    """These were due by the day on which the home was last heard from, since later play may be on its way."""
    last_heard: date | None = None

    @property
    def words(self) -> str:
        names = [tr(f"trial.concern.{name}") for name in self.concerns]
        return ", ".join(names) or tr(f"trial.standing.{self.state}")

    @property
    def visit_words(self) -> str:
        if not (self.opens and self.closes):
            return self.visit or "–"
        first, last = (format_date(day, "short_day") for day in (self.opens, self.closes))
        return tr("trial.due.window", visit=self.visit, first=first, last=last)

    @property
    def days_words(self) -> list[str]:
        """Return the days played and the days due, for a table."""
        return ["–" if days is None else str(days) for days in (self.days_played, self.days_expected)]


def schedule_statuses(study: Study, today: date) -> list[ScheduleStatus]:
    """Return everyone's status, the most urgent first."""
    protocol = frozen_protocol(study)
    found = [schedule_status(person, today, protocol) for person in study.people()]
    found += [ScheduleStatus(each.label, None, "unreadable", ("unreadable",)) for each in study.unreadable_enrolments()]
    rank = {concern: place for place, concern in enumerate(_BY_URGENCY)}
    return sorted(found, key=lambda each: rank[each.concerns[0]] if each.concerns else 9 + (each.state != "active"))


def schedule_status(person: Participant, today: date, protocol: Protocol | None = None) -> ScheduleStatus:
    results, code, site = results_or_left_out(person, protocol), person.code, person.enrolment.current_site
    if isinstance(results, LeftOut):
        return ScheduleStatus(code, site, "unreadable", ("unreadable",))
    visit = next((each for each in results.visits if not each.done), None)
    if person.enrolment.withdrawn or visit is None:
        return ScheduleStatus(code, site, "withdrawn" if person.enrolment.withdrawn else "finished")
    concerns, played, expected, heard = [_visit_concern(visit, today)], None, None, None
    if (home := results.home) and home.start:
        heard = _last_heard(person, home, today)
        played, expected = home.played, home.expected(heard or home.start)
        concerns += _home_concerns(results, home, heard or home.start, today)
    shown = tuple(each for each in _BY_URGENCY if each in concerns and person.is_here)
    state: Literal["active", "elsewhere"] = "active" if person.is_here else "elsewhere"
    return ScheduleStatus(code, site, state, shown, visit.name, visit.opens, visit.closes, played, expected, heard)


def early_warning(person: Participant, today: date) -> str | None:
    """Return a sentence if the person's next visit would begin before its window opens."""
    found = schedule_status(person, today) if person.study.design.protocol.get("schedule") else None
    if found and found.opens and today < found.opens:
        return tr("trial.early.text", visit=found.visit, day=format_date(found.opens, "long"))
    return None


def _visit_concern(visit: VisitRecord, today: date) -> Concern | None:
    if visit.closes and today > visit.closes:
        return "overdue"
    return "due" if visit.number == 1 or (visit.opens and visit.opens <= today) else None


def _last_heard(person: Participant, home: HomeRecord, today: date) -> date | None:
    """A day that has not come yet is a wrong calendar's, and would hide a silence."""
    contact = last_contact(person.player)
    days = [*(each.day for each in home.days), *([contact.until] if contact else [])]
    return max((day for day in days if day <= today), default=None)


def _home_concerns(results: Results, home: HomeRecord, heard: date, today: date) -> list[Concern | None]:
    assert home.start
    last_day, latest = home.start + timedelta(weeks=home.plan.weeks), home.days[-_DAYS_WITHOUT_HEADSET:]
    silent = (min(today, last_day) - heard).days >= home.plan.silent_after
    behind = home.played < LEAST_ADHERENCE * home.expected(heard)
    unworn = len(latest) == _DAYS_WITHOUT_HEADSET and not any(day.with_eeg for day in latest)
    needed = any(arm.uses_eeg for arm in results.protocol.arms.values())
    return ["silent" if silent else None, "behind" if behind else None, "no_headset" if unworn and needed else None]
