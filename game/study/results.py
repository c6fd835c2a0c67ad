"""This module gives what a study's people did and said, as far as it counts. While blind, arms are their codes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import TypeVar

from bci.plugins import PluginError
from game.errors import GameError
from game.store.players.settings import Calibration
from game.store.sessions.events import ModelUsed
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.stored import StoredSession
from game.store.sessions.timeline import BlockRecord
from game.store.studies.ledger import Deviation, FinishedStep
from game.store.studies.step_results import (
    CalibrationResult,
    GuessResult,
    PracticeResult,
    QuestionnaireResult,
    StepResult,
    TrainingResult,
)
from game.store.studies.study import Participant, Study, participant_label
from game.store.studies.study_log import AnswersTypedIn
from game.study import schema
from game.study.assignment import calibration_name, steps_of
from game.study.attendance import HomeRecord, VisitRecord, home_record, visit_records
from game.study.completeness import CheckedLedger
from game.study.loading import frozen_protocol
from game.study.outcomes import GAME_MEASURES, ScoreOutcome, occasion_of, score_outcomes
from game.text import tr

K = TypeVar("K")
R = TypeVar("R", bound=StepResult)


@dataclass(frozen=True)
class CountedBlock:
    """This block is analysed: its step was finished, was not repeated, and has its whole log."""

    step: FinishedStep
    session: StoredSession
    record: BlockRecord
    whole_eeg: bool
    """If this is false, the block is left out of every figure that comes from the EEG."""


@dataclass(frozen=True)
class FilledForm:
    """A person answered a questionnaire about this condition and, within an arm, on this occasion."""

    step: FinishedStep
    condition: str
    occasion: str | None
    result: QuestionnaireResult


@dataclass(frozen=True)
class ModelFacts:
    """This describes the model that a person had in the study, whether it was trained there or brought along."""

    pipeline: str | None
    accuracy: float | None
    trusted: bool
    id: str | None


class Results:
    """These are one participant's results. Each part is read once, and a damaged ledger raises a GameError."""

    def __init__(self, person: Participant, protocol: schema.Protocol | None = None) -> None:
        """Give the study's frozen `protocol` to save decoding it again for each person."""
        self.person, self.study = person, person.study
        self.protocol = protocol or frozen_protocol(person.study)
        self.checked = CheckedLedger(self.protocol, steps_of(person, self.protocol), person.ledger)
        self.steps = list(self.checked.counted.values())
        self.gaps = list(self._gaps())
        """These deviations say what the records have lost. They hold for as long as the loss does."""
        self.deviations = [*person.deviations(), *self.gaps]

    def arm(self, step: FinishedStep) -> str | None:
        return self.study.arm_name(step.arm)

    @property
    def group(self) -> str | None:
        """Return the arm to which they were allocated, whatever they played. It is None in a crossover."""
        allocated = self.person.enrolment.allocated
        return self.study.arm_name(allocated.arm) if allocated else None

    @cached_property
    def visits(self) -> list[VisitRecord]:
        return visit_records(self.checked)

    @cached_property
    def home(self) -> HomeRecord | None:
        """Return their play at home, or None if the protocol has none."""
        return home_record(self.protocol.home, self.checked) if self.protocol.home else None

    @cached_property
    def donors(self) -> dict[str, str]:
        """Return the label of the person whose levels each yoked session followed. It is empty while blind."""
        return {session: participant_label(control.donor) for session, control in self._yoked if control.donor}

    def condition(self, step: FinishedStep) -> str:
        """Return the step's arm, or else its name. A questionnaire has the name of what it asks about."""
        return self.arm(step) or step.name

    def of(self, kind: type[R]) -> list[R]:
        """Return the results of one type, in the protocol's order."""
        return [step.result for step in self.steps if isinstance(step.result, kind)]

    @property
    def order(self) -> list[str]:
        """Return the arms in the order in which their counted steps were really done."""
        played = sorted(self._arm_steps, key=lambda step: (step.kind != "game", self.checked.period(step) or 0))
        return list(dict.fromkeys(self.condition(step) for step in played))

    @property
    def in_allocated_order(self) -> bool:
        """Return False if part of an arm was repeated after another arm."""
        return all(self.checked.period(step) == step.period for step in self._arm_steps)

    @property
    def forms_to_type_in(self) -> int:
        return sum(form.source == "pending" for form in self.of(QuestionnaireResult))

    @property
    def complete(self) -> bool:
        """Return whether every step was done, is whole, and has its answers typed in."""
        return not (self.checked.pending or self.gaps or self.forms_to_type_in)

    @property
    def caveats(self) -> list[str]:
        """Return a sentence for each way in which these are not the whole results of the protocol as allocated."""
        found = [gap.words for gap in self.gaps]
        undone = self.checked.unfinished
        if self.checked.losses:  # their own sentences say that those steps are repeated
            undone = [step for step in undone if step.number not in self.checked.finished]
        if undone:
            found.append(tr("study.loss.unfinished", count=len(undone), total=len(self.checked.steps)))
        if self.forms_to_type_in:
            found.append(tr("study.loss.on_paper", count=self.forms_to_type_in))
        if not self.in_allocated_order:
            found.append(tr("study.loss.order"))
        for visit in self.visits:
            if visit.in_window is False:
                found.append(tr("trial.caveat.window", visit=visit.name))
        if self.home and self.home.damaged:
            found.append(tr("trial.caveat.damaged", count=self.home.damaged))
        if self.home and self.home.outside_arm:
            found.append(tr("trial.caveat.outside_arm", count=self.home.outside_arm))
        if self.home and self.home.misdated:
            found.append(tr("trial.caveat.misdated", count=self.home.misdated))
        needs_eeg = any(arm.uses_eeg for arm in self.protocol.arms.values())
        if self.home and needs_eeg and (days := sum(not day.with_eeg for day in self.home.days)):
            found.append(tr("trial.caveat.no_eeg", count=days))
        if unyoked := self._unyoked_at_home():
            found.append(tr("trial.caveat.unyoked", count=unyoked))
        return found

    @cached_property
    def blocks(self) -> list[CountedBlock]:
        found = []
        for session in self.checked.sessions.values():
            if steps := [
                each for each in self.steps if each.session == session.id and self.checked.has_whole_log(each)
            ]:
                records = {record.index: record for record in session.blocks()}
                found += [
                    CountedBlock(step, session, records[index], self.checked.has_whole_eeg(step))
                    for step in steps
                    for index in step.blocks
                ]
        return found

    @cached_property
    def forms(self) -> list[FilledForm]:
        planned = self.checked.steps
        return [
            FilledForm(step, self.condition(step), occasion_of(planned[step.step], planned), step.result)
            for step in self.steps
            if isinstance(step.result, QuestionnaireResult)
        ]

    @property
    def guesses(self) -> list[tuple[str | None, GuessResult]]:
        """Return each guess, after the arm that it is about."""
        return [(self.arm(step), step.result) for step in self.steps if isinstance(step.result, GuessResult)]

    @cached_property
    def model(self) -> ModelFacts | None:
        """Return the last model that the protocol trained, or else the person's own that their visits last used."""
        if trained := [each for each in self.of(TrainingResult) if each.id]:
            return ModelFacts(trained[-1].pipeline, trained[-1].accuracy, trained[-1].trusted, trained[-1].id)
        sessions = {each.session.id: each.session for each in self.blocks}.values()
        used = [event for session in sessions for event in session.events() if isinstance(event, ModelUsed)]
        return ModelFacts(used[-1].pipeline, used[-1].accuracy, used[-1].trusted, used[-1].id) if used else None

    @property
    def optimal_level(self) -> int | None:
        """Return the level that the protocol's calibration found, or else that of the person's own frozen one."""
        if measured := self.of(CalibrationResult):
            return measured[0].optimal
        games = [step.spec for step in self.checked.steps if isinstance(step.spec, schema.Game)]
        with suppress(PluginError):  # the results of a game can be read without the plug-in that played it
            names = dict.fromkeys(calibration_name(self.protocol.ladder_of(spec)) for spec in games)
            frozen = (self.person.ledger.frozen(name, Calibration) for name in names)
            return next((calibration.start for calibration in frozen if calibration), None)
        return None

    def outcome(self, name: str) -> dict[str, float]:
        """Return the mean by condition of a game measure or a questionnaire's score. Missing values are left out."""
        return _means((self.condition(step), value) for step, value in self.values(name))

    def values(self, name: str) -> list[tuple[FinishedStep, float | None]]:
        """Return an outcome's value at each counted step that measures it."""
        found: list[tuple[FinishedStep, float | None]] = []
        if name in GAME_MEASURES:
            games = [each for each in self.blocks if each.step.kind == "game"]
            games = [each for each in games if not isinstance(each.step.result, PracticeResult)]
            found = [(each.step, GAME_MEASURES[name](each.record)) for each in games]
        elif score := self._scores.get(name):
            found = [
                (form.step, form.result.scores.get(score.score))
                for form in self.forms
                if form.result.questionnaire == score.questionnaire
                and (score.occasion is None or form.occasion == score.occasion)
            ]
        return found

    @cached_property
    def _scores(self) -> Mapping[str, ScoreOutcome]:
        return score_outcomes(self.protocol)

    @cached_property
    def _yoked(self) -> list[tuple[str, ControlSetup]]:
        """Return the control of each yoked game after its session, oldest first, unless the study is blind."""
        if self.study.blind or all(arm.mode != "yoked" for arm in self.protocol.arms.values()):
            return []
        return [
            (session.id, record.game.control)
            for session in (*self.checked.sessions.values(), *self.person.ledger.home_sessions())
            if not session.summary().problem
            for record in session.blocks()
            if record.game and record.game.control and record.game.control.mode == "yoked"
        ]

    def _unyoked_at_home(self) -> int:
        """Return how many sessions at home followed no donor's day that was new to the person."""
        at_home = [each for each in self._yoked if each[0] not in self.checked.sessions]
        first = {control.donor_session: session for session, control in reversed(at_home) if control.donor_session}
        return len({session for session, _ in at_home} - set(first.values()))

    @property
    def _arm_steps(self) -> list[FinishedStep]:
        return [step for step in self.steps if step.arm and step.kind != "guess"]

    def _gaps(self) -> Iterator[Deviation]:
        for loss in self.checked.losses.values():
            kind = "incomplete_eeg" if loss.only_eeg else "incomplete"
            yield Deviation(kind, loss.words, loss.step.visit, loss.step.step, loss.step.arm)
        if lost := max(self.person.ledger.lost_entries(), self._lost_paper_entries()):
            yield Deviation("incomplete_ledger", tr("study.loss.ledger", count=lost))

    def _lost_paper_entries(self) -> int:
        """Return how many typings-in the study's log has and the ledger has not, as when its end is cut off."""
        typed = [each for each in self.person.ledger.history() if getattr(each.result, "source", None) == "paper"]
        if not any(form.source in ("paper", "pending") for form in self.of(QuestionnaireResult)):
            return 0
        return max(0, sum(each.number == self.person.number for each in self.study.log(AnswersTypedIn)) - len(typed))


def _means(found: Iterable[tuple[K, float | None]]) -> dict[K, float]:
    values = defaultdict(list)
    for key, value in found:
        if value is not None:
            values[key].append(value)
    return {key: fmean(each) for key, each in values.items()}


@dataclass(frozen=True)
class LeftOut:
    """This person is in no figure or table, because their enrolment or their records cannot be read."""

    label: str
    name: str
    """This is their code, or their label if even that is lost."""
    problem: str


def read_results(study: Study) -> Iterator[Results | LeftOut]:
    """Yield everyone's results, one at a time. One person's damaged records cost nobody else theirs."""
    protocol = frozen_protocol(study)
    for person in study.people():
        yield results_or_left_out(person, protocol)
    for each in study.unreadable_enrolments():
        yield LeftOut(each.label, each.label, each.problem)


def results_or_left_out(person: Participant, protocol: schema.Protocol | None = None) -> Results | LeftOut:
    try:
        return Results(person, protocol)
    except GameError as error:
        return LeftOut(person.label, person.code, str(error))
