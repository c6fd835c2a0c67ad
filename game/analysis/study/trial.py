"""This module analyses parallel groups as allocated: everyone counts in their arm, whatever they played."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from game.analysis.study import inference, regression
from game.analysis.study.comparisons import Contrast
from game.analysis.study.eeg_use import is_doubtful
from game.analysis.study.outcome_values import outcome_title
from game.analysis.study.regression import AdjustedDifference, Case, Fit
from game.analysis.study.trial_people import MISSING_REASONS, TrialParticipant
from game.store.studies.study import Study
from game.study import schema
from game.study.contrast import choose_contrast
from game.study.outcomes import BASELINE, TimePoint, outcome_names, time_points

ADHERENT = 0.5
"""The per-protocol analysis keeps those who played this share of the planned days at home."""
Pair = tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class Comparison(Contrast[AdjustedDifference]):
    """A comparison is a contrast between two arms at one time."""

    time: str


@dataclass(frozen=True)
class TrialOutcome:
    """This is one outcome over time in every arm, with its models. Its last time is the one that is tested."""

    name: str
    title: str
    times: dict[TimePoint, str]
    arms: Sequence[str]
    people: Sequence[TrialParticipant]

    @property
    def final(self) -> TimePoint:
        return max(self.times)

    @property
    def has_baseline(self) -> bool:
        return BASELINE in self.times

    @property
    def follow_ups(self) -> list[TimePoint]:
        return [time for time in self.times if time != BASELINE]

    def value(self, person: TrialParticipant, time: TimePoint) -> float | None:
        return person.outcomes[self.name].get(time)

    def describe(self, arm: str, time: TimePoint) -> inference.Description | None:
        values = [value for each in self.people if each.arm == arm and (value := self.value(each, time)) is not None]
        return inference.describe(values) if values else None

    def is_analysed(self, person: TrialParticipant) -> bool:
        """Return whether a person has what the ANCOVA needs."""
        return {self.final, *[BASELINE] * self.has_baseline} <= person.outcomes[self.name].keys()

    def missing(self, arm: str, time: TimePoint) -> dict[str, int]:
        """Return how many of an arm lack the value at a time, by reason."""
        absent = (each for each in self.people if each.arm == arm and self.value(each, time) is None)
        reasons = Counter(each.why_missing(time.visit) for each in absent)
        return {reason: reasons[reason] for reason in MISSING_REASONS if reasons[reason]}

    @cached_property
    def ancova(self) -> Fit | str:
        return self.refit(self.people)

    def refit(self, people: Sequence[TrialParticipant], *, strata: bool = True) -> Fit | str:
        """Return the ANCOVA among these people, perhaps without the stratifying factors."""
        return regression.ancova(self._cases(people, strata), self._baseline, self._index(self.final))

    @cached_property
    def mixed_model(self) -> Fit | str:
        if len(self.follow_ups) < 2:
            return "The outcome is taken once after the baseline, so a mixed model would be the same as the ANCOVA."
        visits = [self._index(time) for time in self.follow_ups]
        return regression.mixed_model(self._cases(self.people, strata=True), self._baseline, visits)

    def compare(self, fit: Fit | str, pair: Pair, time: TimePoint | None = None, family: int = 1) -> Comparison:
        time = time or self.final
        result = fit if isinstance(fit, str) else fit.difference(*pair, self._index(time))
        return Comparison(*pair, result, family, time=self.times[time])

    @property
    def _baseline(self) -> int | None:
        return self._index(BASELINE) if self.has_baseline else None

    def _index(self, time: TimePoint) -> int:
        return list(self.times).index(time)

    def _cases(self, people: Sequence[TrialParticipant], strata: bool) -> list[Case]:
        return [
            Case(
                each.arm,
                each.strata if strata else {},
                {self._index(time): value for time, value in each.outcomes[self.name].items() if time in self.times},
            )
            for each in people
        ]


class Trial:
    """A trial holds the outcomes of parallel groups, and says which pairs of arms are compared."""

    def __init__(self, study: Study, protocol: schema.Protocol, people: Sequence[TrialParticipant]) -> None:
        self.study, self.protocol, self.people, self.arms = study, protocol, people, study.arms
        self.by_arm = {arm: [each for each in people if each.arm == arm] for arm in self.arms}
        self.secondary = {
            name: TrialOutcome(name, outcome_title(protocol, name), time_points(protocol, name), self.arms, people)
            for name in outcome_names(protocol)
        }
        self.primary = self.secondary.pop(study.design.primary)
        self.named = study.design.contrast or choose_contrast(protocol)

    @property
    def contrast(self) -> Pair | None:
        """Return the primary contrast. Among three codes or more it is withheld, since it would give away the rest."""
        if not self.study.blind:
            return self.named
        return (self.arms[0], self.arms[1]) if len(self.arms) == 2 else None

    @property
    def pairs(self) -> list[Pair]:
        """Return every pair of arms, with the primary contrast first."""
        others = [pair for pair in combinations(self.arms, 2) if set(pair) != set(self.contrast or ())]
        return [self.contrast, *others] if self.contrast else others

    @property
    def main_pairs(self) -> list[Pair]:
        return [self.contrast] if self.contrast else self.pairs

    def comparisons(self, outcome: TrialOutcome, pairs: Sequence[Pair]) -> list[Comparison]:
        """Return the ANCOVA's comparisons. All but the primary contrast are corrected for the number of pairs."""
        return [outcome.compare(outcome.ancova, pair, family=self._family(pair)) for pair in pairs]

    @property
    def over_time(self) -> list[Comparison]:
        """Return the mixed model's comparisons of the primary outcome at each time."""
        outcome = self.primary
        return [
            outcome.compare(outcome.mixed_model, pair, time, self._family(pair))
            for pair in self.pairs
            for time in outcome.follow_ups
        ]

    @property
    def sensitivity(self) -> dict[str, Comparison]:
        """Return the primary contrast under other choices of model and people."""
        outcome, fits = self.primary, dict[str, Fit | str]()
        if self.factors:
            fits[f"Without {' and '.join(self.factors).replace('_', ' ')}"] = outcome.refit(self.people, strata=False)
        if self.protocol.home:
            adherent = [each for each in self.people if each.home and each.home.played >= ADHERENT * each.home.planned]
            fits["Per protocol"] = outcome.refit(adherent)
        if len(sound := [each for each in self.people if not is_doubtful(each.model_warnings)]) < len(self.people):
            fits["Without warnings of tremor or eyes"] = outcome.refit(sound)
        return {name: outcome.compare(fit, self.contrast) for name, fit in fits.items()} if self.contrast else {}

    @cached_property
    def factors(self) -> dict[str, list[str]]:
        """Return the levels of each factor by which allocation was stratified."""
        sites = self.study.design.sites
        return ({"site": sites} if sites[1:] else {}) | (self.protocol.strata or {})

    def _family(self, pair: Pair) -> int:
        return 1 if pair == self.contrast else len(self.pairs)
