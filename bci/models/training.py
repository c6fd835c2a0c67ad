"""Training a model, and checking it on EEG that it has not seen."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from bci.errors import BciError
from bci.models import metrics, trust
from bci.models.examples import BASELINE, Dataset, checked, gather, states
from bci.models.fitting import Fitted, engaged_classes, fit, predict, resting_class
from bci.models.folds import can_hold_out, folds, predict_fold
from bci.models.model import Model
from bci.models.montage import listed
from bci.models.pipelines import Pipeline, resolve
from bci.models.progress import Progress, unwatched
from bci.models.tremor import find_tremor
from bci.recording import Block

KINDS = ("task", "flow")
_MOST_FOLDS = 20


def train(
    blocks: Iterable[Block], pipeline: str = "default", *, kind: str = "task", progress: Progress | None = None
) -> Model:
    """Fit a pipeline to labelled blocks, and check it with each run held out in turn.

    Blocks of several people give a pooled model, checked with people held out. `progress(done, total)` is called
    as the work goes on.
    """
    if kind not in KINDS:
        raise BciError(f"There is no kind of model {kind!r}. Use 'task' (rest against task) or 'flow' (rated play).")
    blocks, chosen = checked(blocks), resolve(pipeline)
    pooled = len({block.person for block in blocks if block.label != BASELINE}) > 1
    resting = resting_class(states(blocks), kind)
    if pooled and resting is not None:
        blocks = _with_baselines(blocks, states(blocks)[resting])
    return _train(blocks, chosen, kind, "person" if pooled else "run", progress or unwatched)


def _train(blocks: Sequence[Block], pipeline: Pipeline, kind: str, split: str, progress: Progress) -> Model:
    data = gather(blocks, pipeline)
    _require_every_state(data)
    resting = resting_class(data.classes, kind)
    check = _check(pipeline, data, split, resting, progress)
    fitted = fit(pipeline, data.examples, resting)
    tremor = _tremor(blocks, data)
    notes = (*data.notes, *_warnings(data, tremor))
    progress(1, 1)
    digest = _digest(pipeline, fitted, data)
    return Model(
        pipeline.name, kind, data.classes, data.channels, data.sfreq, notes, bool(tremor), check, fitted, digest
    )


def _with_baselines(blocks: Sequence[Block], rest: str) -> list[Block]:
    """Give each person who lacks a baseline one of their several rest blocks, which is then never scored."""
    blocks = list(blocks)
    for person in {block.person for block in blocks} - {block.person for block in blocks if block.label == BASELINE}:
        rests = [index for index, block in enumerate(blocks) if block.person == person and block.label == rest]
        if len(rests) > 1:
            blocks[rests[0]] = replace(blocks[rests[0]], label=BASELINE)
    return blocks


def _require_every_state(data: Dataset) -> None:
    seen = set(data.examples.label[data.examples.usable])
    if lacking := [name for index, name in enumerate(data.classes) if index not in seen]:
        raise BciError(
            f"The blocks labelled {listed(lacking)} hold no usable window. "
            "Check the sensors' contact, and record them again."
        )


def _check(pipeline: Pipeline, data: Dataset, split: str, resting: int | None, progress: Progress) -> trust.Check:
    examples, n_classes = data.examples, len(data.classes)
    if not can_hold_out(examples, split, n_classes):
        return trust.Check(None, split, False)
    chances = np.full((len(examples.label), n_classes), np.nan)
    every = list(folds(examples, split, _MOST_FOLDS))
    for done, fold in enumerate(every, 1):
        chances[fold.test & examples.scored] = predict_fold(pipeline, examples, fold, n_classes, resting)
        progress(done, len(every) + 1)
    counts = metrics.confusion(examples.label[examples.scored], chances[examples.scored])
    n_windows = np.count_nonzero(~np.isnan(chances[:, 0]))
    enough = can_hold_out(examples, split, n_classes, trust.FEWEST_GROUPS) and n_windows >= trust.FEWEST_WINDOWS
    return trust.Check(metrics.balanced_accuracy(counts), split, bool(enough))


def _tremor(blocks: Sequence[Block], data: Dataset) -> float | None:
    engaged = {data.classes[index] for index in engaged_classes(data.classes)}
    working = [block.recording for block in blocks if block.label in engaged]
    others = [block.recording for block in blocks if block.label not in {*engaged, BASELINE}]
    return find_tremor(working, others, data.channels)


def _warnings(data: Dataset, tremor: float | None) -> Iterable[str]:
    usable = data.examples.usable[data.examples.scored].mean()
    if usable < 0.8:
        yield f"Only {100 * usable:.0f} % of the signal was usable. Better contact with the sensors may help."
    if tremor:
        yield (
            f"A steady rhythm near {tremor:g} Hz appears only during the task. It may be a tremor of the working hand, "
            "which can pass for engagement. Calibrate again with the hand also moving during rest."
        )


def _digest(pipeline: Pipeline, fitted: Fitted, data: Dataset) -> str:
    """A model is known by what it says of its training windows; a scikit-learn object has no stable bytes."""
    said = predict(pipeline, fitted, data.examples, len(data.classes))
    return hashlib.sha256(said.tobytes() + data.examples.features.tobytes()).hexdigest()
