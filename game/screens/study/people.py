"""These pages show one study's people: their progress, enrolment, visits, paper forms and withdrawal."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from textwrap import shorten

from game.screens.study.adverse_events import AdverseEventPage
from game.screens.study.coordinating import DuePage, pick_new_site, pick_site_task
from game.screens.study.outputs import pick_output
from game.screens.study.questions import PaperFormPage
from game.screens.study.visits import PickList, visit
from game.screens.therapist.base import TherapistPage
from game.store.studies.adverse_events import AdverseEvent, adverse_events
from game.store.studies.enrolling import enrol, is_another_player, withdraw
from game.store.studies.erasure import erase
from game.store.studies.study import Participant, Study
from game.study.assignment import study_assignment
from game.study.due import early_warning, schedule_status
from game.study.paper import PaperForm, paper_forms
from game.study.progress import ParticipantProgress, participant_progress, study_progress
from game.text import format_date, tr, translate
from game.ui import theme
from game.ui.dialogs import Confirm, Message
from game.ui.keyboard import Entry, TextPrompt
from game.ui.page import Page
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Choice, Heading, Notice, Row, Table, Text, Widget

_AGE_GROUPS = ("younger", "older")


def _age_group(name: str) -> str:
    return tr(f"study.age_group.{name}") if name in _AGE_GROUPS else name


def _as_named(names: Sequence[str]) -> dict[str, str]:
    return {name: name for name in names}


def _state(progress: ParticipantProgress) -> str:
    return tr(f"study.state.{progress.state}", done=progress.visits_done, total=progress.visits)


class StudyPage(TherapistPage):
    """This page lists a study's people, and leads to enrolment, results and unblinding."""

    width = 1600

    def __init__(self, study: Study) -> None:
        self._study, self.title = study, study.name

    def load(self) -> None:
        self._people = study_progress(self._study)

    def build(self) -> Sequence[Widget | None]:
        header = [tr(f"study.people.{name}") for name in ("code", "age_group", "state", "order", "deviations")]
        blind = tr("study.people.blind")
        if self._study.design.parallel:
            header[3], blind = tr("trial.people.arm"), " " + tr("trial.people.blind")
        rows = [
            (each.code, _age_group(each.age_group), _state(each), ", ".join(each.order) or "–", len(each.deviations))
            for each in self._people
        ]
        facts = tr("study.people.primary", outcome=self._study.design.primary)
        return [
            Text(facts + blind * self._study.blind, theme.SMALL, theme.MUTED),
            Notice(tr("study.people.simulated"), "warning") if self._study.design.simulated else None,
            self._coordinating(),
            Table(header, rows, lambda row: self._open(self._people[row].code))
            if rows
            else Text(tr("study.people.none")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        reason = partial(self.app.push, TextPrompt(tr("study.unblind.why"), self._unblind))
        sure = Confirm(tr("study.unblind.title"), tr("study.unblind.text"), tr("study.unblind.button"), reason)
        return [
            *super().buttons(),
            Button(tr("study.unblind.button"), partial(self.app.push, sure), icon="lock")
            if self._study.blind
            else None,
            Button(tr("study.output.title"), partial(pick_output, self.app, self._study), icon="save"),
            Button(tr("study.enrol.title"), lambda: self.app.push(EnrolPage(self._study)), icon="plus", primary=True),
        ]

    def _coordinating(self) -> Widget | None:
        study, buttons = self._study, []
        if study.design.protocol.get("schedule"):
            buttons.append(
                Button(tr("trial.due.button"), lambda: self.app.push(DuePage(study, self._open)), icon="book")
            )
        if study.design.sites:
            buttons.append(Button(tr("trial.sites.title"), partial(pick_site_task, self.app, study), icon="folder"))
        return Row(*buttons) if buttons else None

    def _open(self, code: str) -> None:
        chosen = next(each for each in self._people if each.code == code)
        person = self._study.find(chosen.code)
        self.app.push(PersonPage(person) if person else Message(chosen.code, translate(chosen.problem or "")))

    def _unblind(self, reason: str) -> None:
        lines = (tr("study.unblind.is", code=code, arm=arm) for code, arm in self._study.unblind(reason).items())
        self.app.push(Message(tr("study.unblind.key"), " ".join(lines)))


class EnrolPage(Page):
    """This page takes a new participant's code, age group and day of consent."""

    width = 1600

    def __init__(self, study: Study) -> None:
        self._study, self.title = study, tr("study.enrol.title")
        self._code, self._group, self._consent = "", "", date.today().isoformat()
        self._groups = list(dict.fromkeys(person.age_group for person in study.people()))
        self._factors = dict(study.design.heading.strata or {})
        self._set_groups = self._factors.pop("age_group", None)
        self._sites, self._strata = study.own_sites(), dict[str, str]()
        self._site = self._sites[0] if len(self._sites) == 1 else None

    def build(self) -> Sequence[Widget | None]:
        groups = {
            name: _age_group(name) for name in self._set_groups or (*_AGE_GROUPS, *self._groups, self._group) if name
        }
        sites = Choice(tr("trial.sites.site"), _as_named(self._sites), self._site, partial(setattr, self, "_site"))
        set_group = partial(setattr, self, "_group")
        other = TextPrompt(tr("study.people.age_group"), set_group)
        return [
            Entry(tr("study.enrol.code"), self._code, partial(setattr, self, "_code")),
            Choice(tr("study.people.age_group"), groups, self._group, set_group),
            None if self._set_groups else Button(tr("study.enrol.other"), partial(self.app.push, other), icon="pencil"),
            sites if len(self._sites) > 1 else None,
            *(
                Choice(name, _as_named(levels), self._strata.get(name), partial(self._strata.__setitem__, name))
                for name, levels in self._factors.items()
            ),
            Entry(tr("study.enrol.consent"), self._consent, partial(setattr, self, "_consent")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        stratified = len(self._strata) == len(self._factors) and (self._site or not self._sites)
        ready = self._ask if self._code and self._group and stratified else None
        return [*super().buttons(), Button(tr("study.enrol.button"), ready, primary=True, icon="tick")]

    def _ask(self) -> None:
        if is_another_player(self._study, self._code):
            words = (
                tr("study.enrol.same.title"),
                tr("study.enrol.same.text", code=self._code),
                tr("study.enrol.same.yes"),
            )
            self.app.push(Confirm(*words, partial(self._enrol, existing=True)))
        else:
            self._enrol(existing=False)

    def _enrol(self, existing: bool) -> None:
        person = enrol(
            self._study, self._code, self._group, self._consent, existing=existing, site=self._site, strata=self._strata
        )
        self.app.replace(self, PersonPage(person))


class PersonPage(TherapistPage):
    """This page shows one participant's progress, paper forms and deviations, and starts their next visit."""

    width = 1600

    def __init__(self, person: Participant) -> None:
        self._person, self.title = person, person.code

    def load(self) -> None:
        self._progress = participant_progress(self._person) if self._person.is_enrolled else None
        scheduled = self._progress and self._person.study.design.protocol.get("schedule")
        self._schedule_status = schedule_status(self._person, date.today()) if scheduled else None
        self._forms = paper_forms(self._person) if self._progress and not self._progress.problem else []
        self._events = adverse_events(self._person)

    def build(self) -> Sequence[Widget | None]:
        if (progress := self._progress) is None:
            return [Notice(tr("study.withdraw.erased"), "good")]
        note = TextPrompt(tr("study.person.note"), self._person.add_note)
        return [
            Text(_state(progress), bold=True),
            *self._schedule(),
            Notice(translate(progress.problem), "warning") if progress.problem else None,
            *(self._form_button(form) for form in self._forms),
            Row(
                Button(tr("study.person.note"), partial(self.app.push, note), icon="pencil"),
                Button(
                    tr("outcomes.adverse.title"), lambda: self.app.push(AdverseEventPage(self._person)), icon="plus"
                ),
                Button(tr("study.withdraw.title"), self._ask_to_withdraw, icon="door"),
                Button(tr("trial.sites.move"), partial(pick_new_site, self.app, self._person), icon="next")
                if len(self._person.study.design.sites) > 1 and progress.can_visit
                else None,
            ),
            Heading(tr("outcomes.adverse.list")) if self._events else None,
            *map(self._event_button, self._events),
            Heading(tr("study.people.deviations")) if progress.deviations else None,
            *(Text(each.words) for each in progress.deviations),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        if self._progress is None or not self._progress.can_visit:
            return super().buttons()
        action = {"interrupted": "resume", "incomplete": "repeat"}.get(self._progress.state, "start")
        return [*super().buttons(), Button(tr(f"study.person.{action}"), self._visit, primary=True, icon="play")]

    def _visit(self) -> None:
        assignment = study_assignment(self._person)

        def begin() -> None:
            self.app.push(SceneSequence(visit(self._person.player, lambda _: assignment)))

        if warning := early_warning(self._person, date.today()):
            self.app.push(Confirm(tr("trial.early.title"), warning, tr("trial.early.yes"), begin))
        else:
            begin()

    def _schedule(self) -> list[Widget | None]:
        if (found := self._schedule_status) is None or found.visit is None:
            return []
        at_home = tr("trial.person.home", played=found.days_played, expected=found.days_expected)
        return [
            Notice(found.words, "warning") if set(found.concerns) - {"due"} or found.state == "elsewhere" else None,
            Text(tr("trial.person.next", visit=found.visit_words)),
            None if found.days_played is None else Text(at_home),
        ]

    def _form_button(self, form: PaperForm) -> Button:
        words = tr(f"study.person.{'type_in' if form.pending else 'correct'}", form=form.form.title, about=form.about)
        return Button(words, lambda: self.app.push(PaperFormPage(form)), left=True, icon="file")

    def _event_button(self, event: AdverseEvent) -> Button:
        words = tr("outcomes.adverse.entry", day=format_date(event.day, "short"), words=shorten(event.words, 60))
        return Button(words, lambda: self.app.push(AdverseEventPage(self._person, event)), left=True, icon="pencil")

    def _ask_to_withdraw(self) -> None:
        choices = [(tr(f"study.withdraw.{name}"), partial(self._confirm, name)) for name in ("keep", "erase")]
        self.app.push(PickList(tr("study.withdraw.title"), choices))

    def _confirm(self, way: str) -> None:
        act = partial(erase if way == "erase" else withdraw, self._person)
        text = tr(f"study.withdraw.sure_{way}", code=self._person.code)
        self.app.push(Confirm(tr("study.withdraw.title"), text, tr(f"study.withdraw.{way}"), act))
