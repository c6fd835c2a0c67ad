"""This module compares one outcome across the conditions of a study."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from statistics import fmean
from typing import Generic, Protocol, TypeVar

from game.analysis.study import inference
from game.analysis.study.inference import Crossover, Description, Difference, FriedmanTest, Test

Table = Mapping[str, Mapping[str, float]]
"""Values are given by person, and then by condition."""


class _Tested(Protocol):
    """This is any estimate of a difference that comes with its test."""

    @property
    def test(self) -> Test: ...


Result = TypeVar("Result", bound=_Tested)


@dataclass(frozen=True)
class Contrast(Generic[Result]):
    """A contrast is the first condition or group less the second."""

    first: str
    second: str
    result: Result | str
    family: int = 1
    """This many contrasts share one ALPHA."""

    @property
    def p(self) -> float | None:
        """Return the p-value with Bonferroni's correction."""
        return None if isinstance(self.result, str) else min(1.0, self.result.test.p * self.family)

    @property
    def found(self) -> bool:
        return self.p is not None and self.p < inference.ALPHA


@dataclass(frozen=True)
class Outcome:
    """An outcome holds each person's value in each condition, and the tests between the conditions."""

    title: str
    conditions: Sequence[str]
    table: Table
    named: tuple[str, str] | None = None
    """This pair was named in advance, so its p-value is not corrected."""

    def values(self, condition: str) -> list[float]:
        return [row[condition] for row in self.table.values() if condition in row]

    def differences(self, first: str, second: str) -> dict[str, float]:
        return {who: row[first] - row[second] for who, row in self.table.items() if first in row and second in row}

    def among(self, people: Sequence[str]) -> "Outcome":
        return Outcome(
            self.title, self.conditions, {who: row for who, row in self.table.items() if who in people}, self.named
        )

    @cached_property
    def descriptions(self) -> dict[str, Description]:
        return {name: inference.describe(values) for name in self.conditions if (values := self.values(name))}

    @cached_property
    def contrasts(self) -> list[Contrast[Difference]]:
        pairs = list(combinations(self.conditions, 2))
        return [
            Contrast(
                *pair, inference.paired([*self.differences(*pair).values()]), 1 if pair == self.named else len(pairs)
            )
            for pair in pairs
        ]

    @cached_property
    def overall(self) -> FriedmanTest | str | None:
        """Return Friedman's test among those who have every condition, or None with fewer than three conditions."""
        whole = [row for row in self.table.values() if all(name in row for name in self.conditions)]
        rows = [[row[name] for name in self.conditions] for row in whole]
        return inference.friedman(rows) if len(self.conditions) > 2 else None

    def contrast(self, first: str, second: str) -> Contrast[Difference]:
        return next(each for each in self.contrasts if (each.first, each.second) == (first, second))

    def order_effects(self, first: str, second: str, orders: Mapping[str, Sequence[str]]) -> Crossover | str:
        groups: dict[bool, list[tuple[float, float]]] = {True: [], False: []}
        for who in self.differences(first, second):
            earlier = orders[who].index(first) < orders[who].index(second)
            groups[earlier].append((self.table[who][first], self.table[who][second]))
        return inference.crossover(groups[True], groups[False])

    def between_groups(
        self, groups: Mapping[str, Sequence[str]], pair: tuple[str, str] | None
    ) -> Iterator[tuple[str, Contrast[Difference]]]:
        """Compare groups of people: in the difference within `pair`, or else in each condition."""
        measures = {
            name: {who: row[name] for who, row in self.table.items() if name in row} for name in self.conditions
        }
        measures = {" − ".join(pair): self.differences(*pair)} if pair else measures
        pairs = list(combinations(groups, 2))
        for name, values in measures.items():
            for first, second in pairs:
                samples = ([values[who] for who in groups[group] if who in values] for group in (first, second))
                yield name, Contrast(first, second, inference.unpaired(*samples), len(pairs) * len(measures))

    def trend_groups(self, conditions: Sequence[str]) -> dict[tuple[str, ...], list[str]]:
        """Group people by the signs of their change from each condition to the next, the largest group first."""
        groups: dict[tuple[str, ...], list[str]] = {}
        for who, row in self.table.items():
            if all(name in row for name in conditions):
                changes = [row[later] - row[name] for name, later in pairwise(conditions)]
                signs = tuple("up" if change > 0 else "down" if change < 0 else "level" for change in changes)
                groups.setdefault(signs, []).append(who)
        return dict(sorted(groups.items(), key=lambda group: -len(group[1])))

    def mean(self, condition: str) -> float | None:
        return fmean(values) if (values := self.values(condition)) else None
