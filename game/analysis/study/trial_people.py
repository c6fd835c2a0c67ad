"""This module gathers what the analysis of parallel groups needs of one person."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from game.analysis.engagement_check import EngagementCheck, PlaySeries, check_engagement, read_series
from game.analysis.study.eeg_use import ModelWarnings, Steering, model_warnings
from game.analysis.study.outcome_values import by_time
from game.errors import GameError
from game.store.sessions.stored import UNREADABLE
from game.store.sessions.summary import Summary
from game.store.studies.ledger import Deviation
from game.store.studies.step_results import GuessResult
from game.store.studies.study import Participant
from game.study.attendance import HomeRecord, VisitRecord
from game.study.outcomes import TimePoint
from game.study.results import ModelFacts, Results

WITHDREW, MISSED, NOT_DUE, NO_VALUE = MISSING_REASONS = ("withdrew", "missed the visit", "still to come", "no value")


@dataclass
class TrialParticipant:
    """This holds one person's values for the report on parallel groups, under the arm that they were allocated to."""

    label: str
    person: Participant
    arm: str
    outcomes: dict[str, dict[TimePoint, float]]
    visits: Sequence[VisitRecord]
    home: HomeRecord | None
    began: bool
    """They have played in their arm."""
    steering: Steering
    engagement_check: EngagementCheck | None
    """It is made for an adaptive arm, once the study is not blind."""
    model: ModelFacts | None
    model_warnings: ModelWarnings | None
    guesses: Sequence[tuple[str | None, GuessResult]]
    deviations: Sequence[Deviation]
    caveats: Sequence[str]
    simulated: bool
    versions: set[str]
    scales: set[float]

    @property
    def strata(self) -> dict[str, str]:
        enrolment = self.person.enrolment
        return ({"site": enrolment.site} if enrolment.site else {}) | enrolment.strata

    def why_missing(self, number: int) -> str:
        """Return which of `MISSING_REASONS` explains a missing value at a visit."""
        if (visit := self.visits[number - 1]).done:
            return NO_VALUE
        if self.person.enrolment.withdrawn:
            return WITHDREW
        passed = any(later.done for later in self.visits[number:]) or (visit.closes and visit.closes < date.today())
        return NOT_DUE if not passed else NO_VALUE if visit.day else MISSED


def home_summaries(results: Results) -> list[Summary]:
    return [summary for day in (results.home.days if results.home else ()) for summary in day.sessions]


def read_trial_participant(results: Results, outcomes: Sequence[str]) -> TrialParticipant:
    if (arm := results.group) is None:
        raise GameError("Their enrolment names no arm.")
    at_home, at_visits = home_summaries(results), [each.summary() for each in results.checked.sessions.values()]
    headers = {each.session.id: each.session.header for each in results.blocks}.values()
    adaptive = not results.study.blind and results.protocol.arms[arm].mode == "adaptive"
    return TrialParticipant(
        label=results.person.label,
        person=results.person,
        arm=arm,
        outcomes={name: by_time(results, name) for name in outcomes},
        visits=results.visits,
        home=results.home,
        began=any(each.seconds and each.game for each in at_home)
        or any(step.arm and step.kind == "game" for step in results.steps),
        steering=Steering.of([*at_visits, *at_home]),
        engagement_check=check_engagement(_play_in_arm(results)) if adaptive else None,
        model=results.model,
        model_warnings=model_warnings(results),
        guesses=results.guesses,
        deviations=results.person.deviations(),
        caveats=results.caveats if results.steps or results.gaps or at_visits else [],
        simulated=any(
            each.bot or each.simulated_eeg or (each.eeg and each.eeg.replayed) for each in (*at_visits, *at_home)
        ),
        versions={str(header.versions.barnstorm) for header in headers},
        scales={header.scale for header in headers},
    )


def _play_in_arm(results: Results) -> Iterator[PlaySeries]:
    for session in (*results.checked.sessions.values(), *results.person.ledger.home_sessions()):
        with suppress(GameError, *UNREADABLE):  # the person's caveats count the damaged sessions
            yield read_series(each for each in session.blocks() if each.game is None or each.details.arm)
