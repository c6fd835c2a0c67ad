"""Scoring a pipeline on runs or people that it has not seen."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from bci.errors import BciError
from bci.models.examples import BASELINE, Dataset, Extra, checked, gather, states
from bci.models.fitting import resting_class
from bci.models.folds import SPLITS, can_hold_out, folds, predict_fold
from bci.models.montage import listed
from bci.models.pipelines import Pipeline, resolve
from bci.models.progress import Progress, share, unwatched
from bci.models.results import Evaluation, HeldOut
from bci.recording import Array, Block

OTHERS = "others"
SHUFFLED_WARNING = (
    "Shuffled windows flatter: neighbours from one recording are on both sides of the split, so a model can score "
    "by recognising the recording rather than the state. Report the figure with runs or people held out."
)
_TOO_FEW = {
    "run": "Holding out runs needs usable signal of each state in two runs or more. "
    "Add runs, or hold out people (--split person).",
    "person": "Holding out people needs usable signal of each state from two people or more. "
    "Add people, or hold out runs (--split run).",
    "shuffled": "Shuffling needs two usable windows or more of each state. Use longer recordings.",
}


def evaluate(
    blocks: Iterable[Block],
    pipeline: str | Pipeline = "default",
    split: str | None = None,
    *,
    target: str | None = None,
    extra: Extra | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Evaluation:
    """Predict every window from a model that was fitted without it.

    `split` is `run` (a model a person, each run held out), `person` (each person held out) or `shuffled` (the
    papers' way, given with the honest figure). By default it is `run` if anyone has two runs, else `person`.
    `target` sets one state against all others. `extra` adds features to each window, such as blinks.
    """
    blocks, chosen = checked(blocks), resolve(pipeline)
    if split not in (None, *SPLITS):
        raise BciError(f"There is no split {split!r}. Use one of: {', '.join(SPLITS)}.")
    if target is not None:
        blocks = _against_others(blocks, target)
    job = _Job(chosen, states(blocks), extra, jobs, progress or unwatched)
    if split != "shuffled":
        return replace(job.score(blocks, split or _honest_split(blocks)), target=target)
    shuffled = job.part(0, 2).score(blocks, split)
    try:
        honest, notes = replace(job.part(1, 2).score(blocks, _honest_split(blocks)), target=target), []
    except BciError as error:
        honest, notes = None, [f"No honest figure can be given. {error}"]
    return replace(shuffled, honest=honest, target=target, notes=(SHUFFLED_WARNING, *notes, *shuffled.notes))


def _against_others(blocks: Sequence[Block], target: str) -> list[Block]:
    if target not in states(blocks) or target == OTHERS:
        raise BciError(f"There is no state {target!r} to set against the others. Use one of: {listed(states(blocks))}.")
    return [block if block.label in (target, BASELINE) else replace(block, label=OTHERS) for block in blocks]


def _by_person(blocks: Sequence[Block]) -> list[list[Block]]:
    people: dict[str | None, list[Block]] = {}
    for block in blocks:
        people.setdefault(block.person, []).append(block)
    return list(people.values())


def _honest_split(blocks: Sequence[Block]) -> str:
    people, every = _by_person(blocks), states(blocks)
    repeated = (all(len({b.run for b in own if b.label == state}) > 1 for state in every) for own in people)
    return "run" if any(repeated) or len(people) == 1 else "person"


class _Scored(NamedTuple):
    held_out: list[HeldOut]
    notes: list[str]


@dataclass(frozen=True)
class _Job:
    pipeline: Pipeline
    classes: tuple[str, ...]
    extra: Extra | None
    jobs: int
    progress: Progress

    def part(self, index: int, count: int) -> "_Job":
        return replace(self, progress=share(self.progress, index, count))

    def score(self, blocks: Sequence[Block], split: str) -> Evaluation:
        people = _by_person(blocks)
        # With one row a recording, the published shuffle runs across people.
        if split == "person" or len(people) == 1 or (split == "shuffled" and self.pipeline.whole):
            scored = [self._together(blocks, split)]
        else:
            alone = replace(self, jobs=1, progress=unwatched)
            scored = list(self._map(alone._one_person, [(own, split) for own in people]))
        held_out, notes = ([item for part in parts for item in part] for parts in zip(*scored, strict=True))
        if not held_out:
            raise BciError(f"Nobody can be scored. {notes[0]}")
        if unscored := sum(np.isnan(each.chances[:, 0]).all() for each in held_out):
            notes.append(f"No window of {unscored} of the people could be classified; they count as guesses.")
        return Evaluation(self.pipeline, split, self.classes, tuple(held_out), tuple(notes))

    def _one_person(self, blocks: Sequence[Block], split: str) -> _Scored:
        try:
            if lacking := sorted(set(self.classes) - set(states(blocks))):
                raise BciError(
                    f"There is no block of {listed(lacking)}. Add some, or hold out people (--split person)."
                )
            held_out, notes = self._together(blocks, split)
        except BciError as error:
            return _Scored([], [f"{blocks[0].person} is left out. {error}"])
        return _Scored(held_out, [f"{blocks[0].person}: {note}" for note in notes])

    def _together(self, blocks: Sequence[Block], split: str) -> _Scored:
        data = gather(blocks, self.pipeline, self.extra)
        examples = data.examples
        if not can_hold_out(examples, split, len(self.classes)):
            raise BciError(_TOO_FEW[split])
        chances = self._predictions(data, split)
        held_out = []
        for person in np.unique(examples.person[examples.scored]):
            rows = examples.scored & (examples.person == person)
            own = examples.block[rows]
            held_out.append(HeldOut(blocks[own[0]].person, examples.label[rows], chances[rows], own))
        return _Scored(held_out, list(data.notes))

    def _predictions(self, data: Dataset, split: str) -> Array:
        examples, resting = data.examples, resting_class(self.classes, "task")
        every = list(folds(examples, split))
        chances = np.full((len(examples.label), len(self.classes)), np.nan)
        tasks = [(self.pipeline, examples, fold, len(self.classes), resting) for fold in every]
        for fold, predicted in zip(every, self._map(predict_fold, tasks), strict=True):
            chances[fold.test & examples.scored] = predicted
        return chances

    def _map(self, work: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> Iterator[Any]:
        from joblib import Parallel, delayed

        results = Parallel(self.jobs, return_as="generator")(delayed(work)(*task) for task in tasks)
        for done, result in enumerate(results, 1):
            self.progress(done, len(tasks))
            yield result
