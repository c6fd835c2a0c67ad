"""Evaluation scores a pipeline on runs or people that it has not seen."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from bci.errors import BciError
from bci.models.examples import BASELINE, Dataset, Extra, build_dataset, states, validate_blocks
from bci.models.fitting import resting_class
from bci.models.folds import SPLITS, Progress, can_hold_out, folds, ignore_progress, partial_progress, predict_fold
from bci.models.montage import listed
from bci.models.pipelines import Pipeline, resolve, with_sensors
from bci.models.results import Evaluation, HeldOut
from bci.recording import Array, Block
from bci.translatable import Translatable

OTHERS = "others"
SHUFFLED_WARNING = (
    "Shuffled windows flatter: neighbours from one recording are on both sides of the split, so a model can score "
    "by recognising the recording rather than the state. Report the figure with runs or people held out."
)
_TOO_FEW = {
    "run": "Holding out runs needs usable signal of each state in two runs or more. "
    "Add runs, or hold out people (the split `person`).",
    "person": "Holding out people needs usable signal of each state from two people or more. "
    "Add people, or hold out runs (the split `run`).",
    "shuffled": "Shuffling needs two usable windows or more of each state. Use longer recordings.",
}


def evaluate(
    blocks: Iterable[Block],
    pipeline: Any = "default",
    split: str | None = None,
    *,
    target: str | None = None,
    extra: Extra | None = None,
    jobs: int = 1,
    sensors: str = "all",
    progress: Progress | None = None,
) -> Evaluation:
    """Predict every window with a model that was fitted without it.

    Parameters
    ----------
    blocks : iterable of Block
        Labelled recordings of two states or more.
    pipeline : str or scikit-learn classifier
        The name of a built-in or plug-in pipeline, or any classifier of unfiltered 1 s epochs in µV, of shape
        (n_epochs, n_channels, n_samples). A classifier is cloned for each fold.
    split : {"run", "person", "shuffled"}, optional
        "run" fits a model per person and holds out each run. "person" holds out each person. "shuffled" splits
        windows at random as the papers do, and is reported beside a held-out figure. The default is "run" if anyone
        has each state in two runs, and "person" otherwise.
    target : str, optional
        A state to set against all the others.
    extra : callable, optional
        ``extra(block, starts, ends)`` returns more features of shape (n_windows, n_features), such as blink
        measures. The times are in seconds from the block's first sample.
    jobs : int
        The number of processes to work in.
    sensors : {"all", "posterior"}
        "posterior" uses only the parietal and occipital channels, which eye movement reaches least. A headset without
        any is used whole, with a note.
    progress : callable, optional
        ``progress(done, total)`` is called as the work goes on.

    Returns
    -------
    Evaluation
        The held-out scores. Its ``to_json()`` gives them all.

    Examples
    --------
    >>> import bci, numpy as np
    >>> noise = np.random.default_rng(0).normal
    >>> blocks = [
    ...     bci.Block(bci.Recording(noise(0, microvolts, (2, 640)), 128, ["O1", "O2"]), label, run)
    ...     for run in (1, 2)
    ...     for label, microvolts in (("low", 12), ("high", 6))
    ... ]
    >>> scores = bci.models.evaluate(blocks).to_json()
    >>> scores["split"], scores["accuracy_1s"]
    ('run', 1.0)
    """
    blocks, chosen = validate_blocks(blocks), with_sensors(resolve(pipeline), sensors)
    if split not in (None, *SPLITS):
        raise BciError(f"There is no split {split!r}. Use one of: {', '.join(SPLITS)}.")
    if target is not None:
        blocks = _against_others(blocks, target)
    job = _Evaluator(chosen, states(blocks), extra, jobs, progress or ignore_progress)
    if split != "shuffled":
        return replace(job.score(blocks, split or _default_split(blocks)), target=target)
    shuffled = job.part(0, 2).score(blocks, split)
    try:
        honest, notes = replace(job.part(1, 2).score(blocks, _default_split(blocks)), target=target), []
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


def _default_split(blocks: Sequence[Block]) -> str:
    people, every = _by_person(blocks), states(blocks)
    repeated = (all(len({b.run for b in own if b.label == state}) > 1 for state in every) for own in people)
    return "run" if any(repeated) or len(people) == 1 else "person"


class _Predictions(NamedTuple):
    """This pairs some people's held-out predictions with the notes about them."""

    held_out: list[HeldOut]
    notes: list[str]


