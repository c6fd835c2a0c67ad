"""Cross-validation holds out runs, people or shuffled windows, and predicts each from the others."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bci.models.examples import Examples
from bci.models.fitting import can_fit, fit, predict
from bci.models.pipelines import Pipeline
from bci.recording import Array

SPLITS = ("run", "person", "shuffled")
MAX_FOLDS = 20
"""Training validates a model in at most this many folds."""
_SHUFFLED_FOLDS = 10

Progress = Callable[[float, float], None]
"""Long work calls this with the amount done and the total amount."""


def ignore_progress(done: float, total: float) -> None:
    """Discard a progress report."""


def partial_progress(progress: Progress | None, index: int, count: int) -> Progress:
    """Return the callback for one of `count` equal parts of the work."""
    return lambda done, total: (progress or ignore_progress)(index + done / total, count)


class Fold(NamedTuple):
    """A fold is a mask of the rows to train on and a mask of the rows to test on."""

    train: np.ndarray
    test: np.ndarray


def folds(examples: Examples, split: str, max_folds: int | None = None) -> Iterator[Fold]:
    """Yield the folds of a split. With more than `max_folds` runs or people, several are held out at a time.

    Baseline rows go with their person, on both sides where the person is: they carry no label to leak.
    """
    labelled, scored = examples.label >= 0, examples.scored
    if split == "shuffled":
        labelled, group = scored, np.full(len(scored), -1)
        order = np.random.default_rng(0).permutation(np.flatnonzero(scored))
        group[order[np.argsort(examples.label[order], kind="stable")]] = np.arange(len(order)) % _SHUFFLED_FOLDS
    else:
        group = np.unique(getattr(examples, split), return_inverse=True)[1]
        group = group % max_folds if max_folds else group
    for held in np.unique(group[scored]):
        train, test = labelled & (group != held), scored & (group == held)
        yield Fold(*(rows | _baseline_of(examples, rows) for rows in (train, test)))


def _baseline_of(examples: Examples, rows: np.ndarray) -> np.ndarray:
    return np.asarray((examples.label < 0) & np.isin(examples.person, examples.person[rows]))


def can_hold_out(examples: Examples, split: str, n_classes: int, min_groups: int = 2) -> bool:
    """Return whether every state has usable windows in `min_groups` runs, people or (if shuffled) rows."""
    group = np.arange(len(examples.label)) if split == "shuffled" else getattr(examples, split)
    counted = examples.usable & examples.scored
    return all(len(set(group[counted & (examples.label == label)])) >= min_groups for label in range(n_classes))


def predict_fold(pipeline: Pipeline, examples: Examples, fold: Fold, n_classes: int, resting: int | None) -> Array:
    """Return probabilities for the fold's scored test rows. If training lacks a state, they are all NaN."""
    train, test = examples[fold.train], examples[fold.test]
    if not can_fit(train, n_classes):
        return np.full((test.scored.sum(), n_classes), np.nan)
    return predict(pipeline, fit(pipeline, train, resting), test, n_classes)
