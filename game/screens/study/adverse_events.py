"""This page records an adverse event, or corrects one."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from game.store.studies import adverse_events as adverse
from game.store.studies.study import Participant
from game.text import tr
from game.ui.keyboard import Entry
from game.ui.page import Page
from game.ui.widgets import Button, Choice, Notice, Toggle, Widget


class AdverseEventPage(Page):
    """This page takes what happened to a participant, when, how severe it was and whether the study caused it."""

    width = 1600

    def __init__(self, person: Participant, event: adverse.AdverseEvent | None = None) -> None:
        self._person, self.title = person, tr("outcomes.adverse.title")
        self._number, self._words = (event.number, event.words) if event else (0, "")
        self._day, self._serious = (event.day if event else date.today()).isoformat(), bool(event and event.serious)
        self._severity: adverse.Severity | None = event.severity if event else None
        self._relation: adverse.Relation | None = event.relation if event else None

    def build(self) -> Sequence[Widget | None]:
        severities = {name: tr(f"outcomes.severity.{name}") for name in adverse.SEVERITIES}
        relations = {name: tr(f"outcomes.relation.{name}") for name in adverse.RELATIONS}
        words = partial(setattr, self, "_words")
        return [
            Entry(tr("outcomes.adverse.words"), self._words, words, adverse.LONGEST_DESCRIPTION),
            Entry(tr("outcomes.adverse.day"), self._day, partial(setattr, self, "_day")),
            Choice(tr("outcomes.adverse.severity"), severities, self._severity, partial(setattr, self, "_severity")),
            Choice(tr("outcomes.adverse.relation"), relations, self._relation, partial(setattr, self, "_relation")),
            Toggle(tr("outcomes.adverse.serious"), self._serious, partial(setattr, self, "_serious")),
            Notice(tr("outcomes.adverse.report"), "warning") if self._serious else None,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        ready = self._save if self._words and self._severity and self._relation else None
        return [*super().buttons(), Button(tr("outcomes.adverse.save"), ready, primary=True, icon="tick")]

    def _save(self) -> None:
        assert self._severity and self._relation
        event = adverse.AdverseEvent(
            day=adverse.parse_day(self._day),
            words=self._words,
            severity=self._severity,
            serious=self._serious,
            relation=self._relation,
            number=self._number,
        )
        adverse.record_adverse_event(self._person, event)
        self.close()
