"""Holding out runs, people or shuffled windows, and predicting each from the others."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bci.models.examples import Examples
from bci.models.fitting import can_fit, fit, predict
from bci.models.pipelines import Pipeline
from bci.recording import Array

SPLITS = ("run", "person", "shuffled")
_SHUFFLED_FOLDS = 10


class Fold(NamedTuple):
    train: np.ndarray
    test: np.ndarray


def folds(examples: Examples, split: str, most: int | None = None) -> Iterator[Fold]:
    """Masks of the rows. With more than `most` runs or people, several are held out at a time.

    Baseline rows go with their person, on both sides where the person is: they carry no label to leak.
    """
    labelled, scored = examples.label >= 0, examples.scored
    if split == "shuffled":
        labelled, group = scored, np.full(len(scored), -1)
        order = np.random.default_rng(0).permutation(np.flatnonzero(scored))
        group[order[np.argsort(examples.label[order], kind="stable")]] = np.arange(len(order)) % _SHUFFLED_FOLDS
    else:
        group = np.unique(getattr(examples, split), return_inverse=True)[1]
        group = group % most if most else group
    for held in np.unique(group[scored]):
        train, test = labelled & (group != held), scored & (group == held)
        yield Fold(*(rows | _baseline_of(examples, rows) for rows in (train, test)))


def _baseline_of(examples: Examples, rows: np.ndarray) -> np.ndarray:
    return np.asarray((examples.label < 0) & np.isin(examples.person, examples.person[rows]))


def can_hold_out(examples: Examples, split: str, n_classes: int, least: int = 2) -> bool:
    """Whether every state has usable windows in `least` runs, people or (if shuffled) rows."""
    group = np.arange(len(examples.label)) if split == "shuffled" else getattr(examples, split)
    counted = examples.usable & examples.scored
    return all(len(set(group[counted & (examples.label == label)])) >= least for label in range(n_classes))


def predict_fold(pipeline: Pipeline, examples: Examples, fold: Fold, n_classes: int, resting: int | None) -> Array:
    """Probabilities for the fold's scored test rows. If training lacks a state, they count as unusable."""
    train, test = examples[fold.train], examples[fold.test]
    if not can_fit(train, n_classes):
        return np.full((test.scored.sum(), n_classes), np.nan)
    return predict(pipeline, fit(pipeline, train, resting), test, n_classes)
