"""This module takes in the answers to questionnaires that were filled in on paper."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from bci.translatable import Translatable
from game.errors import GameError
from game.store.sessions.events import BlockLabelled
from game.store.studies.ledger import FinishedStep
from game.store.studies.step_results import QuestionnaireResult
from game.store.studies.study import Participant
from game.store.studies.study_log import AnswersTypedIn
from game.study import schema
from game.study.assignment import steps_of
from game.study.context import amend_label
from game.study.loading import frozen_protocol
from game.study.questionnaires import Answers, Item, Questionnaire

_BLANKS = ("", "-", "\N{EN DASH}", "\N{EM DASH}")


@dataclass(frozen=True)
class PaperForm:
    """This questionnaire was answered on paper. It waits to be typed in, or has been and may be corrected."""

    person: Participant
    step: FinishedStep
    spec: schema.Questions
    form: Questionnaire
    visit: str

    @property
    def pending(self) -> bool:
        return bool(self.step.result.source == "pending")

    @property
    def about(self) -> str:
        if self.form.measure or self.person.study.design.parallel:
            period = None if self.person.study.design.parallel else self.step.period
            return ", ".join(filter(None, (self.visit, self.spec.name, f"round {period}" if period else None)))
        return f"{self.step.name} {self.step.period}" if self.step.period else self.step.name

    @property
    def items(self) -> list[Item]:
        """Return the items that the person answered, without those that the protocol fills in."""
        return [item for item in self.form.item if item.key not in self.spec.given]

    @property
    def keys(self) -> list[str]:
        return [key for item in self.items for key in item.keys]

    @property
    def answers(self) -> dict[str, float | None]:
        """Return what has been typed in so far."""
        return {key: self.step.result.answers.get(key) for key in self.keys}

    def in_order(self, values: Sequence[float | None]) -> Answers:
        """Return answers by item, given one value for each in the form's order."""
        if len(values) != len(self.keys):
            got = (
                Translatable("{count}, counting {blanks} blank", count=len(values), blanks=values.count(None))
                if None in values
                else len(values)
            )
            raise GameError(
                Translatable(
                    "{title} needs {count} answers, and got {got}. Give them in this order, with - for a blank: "
                    "{names}.",
                    title=self.form.title,
                    count=len(self.keys),
                    got=got,
                    names=", ".join(self.keys),
                )
            )
        return dict(zip(self.keys, values, strict=True))

    def type_in(self, answers: Answers) -> QuestionnaireResult:
        """Score and store the answers. Earlier entries stay in the ledger, so that a correction can be traced."""
        ledger, about = self.person.ledger, self.step.about
        result = self.form.mark(self.spec.questionnaire, {**answers, **self.spec.given}, "paper")
        ledger.finish(replace(self.step, result=result))
        if self.spec.labels and about is not None and (rated := ledger.finished_steps().get(about)):
            for index in rated.blocks:
                amend_label(ledger, rated.session, BlockLabelled(index, self.form.label(result)))
        self.person.study.add_to_log(AnswersTypedIn(self.person.number, self.step.step, corrected=not self.pending))
        return result


def paper_forms(person: Participant) -> list[PaperForm]:
    """Return a person's forms that wait to be typed in, and those that have been."""
    protocol, finished = frozen_protocol(person.study), person.ledger.finished_steps()
    forms = [
        PaperForm(
            person, done, step.spec, protocol.questionnaires[step.spec.questionnaire], protocol.visit_name(step.visit)
        )
        for step in steps_of(person, protocol)
        if isinstance(step.spec, schema.Questions)
        and (done := finished.get(step.number))
        and isinstance(done.result, QuestionnaireResult)
    ]
    return [each for each in forms if each.form.measure or each.step.result.source in ("pending", "paper")]


def parse_answers(words: Sequence[str]) -> list[float | None]:
    """Return the answers in a typed or pasted row, with None for each blank.

    One kind of separator holds for the whole row: tabs, semicolons, commas or spaces. An empty place between two of the
    first three is a blank, and never dropped. Unless commas separate, a comma is a decimal mark.
    """
    row = " ".join(word if word.strip() else "-" for word in words).strip(" \r\n")
    separator = next((each for each in "\t;," if each in row), None)
    places = [place.strip() for place in row.split(separator)]
    if separator in (";", ",") and not places[-1]:
        places.pop()  # a closing separator
    if any(re.search(r"\s", place) for place in places):
        raise GameError(
            Translatable(
                "The answers {row!r:.60} are separated in more than one way, so a blank or a decimal comma could "
                "shift them. Use spaces alone or commas alone, with - for a blank and a point for decimals.",
                row=row,
            )
        )
    return [parse_answer(place) for place in places]


def parse_answer(word: str) -> float | None:
    """Return one typed number, whose decimal mark may be a comma, or None for a blank."""
    if word in _BLANKS:
        return None
    try:
        number = float(word.replace(",", ".").replace("\N{MINUS SIGN}", "-").replace("_", "?"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise GameError(
            Translatable("The answer {word!r:.20} is no number. Give numbers, and - for a blank.", word=word)
        )
    return int(number) if number.is_integer() else number
