"""This module says how far a study's participants have come."""

from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace

from game.store.studies.ledger import Deviation
from game.store.studies.study import Participant, Study
from game.study.loading import frozen_protocol
from game.study.results import LeftOut, Results, results_or_left_out
from game.study.schema import Protocol

State = Literal["enrolled", "interrupted", "between_visits", "incomplete", "finished", "withdrawn", "unreadable"]


@dataclass(frozen=True)
class ParticipantProgress:
    """This says how far one person has come. They are `incomplete` while part of what they did is lost."""

    code: str
    age_group: str
    state: State
    steps_done: int = 0
    steps: int = 0
    visits_done: int = 0
    visits: int = 0
    order: tuple[str, ...] = ()
    """The order of arms is empty while blind, since an operator who saw through one arm would know everyone's.

    In parallel groups it holds the person's one arm.
    """
    deviations: tuple[Deviation, ...] = ()
    pending_answers: int = 0
    can_visit: bool = False
    problem: str | None = None
    """This says why their records cannot be read, if they cannot."""


def study_progress(study: Study) -> list[ParticipantProgress]:
    """Return everyone's progress, followed by those whose enrolment cannot be read."""
    protocol = frozen_protocol(study)
    unreadable = study.unreadable_enrolments()
    return [
        *(participant_progress(person, protocol) for person in study.people()),
        *(ParticipantProgress(each.label, "", "unreadable", problem=each.problem) for each in unreadable),
    ]


def participant_progress(person: Participant, protocol: Protocol | None = None) -> ParticipantProgress:
    """Return one person's progress, without reading anyone else's records."""
    results = results_or_left_out(person, protocol)
    if isinstance(results, LeftOut):
        return ParticipantProgress(person.code, person.age_group, "unreadable", problem=results.problem)
    checked, blind = results.checked, person.study.blind
    steps, unfinished = checked.steps, checked.unfinished
    allocated = [str(person.study.arm_name(step.arm)) for step in steps if step.arm]
    order = [results.group] if results.group else allocated if results.in_allocated_order else results.order
    return ParticipantProgress(
        person.code,
        person.age_group,
        _state(results),
        steps_done=len(steps) - len(unfinished),
        steps=len(steps),
        visits_done=unfinished[0].visit - 1 if unfinished else steps[-1].visit,
        visits=steps[-1].visit,
        order=() if blind else tuple(dict.fromkeys(order)),
        deviations=tuple(shown_deviation(each, blind=blind) for each in results.deviations),
        pending_answers=results.forms_to_type_in,
        can_visit=bool(checked.pending) and person.is_here and not person.enrolment.withdrawn,
    )


def shown_deviation(deviation: Deviation, *, blind: bool) -> Deviation:
    """Return a deviation as an operator may see it. While blind, its arm's code would tell the person's order."""
    return replace(deviation, arm=None) if blind else deviation


def _state(results: Results) -> State:
    checked = results.checked
    if results.person.enrolment.withdrawn:
        return "withdrawn"
    if checked.losses:
        return "incomplete"
    if not checked.unfinished:
        return "finished"
    if any(done.visit >= checked.unfinished[0].visit for done in results.steps):
        return "interrupted"
    return "between_visits" if results.steps else "enrolled"
