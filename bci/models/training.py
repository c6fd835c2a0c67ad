"""Training fits a model, and validates it on EEG that it has not seen."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bci.errors import BciError
from bci.models import metrics, trust
from bci.models.examples import BASELINE, Dataset, build_dataset, states, validate_blocks
from bci.models.eye_check import check_eyes
from bci.models.fitting import FittedPipeline, engaged_classes, fit, predict, resting_class
from bci.models.folds import MAX_FOLDS, Progress, can_hold_out, folds, ignore_progress, predict_fold
from bci.models.model import Model, assemble_model
from bci.models.model_file import Metadata
from bci.models.montage import listed
from bci.models.pipelines import Pipeline, resolve, with_sensors
from bci.models.tremor import find_tremor
from bci.recording import Block
from bci.translatable import Translatable

KINDS = ("task", "flow")


def train(
    blocks: Iterable[Block],
    pipeline: Any = "default",
    *,
    kind: str = "task",
    sensors: str = "all",
    progress: Progress | None = None,
) -> Model:
    """Fit a pipeline to labelled blocks, and validate it with each run held out in turn.

    Parameters
    ----------
    blocks : iterable of Block
        Labelled recordings of two states or more. Blocks of several people give a pooled model, which is validated
        with people held out.
    pipeline : str or scikit-learn classifier
        The name of a built-in or plug-in pipeline, or any classifier of unfiltered 1 s epochs in µV, of shape
        (n_epochs, n_channels, n_samples). A classifier is cloned, and so stays unfitted.
    kind : {"task", "flow"}
        Whether the blocks set rest against a task, or are rated play at several levels.
    sensors : {"all", "posterior"}
        "posterior" uses only the parietal and occipital channels, which eye movement reaches least. A headset without
        any is used whole, with a note.
    progress : callable, optional
        ``progress(done, total)`` is called as the work goes on.

    Returns
    -------
    Model
        The model. Its ``trusted`` says whether it may steer a game, and its ``verdict`` says why.

    Raises
    ------
    BciError
        If the blocks do not hold usable signal of two states from one headset.

    Examples
    --------
    >>> import bci, numpy as np
    >>> noise = np.random.default_rng(0).normal
    >>> blocks = [
    ...     bci.Block(bci.Recording(noise(0, microvolts, (2, 768)), 128, ["O1", "O2"]), label, run)
    ...     for run in (1, 2, 3)
    ...     for label, microvolts in (("low", 12), ("high", 6))
    ... ]
    >>> model = bci.train(blocks)
    >>> model.classes, model.accuracy
    (('high', 'low'), 1.0)
    """
    if kind not in KINDS:
        raise BciError(f"There is no kind of model {kind!r}. Use 'task' (rest against task) or 'flow' (rated play).")
    blocks, chosen = validate_blocks(blocks), with_sensors(resolve(pipeline), sensors)
    pooled = len({block.person for block in blocks if block.label != BASELINE}) > 1
    resting = resting_class(states(blocks), kind)
    if pooled and resting is not None:
        blocks = _with_baselines(blocks, states(blocks)[resting])
    return _train(blocks, chosen, kind, "person" if pooled else "run", progress or ignore_progress)


def _train(blocks: Sequence[Block], pipeline: Pipeline, kind: str, split: str, progress: Progress) -> Model:
    data = build_dataset(blocks, pipeline)
    _require_every_state(data)
    resting = resting_class(data.classes, kind)
    validation = _validate(blocks, pipeline, data, split, resting, progress)
    fitted = fit(pipeline, data.examples, resting)
    tremor = _tremor(blocks, data)
    notes = (*data.notes, *_warnings(data, tremor, validation))
    progress(1, 1)
    digest = _digest(pipeline, fitted, data)
    metadata = Metadata(
        pipeline.name, kind, data.classes, *data.examples.montage, notes, bool(tremor), validation, digest
    )
    return assemble_model(pipeline, metadata, fitted)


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
            Translatable(
                "The blocks labelled {names} hold no usable window. Check the sensors' contact, and record them again.",
                names=listed(lacking),
            )
        )


def _validate(
    blocks: Sequence[Block], pipeline: Pipeline, data: Dataset, split: str, resting: int | None, progress: Progress
) -> trust.Validation:
    examples, n_classes = data.examples, len(data.classes)
    if not can_hold_out(examples, split, n_classes):
        return trust.Validation(None, split, False)
    probabilities = np.full((len(examples.label), n_classes), np.nan)
    every = list(folds(examples, split, MAX_FOLDS))
    for done, fold in enumerate(every, 1):
        probabilities[fold.test & examples.scored] = predict_fold(pipeline, examples, fold, n_classes, resting)
        progress(done, len(every) + 1)
    counts = metrics.confusion(examples.label[examples.scored], probabilities[examples.scored])
    n_windows = np.count_nonzero(~np.isnan(probabilities[:, 0]))
    enough = can_hold_out(examples, split, n_classes, trust.MIN_GROUPS) and n_windows >= trust.MIN_WINDOWS
    eyes = check_eyes(blocks, data.working_channels, pipeline, examples, probabilities, split)
    return trust.Validation(metrics.balanced_accuracy(counts), split, bool(enough), eyes)


def _tremor(blocks: Sequence[Block], data: Dataset) -> float | None:
    engaged = {data.classes[index] for index in engaged_classes(data.classes)}
    working = [block.recording for block in blocks if block.label in engaged]
    others = [block.recording for block in blocks if block.label not in {*engaged, BASELINE}]
    return find_tremor(working, others, data.examples.montage.channels)


def _warnings(data: Dataset, tremor: float | None, validation: trust.Validation) -> Iterable[str]:
    usable = data.examples.usable[data.examples.scored].mean()
    if usable < 0.8:
        yield Translatable(
            "Only {usable:.0f} % of the signal was usable. Better contact with the sensors may help.",
            usable=100 * usable,
        )
    if validation.eyes and validation.eyes.warning:
        yield (
            Translatable(
                "Eye movement alone told the states apart {percent} % of the time. A rest in which the eyes move "
                "as they do in the task gives a safer model.",
                percent=trust.percent(validation.eyes.accuracy),
            )
        )
    if tremor:
        yield (
            Translatable(
                "A steady rhythm near {tremor:g} Hz appears only during the task. It may be a tremor of the "
                "working hand, which can pass for engagement. Calibrate again with the hand also moving during "
                "rest.",
                tremor=tremor,
            )
        )


def _digest(pipeline: Pipeline, fitted: FittedPipeline, data: Dataset) -> str:
    """Hash the training windows and their predictions, because a scikit-learn object has no stable bytes."""
    predicted = predict(pipeline, fitted, data.examples, len(data.classes))
    return hashlib.sha256(predicted.tobytes() + data.examples.features.tobytes()).hexdigest()
