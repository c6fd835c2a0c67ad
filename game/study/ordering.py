"""This module unrolls a protocol into one person's steps. The same seed and place always give the same steps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import TypeVar

from bci.translatable import Translatable
from game.errors import GameError
from game.study import schema
from game.study.checking import choose_from

MOST_STEPS, DEEPEST = 2000, 10
T = TypeVar("T")


@dataclass(frozen=True)
class Step:
    """A step is one thing that a person is to do. A session runs it as one block or several."""

    number: int
    visit: int
    spec: schema.WrittenStep | schema.Guess
    name: str
    run: int
    """Each round of a repeated group has its own, from 1. All else is run 0."""
    needs_eeg: bool
    arm: str | None
    period: int | None
    sources: tuple[int, ...]
    """These are the earlier steps that it asks about, plays back, trains on or tests on."""


@dataclass(frozen=True)
class Allocation:
    """An allocation decides one person's order of parts and of the arms, which are given by their `codes`."""

    seed: int
    place: int = 0
    """Places count from 0, in the order of enrolment."""
    codes: Sequence[str] = ()
    """In parallel groups, the first is the person's own."""


@dataclass(frozen=True)
class _Position:
    """A position says in which parts, round and arm a block table is met."""

    parts: tuple[str, ...] = ()
    trail: str = ""
    """The trail names the place in the file and the round, alike for every person, and seeds the order there."""
    run: int = 0
    needs_eeg: bool = False
    arm: str | None = None
    period: int | None = None


