"""This module decides which conditions of a study are compared, on which outcomes, and among whom."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from game.analysis.study import band_power, inference, scalp_maps
from game.analysis.study.comparisons import Contrast, Outcome
from game.analysis.study.outcome_values import outcome_title
from game.analysis.study.participants import Outcomes, ParticipantData
from game.store.studies.study import Study
from game.study import schema
from game.study.outcomes import GAME_MEASURES, explain_outcome, score_outcomes

DELIVERED = 0.5
"""An adaptive arm counts as delivered if the EEG passed its check, and was weighed in this share of the decisions."""


class Analysis:
    """An analysis holds a study's outcomes and the comparisons between its conditions, each worked out when asked."""

    def __init__(self, study: Study, protocol: schema.Protocol, people: Sequence[ParticipantData]) -> None:
        self.study, self.protocol, self.people = study, protocol, people
        self._scores = score_outcomes(protocol)
        self.named = None if study.blind else study.design.contrast
        """This is the contrast that was named at creation. Under codes, it would give the other arms away."""
        self.primary_note = explain_outcome(protocol, study.design.primary)
        self.kinds = {each.condition: each.kind for person in people for each in person.played}
        self.primary = self._outcome(study.design.primary, lambda person: person.outcomes)

    @cached_property
    def arms(self) -> list[str]:
        """Return the arms with the contrast's or the adaptive one first, so that the others are subtracted from it."""
        if self.named:
            return list(dict.fromkeys([*self.named, *self.study.arms]))
        return sorted(self.study.arms, key=lambda arm: self._mode(arm) != "adaptive")

    @cached_property
    def conditions(self) -> list[str]:
        """Return the conditions as the protocol lists them, whatever order each person got."""
        rated = [form.condition for person in self.people for form in person.forms]
        seen = dict.fromkeys([*self.kinds, *rated])
        written = [*self._written(self.protocol.block), *self.arms]
        return [name for name in dict.fromkeys([*written, *seen]) if name in seen]

    @cached_property
    def pair(self) -> tuple[str, str] | None:
        """Return the main comparison: the named one, or adaptive against fixed, or else the first two arms."""
        arms = [arm for arm in self.arms if arm in self.primary.conditions]
        if len(arms) < 2:
            return None
        if self.named:
            return self.named if set(self.named) <= set(arms) else None
        return arms[0], next((arm for arm in arms[1:] if self._mode(arm) == "fixed"), arms[1])

    @cached_property
    def changed(self) -> dict[str, int]:
        """Return how many of each person's adaptive decisions differ from those without EEG, where that is known."""
        found = {}
        for person in (person for person in self.people if person.label in self.steered):
            counts = [each for name, each in person.changed.items() if not self.pair or name in self.pair]
            if None not in counts:
                found[person.label] = sum(filter(None, counts))
        return found

    @cached_property
    def steered(self) -> dict[str, tuple[int, int]]:
        """Return each person's adaptive decisions that used the EEG, and all of them. It is empty while blind."""
        found = {}
        for person in () if self.study.blind else self.people:
            counts = [each for name, each in person.steering.items() if not self.pair or name in self.pair]
            if counts:
                found[person.label] = sum(used for used, _ in counts), sum(made for _, made in counts)
        return found

    @cached_property
    def verdicts(self) -> Counter[str]:
        """Return how many of the people who played an adaptive arm got each verdict of the engagement check."""
        return Counter(person.engagement_check.verdict for person in self.people if person.label in self.steered)

    @cached_property
    def delivered(self) -> Outcome:
        """Return the primary outcome among those whose EEG both meant something in play and steered."""
        passed = {person.label for person in self.people if person.engagement_check.verdict == "predicts"}
        steered = [who for who, (used, made) in self.steered.items() if used >= DELIVERED * made > 0]
        return self.primary.among([who for who in steered if who in passed])

    @cached_property
    def age_groups(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for person in sorted(self.people, key=lambda person: person.person.age_group):
            groups.setdefault(person.person.age_group, []).append(person.label)
        return groups

    @cached_property
    def secondary(self) -> dict[str, Outcome]:
        found = self._outcomes(lambda person: person.outcomes)
        # Counts grow with the speed, and success is steady where the level adapts: either gives an arm away.
        hidden = {self.study.design.primary, *(GAME_MEASURES if self.study.blind else ())}
        hidden |= {  # a score that an arm asks more than once is shown under the names of its occasions
            name
            for name, score in self._scores.items()
            if score == self._scores.get(self.study.design.primary)
            or (score.occasion and not name.startswith(f"{score.occasion}."))
        }
        if "hits" in found and not any(any(row.values()) for row in found["hits"].table.values()):
            hidden.add("hits")  # not every game has penalties
        return {name: outcome for name, outcome in found.items() if name not in hidden}

    @cached_property
    def eeg(self) -> dict[str, Outcome]:
        return self._outcomes(lambda person: person.eeg_outcomes)

    @cached_property
    def blinks(self) -> dict[str, Outcome]:
        return self._outcomes(lambda person: person.blink_outcomes)

    @property
    def order_effects(self) -> inference.Crossover | str:
        """Return the effects of period and carry-over, among those who played the arms in their allocated order."""
        assert self.pair
        orders = {person.label: person.order for person in self.people if person.in_allocated_order}
        return self.primary.among([*orders]).order_effects(*self.pair, orders)

    @property
    def by_age(self) -> list[tuple[str, Contrast]]:
        return list(self.primary.between_groups(self.age_groups, self.pair))

    @cached_property
    def rating(self) -> Outcome | None:
        """Return the first questionnaire score that was given to several conditions."""
        outcomes = {self.study.design.primary: self.primary, **self.secondary}
        return next((each for name, each in outcomes.items() if name in self._scores and each.conditions[1:]), None)

    @property
    def correlation(self) -> inference.Correlation | str:
        ratings = self.rating.table if self.rating else {}
        people = [
            [(z, rated[name]) for name, z in sorted(person.standard_estimates.items()) if name in rated]
            for person in self.people
            if (rated := ratings.get(person.label))
        ]
        if not (enough := [pairs for pairs in people if len(pairs) > 1]):
            return "Nobody has both a rating and live estimates in two conditions, so there is nothing to correlate."
        return inference.repeated_correlation(enough)

    @property
    def trends(self) -> tuple[list[str], dict[tuple[str, ...], list[str]]]:
        """Return the games, and people by how their engagement index moves from each to the next."""
        index = self.eeg.get(band_power.INDEX)
        games = [name for name in (index.conditions if index else ()) if self.kinds[name] == "game"]
        return games, index.trend_groups(games) if index and games[1:] else {}

    @cached_property
    def baseline(self) -> str | None:
        recorded = [name for name in self.conditions if any(person.powers.get(name) for person in self.people)]
        return min(recorded, key=lambda name: self.kinds[name] not in ("rest", "fixation"), default=None)

    @property
    def changes(self) -> list[scalp_maps.Change]:
        powers, baseline = [person.powers for person in self.people], self.baseline
        found = (scalp_maps.change(powers, baseline, name) for name in self.conditions if baseline and name != baseline)
        return [change for change in found if change]

    def _mode(self, arm: str) -> str | None:
        return None if self.study.blind else str(self.protocol.arms[arm].mode)

    def _written(self, entries: Sequence[schema.Entry]) -> Iterator[str]:
        for entry in entries:
            for part in entry.parts if isinstance(entry, schema.Group) else ():
                yield from self._written(self.protocol.part[part])
            yield getattr(entry, "name", None) or entry.kind

    def _outcomes(self, of: Callable[[ParticipantData], Outcomes]) -> dict[str, Outcome]:
        names = dict.fromkeys(name for person in self.people for name in of(person))
        return {name: outcome for name in names if (outcome := self._outcome(name, of)).conditions}

    def _outcome(self, name: str, of: Callable[[ParticipantData], Outcomes]) -> Outcome:
        """Return an outcome. One that was measured in the arms is compared between the arms alone."""
        table = {person.label: row for person in self.people if (row := of(person).get(name))}
        measured = [each for each in self.conditions if any(each in row for row in table.values())]
        return Outcome(
            outcome_title(self.protocol, name),
            [arm for arm in self.arms if arm in measured] or measured,
            table,
            self.named,
        )
