"""Unrolls a protocol into one person's steps. The same seed and place always give the same steps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import TypeVar

from game.errors import GameError
from game.study import schema
from game.study.checking import choose_from

MOST_STEPS, DEEPEST = 2000, 10
T = TypeVar("T")


@dataclass(frozen=True)
class Step:
    number: int
    visit: int
    spec: schema.Written | schema.Guess
    name: str
    run: int
    """Each round of a repeated group has its own, from 1. All else is run 0."""
    needs_eeg: bool
    arm: str | None
    period: int | None
    sources: tuple[int, ...]
    """The earlier steps that it asks about, plays back, trains on or tests on."""


@dataclass(frozen=True)
class Allocation:
    seed: int
    place: int = 0
    """From 0, in the order of enrolment."""
    codes: Sequence[str] = ()


@dataclass(frozen=True)
class _Within:
    parts: tuple[str, ...] = ()
    trail: str = ""
    """Names the place in the file, and the round, alike for every person. It seeds the order there."""
    run: int = 0
    needs_eeg: bool = False
    arm: str | None = None
    period: int | None = None


def williams(count: int) -> list[list[int]]:
    """Orders in which each condition is as often in each place, and as often after each other (Williams 1949)."""
    first = [(place + 1) // 2 if place % 2 else -(place // 2) % count for place in range(count)]
    rows = [[(each + shift) % count for each in first] for shift in range(count)]
    return rows + [row[::-1] for row in rows] if count % 2 and count > 1 else rows


def balanced(conditions: Sequence[T], seed: str, place: int) -> list[T]:
    """Each run of as many people as there are orders uses every order once, in a random sequence."""
    rows = williams(len(conditions))
    round_, turn = divmod(place, len(rows))
    Random(f"{seed} {round_}").shuffle(rows)
    return [conditions[index] for index in rows[turn]]


def unroll(protocol: schema.ProtocolFile, allocation: Allocation) -> list[Step]:
    unrolling = _Unrolling(protocol, allocation)
    unrolling.walk(protocol.block, _Within())
    if not unrolling.steps:
        raise GameError("There is nothing to do in it. Add a block.")
    return unrolling.steps


class _Unrolling:
    def __init__(self, protocol: schema.ProtocolFile, allocation: Allocation) -> None:
        self._protocol, self._allocation = protocol, allocation
        self.steps: list[Step] = []
        self._visit, self._runs, self._walked = 1, 0, 0
        self._had_arms = False

    def walk(self, entries: Sequence[schema.Entry], within: _Within) -> None:
        for place, entry in enumerate(entries):
            self._walked += 1
            if len(self.steps) >= MOST_STEPS or self._walked > DEEPEST * MOST_STEPS:
                raise GameError(f"It unrolls to more than {MOST_STEPS} blocks. Use fewer repeats.")
            here = replace(within, trail=f"{within.trail}/{within.parts[-1:]}{place}")
            seed = f"{self._allocation.seed} {here.trail}"
            if isinstance(entry, schema.Group):
                self._group(entry, here, seed)
            elif isinstance(entry, schema.Arms):
                self._arms(entry, here, seed)
            elif isinstance(entry, schema.NextVisit):
                self._visit = self.steps[-1].visit + 1 if self.steps else 1
            else:
                self._add(entry, within)

    def _part(self, name: str, within: _Within) -> None:
        if name not in self._protocol.part:
            raise GameError(f"There is no [[part.{name}]]. {choose_from(name, self._protocol.part)}")
        if name in within.parts or len(within.parts) >= DEEPEST:
            raise GameError(f"part.{name} holds itself, or lies over {DEEPEST} parts deep. Nest the groups less.")
        self.walk(self._protocol.part[name], replace(within, parts=(*within.parts, name)))

    def _group(self, group: schema.Group, within: _Within, seed: str) -> None:
        within, place = replace(within, needs_eeg=within.needs_eeg or group.needs_eeg), self._allocation.place
        for round_ in range(group.repeat):
            if group.repeat > 1:
                self._runs += 1
                within = replace(within, run=self._runs, trail=f"{within.trail}+")
            parts = list(group.parts)
            if group.order == "counterbalanced":
                parts = balanced(parts, f"{seed} {round_}", place)
            elif group.order != "listed":
                Random(f"{seed} {place} {round_ * (group.order == 'random')}").shuffle(parts)
            for turn, name in enumerate(parts):
                if group.between and (turn or round_):
                    self._part(group.between, within)
                self._part(name, within)

    def _arms(self, arms: schema.Arms, within: _Within, seed: str) -> None:
        if self._had_arms or len(self._allocation.codes) < 2:
            raise GameError('kind = "arms" can occur once, and needs two tables or more such as [arms.fixed].')
        self._had_arms = True
        order = list(enumerate(balanced(self._allocation.codes, seed, self._allocation.place), 1))
        for period, code in order:
            if arms.between and period > 1:
                self._part(arms.between, within)
            self._part(arms.part, replace(within, arm=code, period=period, trail=f"{within.trail}{period}"))
        if self._protocol.blind:
            for guess in (schema.Guess(who="player"), schema.Guess(who="operator")):
                for period, code in order:
                    self._add(guess, replace(within, arm=code, period=period))

    def _add(self, spec: schema.Written | schema.Guess, within: _Within) -> None:
        if isinstance(spec, schema.Game) and spec.mode == "arm" and within.arm is None:
            raise GameError('A game has mode = "arm" outside the arms. Put it in the part that kind = "arms" names.')
        sources = self._sources(spec)
        rated = sources[0].name if sources and isinstance(spec, schema.Questions | schema.Playback) else None
        needs_eeg = within.needs_eeg or spec.needs_eeg or spec.kind in ("train", "test")
        name, numbers = spec.name or rated or spec.kind, tuple(step.number for step in sources)
        step = Step(len(self.steps), self._visit, spec, name, within.run, needs_eeg, within.arm, within.period, numbers)
        self.steps.append(step)

    def _sources(self, spec: schema.Written | schema.Guess) -> list[Step]:
        if isinstance(spec, schema.Questions):
            last = next(([step] for step in reversed(self.steps) if isinstance(step.spec, schema.Recorded)), [])
            if spec.labels and not last:
                raise GameError("A questionnaire has labels = true, and no task before it. Move it after one.")
            return last
        if isinstance(spec, schema.Playback):
            games = [step for step in self._since_model() if step.spec.kind == "game" and step.name == spec.of]
            if not games:
                raise GameError(f'A playback has no game before it with name = "{spec.of}". Name the game so.')
            return games
        return self._labelled(spec.kind) if spec.kind in ("train", "test") else []

    def _since_model(self) -> list[Step]:
        last = max((step.number for step in self.steps if step.spec.kind in ("train", "test")), default=-1)
        return self.steps[last + 1 :]

    def _labelled(self, kind: str) -> list[Step]:
        numbers: set[int] = set()
        for step in self._since_model():
            if isinstance(step.spec, schema.Recorded) and step.spec.label:
                numbers.add(step.number)
            elif step.spec.kind == "playback" or (isinstance(step.spec, schema.Questions) and step.spec.labels):
                numbers.update(step.sources)
        if not numbers:
            raise GameError(f"A {kind} block has no labelled blocks of its own before it. Give some a label.")
        return [self.steps[number] for number in sorted(numbers)]
