"""One study's people: their progress, enrolment, visits, paper forms and withdrawal."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from game.screens.study.outputs import pick_output
from game.screens.study.questions import FromPaper
from game.screens.study.visiting import Pick, visit
from game.screens.therapist.base import TherapistPage
from game.store.players.roster import find_player
from game.store.studies.courses import Deviation
from game.store.studies.people import enrol, erase, withdraw
from game.store.studies.study import Person, Study
from game.study.assigning import study_assignment
from game.study.studying import PaperForm, ParticipantProgress, paper_forms, standings
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Confirm, Message
from game.ui.keyboard import Entry, TextPrompt
from game.ui.page import Page
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Choice, Heading, Notice, Row, Table, Text, Widget

_AGE_GROUPS = ("younger", "older")


def _state(standing: ParticipantProgress) -> str:
    return tr(f"study.state.{standing.state}", done=standing.visits_done, total=standing.visits)


class StudyPage(TherapistPage):
    width = 1600

    def __init__(self, study: Study) -> None:
        self._study, self.title = study, study.name

    def load(self) -> None:
        self._standings = standings(self._study)

    def build(self) -> Sequence[Widget | None]:
        header = [tr(f"study.people.{name}") for name in ("code", "age_group", "state", "order", "deviations")]
        rows = [
            (each.code, each.age_group, _state(each), ", ".join(each.order) or "–", each.deviations)
            for each in self._standings
        ]
        facts = tr("study.people.primary", outcome=self._study.design.primary)
        return [
            Text(facts + tr("study.people.blind") * self._study.blind, theme.SMALL, theme.MUTED),
            Notice(tr("study.people.simulated"), "warning") if self._study.design.simulated else None,
            Table(header, rows, self._open) if rows else Text(tr("study.people.none")),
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
            Button(tr("study.enrol.title"), lambda: self.app.push(Enrol(self._study)), icon="plus", primary=True),
        ]

    def _open(self, row: int) -> None:
        self.app.push(PersonPage(self._study.person(self._standings[row].code)))

    def _unblind(self, reason: str) -> None:
        lines = (tr("study.unblind.is", code=code, arm=arm) for code, arm in self._study.unblind(reason).items())
        self.app.push(Message(tr("study.unblind.key"), " ".join(lines)))


class Enrol(Page):
    width = 1600

    def __init__(self, study: Study) -> None:
        self._study, self.title = study, tr("study.enrol.title")
        self._code, self._group, self._consent = "", "", date.today().isoformat()
        self._groups = list(dict.fromkeys(person.age_group for person in study.people()))

    def build(self) -> Sequence[Widget | None]:
        groups = {name: name for name in (*_AGE_GROUPS, *self._groups, self._group) if name}
        set_group = partial(setattr, self, "_group")
        other = TextPrompt(tr("study.people.age_group"), set_group)
        return [
            Entry(tr("study.enrol.code"), self._code, partial(setattr, self, "_code")),
            Choice(tr("study.people.age_group"), groups, self._group, set_group),
            Button(tr("study.enrol.other"), partial(self.app.push, other), icon="pencil"),
            Entry(tr("study.enrol.consent"), self._consent, partial(setattr, self, "_consent")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        ready = self._ask if self._code and self._group else None
        return [*super().buttons(), Button(tr("study.enrol.button"), ready, primary=True, icon="tick")]

    def _ask(self) -> None:
        if find_player(self._code) and not self._study.find(self._code):
            words = (
                tr("study.enrol.same.title"),
                tr("study.enrol.same.text", code=self._code),
                tr("study.enrol.same.yes"),
            )
            self.app.push(Confirm(*words, partial(self._enrol, existing=True)))
        else:
            self._enrol(existing=False)

    def _enrol(self, existing: bool) -> None:
        person = enrol(self._study, self._code, self._group, self._consent, existing=existing)
        self.app.replace(self, PersonPage(person))


class PersonPage(TherapistPage):
    width = 1600

    def __init__(self, person: Person) -> None:
        self._person, self.title = person, person.code

    def load(self) -> None:
        person = self._person
        self._standing = next((each for each in standings(person.study) if each.code == person.code), None)
        self._forms, self._deviations = (paper_forms(person), person.deviations()) if self._standing else ([], [])

    def build(self) -> Sequence[Widget | None]:
        if (standing := self._standing) is None:
            return [Notice(tr("study.withdraw.erased"), "good")]
        note = TextPrompt(tr("study.person.note"), lambda words: self._person.course.deviate(Deviation("noted", words)))
        return [
            Text(_state(standing), bold=True),
            *(self._form_button(form) for form in self._forms),
            Row(
                Button(tr("study.person.note"), partial(self.app.push, note), icon="pencil"),
                Button(tr("study.withdraw.title"), self._ask_to_withdraw, icon="door"),
            ),
            Heading(tr("study.people.deviations")) if self._deviations else None,
            *(Text(each.words) for each in self._deviations),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        if self._standing is None or self._standing.state in ("finished", "withdrawn"):
            return super().buttons()
        words = tr(f"study.person.{'resume' if self._standing.state == 'interrupted' else 'start'}")
        return [*super().buttons(), Button(words, self._visit, primary=True, icon="play")]

    def _visit(self) -> None:
        assignment = study_assignment(self._person)
        self.app.push(SceneSequence(visit(self._person.player, lambda _: assignment)))

    def _form_button(self, form: PaperForm) -> Button:
        words = tr(f"study.person.{'type_in' if form.pending else 'correct'}", form=form.form.title, about=form.about)
        return Button(words, lambda: self.app.push(FromPaper(form)), left=True, icon="file")

    def _ask_to_withdraw(self) -> None:
        choices = [(tr(f"study.withdraw.{name}"), partial(self._confirm, name)) for name in ("keep", "erase")]
        self.app.push(Pick(tr("study.withdraw.title"), choices))

    def _confirm(self, way: str) -> None:
        act = partial(erase if way == "erase" else withdraw, self._person)
        text = tr(f"study.withdraw.sure_{way}", code=self._person.code)
        self.app.push(Confirm(tr("study.withdraw.title"), text, tr(f"study.withdraw.{way}"), act))