def williams_square(count: int) -> list[list[int]]:
    """Return orders with each condition equally often in each place, and after each other one (Williams 1949)."""
    first = [(place + 1) // 2 if place % 2 else -(place // 2) % count for place in range(count)]
    rows = [[(each + shift) % count for each in first] for shift in range(count)]
    return rows + [row[::-1] for row in rows] if count % 2 and count > 1 else rows


def balanced_order(conditions: Sequence[T], seed: str, place: int) -> list[T]:
    """Return the order at one place in the enrolment. Each batch of people uses every order once, shuffled."""
    rows = williams_square(len(conditions))
    round_, turn = divmod(place, len(rows))
    Random(f"{seed} {round_}").shuffle(rows)
    return [conditions[index] for index in rows[turn]]


def unroll(protocol: schema.ProtocolFile, allocation: Allocation) -> list[Step]:
    """Return all of one person's steps, in order."""
    unroller = _Unroller(protocol, allocation)
    unroller.walk(protocol.block, _Position())
    if not unroller.steps:
        raise GameError(Translatable("There is nothing to do in it. Add a block."))
    if protocol.parallel and protocol.blind and allocation.codes:
        unroller.guess_own_arm()
    return unroller.steps


def sample_steps(protocol: schema.ProtocolFile) -> list[Step]:
    """Return the protocol's steps in one of their orders."""
    return unroll(protocol, Allocation(0, 0, list(protocol.arms)))


class _Unroller:
    """An unroller walks a protocol's block tables, and collects the steps that they stand for."""

    def __init__(self, protocol: schema.ProtocolFile, allocation: Allocation) -> None:
        self._protocol, self._allocation = protocol, allocation
        self.steps: list[Step] = []
        self._visit, self._runs, self._walked = 1, 0, 0
        self._had_arms = False

    def walk(self, entries: Sequence[schema.Entry], position: _Position) -> None:
        for place, entry in enumerate(entries):
            self._walked += 1
            if len(self.steps) >= MOST_STEPS or self._walked > DEEPEST * MOST_STEPS:
                raise GameError(
                    Translatable(
                        "It unrolls to more than {most_steps} blocks. Use fewer repeats.", most_steps=MOST_STEPS
                    )
                )
            here = replace(position, trail=f"{position.trail}/{position.parts[-1:]}{place}")
            seed = f"{self._allocation.seed} {here.trail}"
            if isinstance(entry, schema.Group):
                self._group(entry, here, seed)
            elif isinstance(entry, schema.Arms):
                self._arms(entry, here, seed)
            elif isinstance(entry, schema.NextVisit):
                self._visit = self.steps[-1].visit + 1 if self.steps else 1
            elif isinstance(entry, schema.Measurement):
                spec = schema.Questions(name=entry.name, needs_eeg=entry.needs_eeg, questionnaire=entry.measure)
                self._add(spec, position)
            else:
                self._add(entry, position)

    def guess_own_arm(self) -> None:
        """End the last visit with both guesses."""
        self._visit = self.steps[-1].visit
        for guess in (schema.Guess(who="player"), schema.Guess(who="operator")):
            self._add(guess, _Position(arm=self._allocation.codes[0], period=1))

    def _part(self, name: str, position: _Position) -> None:
        if name not in self._protocol.part:
            raise GameError(
                Translatable(
                    "There is no [[part.{name}]]. {remedy}", name=name, remedy=choose_from(name, self._protocol.part)
                )
            )
        if name in position.parts or len(position.parts) >= DEEPEST:
            raise GameError(
                Translatable(
                    "part.{name} holds itself, or lies over {deepest} parts deep. Nest the groups less.",
                    name=name,
                    deepest=DEEPEST,
                )
            )
        self.walk(self._protocol.part[name], replace(position, parts=(*position.parts, name)))

    def _group(self, group: schema.Group, position: _Position, seed: str) -> None:
        position, place = replace(position, needs_eeg=position.needs_eeg or group.needs_eeg), self._allocation.place
        for round_ in range(group.repeat):
            if group.repeat > 1:
                self._runs += 1
                position = replace(position, run=self._runs, trail=f"{position.trail}+")
            parts = list(group.parts)
            if group.order == "counterbalanced":
                parts = balanced_order(parts, f"{seed} {round_}", place)
            elif group.order != "listed":
                Random(f"{seed} {place} {round_ * (group.order == 'random')}").shuffle(parts)
            for turn, name in enumerate(parts):
                if group.between and (turn or round_):
                    self._part(group.between, position)
                self._part(name, position)

    def _arms(self, arms: schema.Arms, position: _Position, seed: str) -> None:
        if self._protocol.parallel and self._allocation.codes:
            self._part(arms.part, replace(position, arm=self._allocation.codes[0], period=1))
            return
        if self._had_arms or len(self._allocation.codes) < 2:
            raise GameError(
                Translatable('kind = "arms" can occur once, and needs two tables or more such as [arms.fixed].')
            )
        self._had_arms = True
        order = list(enumerate(balanced_order(self._allocation.codes, seed, self._allocation.place), 1))
        for period, code in order:
            if arms.between and period > 1:
                self._part(arms.between, position)
            self._part(arms.part, replace(position, arm=code, period=period, trail=f"{position.trail}{period}"))
        if self._protocol.blind:
            for guess in (schema.Guess(who="player"), schema.Guess(who="operator")):
                for period, code in order:
                    self._add(guess, replace(position, arm=code, period=period))

    def _add(self, spec: schema.WrittenStep | schema.Guess, position: _Position) -> None:
        if isinstance(spec, schema.Game) and spec.mode == "arm" and position.arm is None:
            raise GameError(
                Translatable('A game has mode = "arm" outside the arms. Put it in the part that kind = "arms" names.')
            )
        sources = self._sources(spec)
        rated = sources[0].name if sources and isinstance(spec, schema.Questions | schema.Playback) else None
        needs_eeg = position.needs_eeg or spec.needs_eeg or spec.kind in ("train", "test")
        name, numbers = spec.name or rated or spec.kind, tuple(step.number for step in sources)
        step = Step(
            len(self.steps), self._visit, spec, name, position.run, needs_eeg, position.arm, position.period, numbers
        )
        self.steps.append(step)

    def _sources(self, spec: schema.WrittenStep | schema.Guess) -> list[Step]:
        if isinstance(spec, schema.Questions):
            last = next(([step] for step in reversed(self.steps) if isinstance(step.spec, schema.Task)), [])
            if spec.labels and not last:
                raise GameError(
                    Translatable("A questionnaire has labels = true, and no task before it. Move it after one.")
                )
            return last
        if isinstance(spec, schema.Playback):
            games = [step for step in self._since_model() if step.spec.kind == "game" and step.name == spec.of]
            if not games:
                raise GameError(
                    Translatable('A playback has no game before it with name = "{of}". Name the game so.', of=spec.of)
                )
            return games
        return self._labelled(spec.kind) if spec.kind in ("train", "test") else []

    def _since_model(self) -> list[Step]:
        last = max((step.number for step in self.steps if step.spec.kind in ("train", "test")), default=-1)
        return self.steps[last + 1 :]

    def _labelled(self, kind: str) -> list[Step]:
        numbers: set[int] = set()
        for step in self._since_model():
            if isinstance(step.spec, schema.Task) and step.spec.label:
                numbers.add(step.number)
            elif step.spec.kind == "playback" or (isinstance(step.spec, schema.Questions) and step.spec.labels):
                numbers.update(step.sources)
        if not numbers:
            raise GameError(
                Translatable(
                    "A {kind} block has no labelled blocks of its own before it. Give some a label.", kind=kind
                )
            )
        return [self.steps[number] for number in sorted(numbers)]