@dataclass(frozen=True)
class _Evaluator:
    """This holds the settings of one evaluation while its people and folds are scored."""

    pipeline: Pipeline
    classes: tuple[str, ...]
    extra: Extra | None
    jobs: int
    progress: Progress

    def part(self, index: int, count: int) -> "_Evaluator":
        return replace(self, progress=partial_progress(self.progress, index, count))

    def score(self, blocks: Sequence[Block], split: str) -> Evaluation:
        people = _by_person(blocks)
        # With one row a recording, the published shuffle runs across people.
        if split == "person" or len(people) == 1 or (split == "shuffled" and self.pipeline.whole):
            scored = [self._together(blocks, split)]
        else:
            alone = replace(self, jobs=1, progress=ignore_progress)
            scored = list(self._map(alone._one_person, [(own, split) for own in people]))
        held_out, notes = ([item for part in parts for item in part] for parts in zip(*scored, strict=True))
        if not held_out:
            raise BciError(f"Nobody can be scored. {notes[0]}")
        if unscored := sum(np.isnan(each.probabilities[:, 0]).all() for each in held_out):
            notes.append(
                Translatable(
                    "No window of {unscored} of the people could be classified; they count as guesses.",
                    unscored=unscored,
                )
            )
        return Evaluation(self.pipeline, split, self.classes, tuple(held_out), tuple(notes))

    def _one_person(self, blocks: Sequence[Block], split: str) -> _Predictions:
        try:
            if lacking := sorted(set(self.classes) - set(states(blocks))):
                raise BciError(
                    f"There is no block of {listed(lacking)}. Add some, or hold out people (the split `person`)."
                )
            held_out, notes = self._together(blocks, split)
        except BciError as error:
            return _Predictions(
                [], [Translatable("{person} is left out. {error}", person=blocks[0].person, error=error)]
            )
        return _Predictions(held_out, [f"{blocks[0].person}: {note}" for note in notes])

    def _together(self, blocks: Sequence[Block], split: str) -> _Predictions:
        data = build_dataset(blocks, self.pipeline, self.extra)
        examples = data.examples
        if not can_hold_out(examples, split, len(self.classes)):
            raise BciError(_TOO_FEW[split])
        probabilities = self._predictions(data, split)
        held_out = []
        for person in np.unique(examples.person[examples.scored]):
            rows = examples.scored & (examples.person == person)
            own = examples.block[rows]
            held_out.append(HeldOut(blocks[own[0]].person, examples.label[rows], probabilities[rows], own))
        return _Predictions(held_out, list(data.notes))

    def _predictions(self, data: Dataset, split: str) -> Array:
        examples, resting = data.examples, resting_class(self.classes, "task")
        every = list(folds(examples, split))
        probabilities = np.full((len(examples.label), len(self.classes)), np.nan)
        tasks = [(self.pipeline, examples, fold, len(self.classes), resting) for fold in every]
        for fold, predicted in zip(every, self._map(predict_fold, tasks), strict=True):
            probabilities[fold.test & examples.scored] = predicted
        return probabilities

    def _map(self, work: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> Iterator[Any]:
        from joblib import Parallel, delayed

        results = Parallel(self.jobs, return_as="generator")(delayed(work)(*task) for task in tasks)
        for done, result in enumerate(results, 1):
            self.progress(done, len(tasks))
            yield result
