"""What is done to a study as a whole: creating it, following it, and typing in answers from paper."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random, SystemRandom
from string import ascii_uppercase
from typing import Any

from game.errors import GameError
from game.store.io.records import to_plain
from game.store.sessions.events import BlockLabelled
from game.store.studies.courses import DoneStep
from game.store.studies.study import Design, Person, Study, add_study
from game.study import schema
from game.study.assigning import allocation_of
from game.study.checking import choose_from
from game.study.context import amend_label
from game.study.loading import frozen_protocol, outcomes
from game.study.ordering import unroll
from game.study.questionnaires import Answers, Questionnaire


def create_study(
    name: str,
    protocol: schema.Protocol,
    primary: str | None = None,
    seed: int | None = None,
    simulated: Mapping[str, Any] | None = None,
) -> Study:
    """The seed orders the codes, and says nothing of the key, except in a simulated study."""
    known, primary = outcomes(protocol) or ["estimate"], primary or protocol.primary
    if primary not in known:
        cause = f"{protocol.name} has no outcome {primary!r:.60}" if primary else "A study names its primary outcome"
        raise GameError(f"{cause}. {choose_from(primary or '', known)}")
    seed, arms = secrets.randbits(31) if seed is None else seed, list(protocol.arms)
    if protocol.blind:
        shuffled = (Random(seed) if simulated else SystemRandom()).sample(arms, len(arms))
        key = dict(zip(ascii_uppercase, shuffled, strict=False))
    else:
        key = {arm: arm for arm in arms}
    return add_study(Design(name, to_plain(protocol), primary, seed, list(key), protocol.blind, simulated), key)


@dataclass(frozen=True)
class ParticipantProgress:
    """How far one person has come."""

    code: str
    age_group: str
    state: str
    """enrolled, interrupted (within a visit), between_visits, finished or withdrawn."""
    steps_done: int
    steps: int
    visits_done: int
    visits: int
    order: list[str]
    """Of the arms. Empty while blind, since an operator who saw through one arm would know everyone's."""
    deviations: int
    pending_answers: int


def standings(study: Study) -> list[ParticipantProgress]:
    protocol = frozen_protocol(study)
    return [_standing(protocol, person) for person in study.people()]


def _standing(protocol: schema.Protocol, person: Person) -> ParticipantProgress:
    steps, done = unroll(protocol, allocation_of(person)), person.course.done()
    following = next((step for step in steps if step.number not in done), None)
    if person.enrolment.withdrawn or following is None:
        state = "withdrawn" if person.enrolment.withdrawn else "finished"
    elif any(each.visit >= following.visit for each in done.values()):
        state = "interrupted"
    else:
        state = "between_visits" if done else "enrolled"
    codes = dict.fromkeys(step.arm for step in steps if step.arm)
    return ParticipantProgress(
        person.code,
        person.age_group,
        state,
        steps_done=len(done),
        steps=len(steps),
        visits_done=following.visit - 1 if following else steps[-1].visit,
        visits=steps[-1].visit,
        order=[] if person.study.blind else [str(person.study.arm_name(code)) for code in codes],
        deviations=len(person.deviations()),
        pending_answers=sum(each.result.get("source") == "pending" for each in done.values()),
    )


@dataclass(frozen=True)
class PaperForm:
    """A questionnaire that was answered on paper."""

    person: Person
    done: DoneStep
    spec: schema.Questions
    form: Questionnaire

    @property
    def pending(self) -> bool:
        return bool(self.done.result["source"] == "pending")

    @property
    def about(self) -> str:
        return f"{self.done.name} {self.done.period}" if self.done.period else self.done.name

    @property
    def keys(self) -> list[str]:
        return [key for key in self.form.keys if key not in self.spec.given]

    def in_order(self, values: Sequence[float | None]) -> Answers:
        if len(values) != len(self.keys):
            raise GameError(
                f"{self.form.title} needs {len(self.keys)} answers, and got {len(values)}. "
                f"Give them in this order, with - for a blank: {', '.join(self.keys)}."
            )
        return dict(zip(self.keys, values, strict=True))

    def type_in(self, answers: Answers) -> Mapping[str, Any]:
        """Earlier entries stay in the ledger, so a correction can be traced."""
        course, result = self.person.course, {**self.done.result, "source": "paper"}
        result |= self.form.mark({**answers, **self.spec.given})
        if self.spec.labels and self.done.about is not None and (rated := course.done().get(self.done.about)):
            for index in rated.blocks:
                folder = self.person.player.folder / "sessions" / rated.session
                amend_label(folder, BlockLabelled(index, self.form.label(result)))
        course.finish(replace(self.done, result=result))
        self.person.study.note("answers", number=self.person.number, step=self.done.step, corrected=not self.pending)
        return result


def paper_forms(person: Person) -> list[PaperForm]:
    """Those that wait to be typed in, and those that were and may be corrected."""
    protocol, done = frozen_protocol(person.study), person.course.done()
    return [
        PaperForm(person, done[step.number], step.spec, protocol.questionnaires[step.spec.questionnaire])
        for step in unroll(protocol, allocation_of(person))
        if isinstance(step.spec, schema.Questions)
        and step.number in done
        and done[step.number].result.get("source") in ("pending", "paper")
    ]
