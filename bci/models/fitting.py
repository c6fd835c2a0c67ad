"""Fitting a pipeline to a table of windows, and scoring rows that it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.models.centring import Home
from bci.models.examples import Examples
from bci.models.pipelines import Classifier, Pipeline
from bci.models.tangent import TangentClassifier
from bci.recording import Array

SHORTEST_REST = 5.0
"""Usable seconds that re-centring needs."""
_ENGAGED = ("high", "flow", "optimal", "engaged", "task", "play")
_RESTING = ("rest", "fixation", "idle", "relax")


@dataclass(frozen=True, eq=False)
class Fitted:
    classifier: Classifier
    home: Home | None
    """None if training held no rest."""


def resting_class(classes: Sequence[str], kind: str) -> int | None:
    """In a flow model `low` is play that was rated low, not rest."""
    return _first(classes, (*_RESTING, "low") if kind == "task" else _RESTING)


def engaged_classes(classes: Sequence[str]) -> list[int]:
    """The classes whose probabilities add up to engagement: one that is named so, else all but rest, else the last."""
    if (named := _first(classes, _ENGAGED)) is not None:
        return [named]
    if (resting := resting_class(classes, "task")) is not None:
        return [index for index in range(len(classes)) if index != resting]
    return [len(classes) - 1]


def _first(classes: Sequence[str], names: Sequence[str]) -> int | None:
    folded = [name.casefold() for name in classes]
    return next((folded.index(name) for name in names if name in folded), None)


def can_fit(examples: Examples, n_classes: int) -> bool:
    return set(examples.label[examples.usable]) >= set(range(n_classes))


def fit(pipeline: Pipeline, examples: Examples, resting: int | None) -> Fitted:
    """Everything that is learnt (centring, scaling, selection and tuning) is learnt here, from these rows alone."""
    rests = _rests(pipeline, examples)
    home = _home(pipeline, examples, rests, resting)
    rows = examples[examples.usable & (examples.label >= 0)]
    features = _centred(pipeline, rows, rests, home)
    if pipeline.learner:
        from bci.models.published import PublishedClassifier

        return Fitted(PublishedClassifier.fit(pipeline, features, rows.label, rows.extra), home)
    groups = rows.person if len(set(rows.person)) > 1 else rows.run
    return Fitted(TangentClassifier.fit(features, rows.label, groups, rows.extra), home)


def predict(pipeline: Pipeline, fitted: Fitted, examples: Examples, n_classes: int) -> Array:
    """Probabilities for the scored rows, NaN for unusable ones. Of the rest, only baseline rows are looked at."""
    rows = examples[examples.scored]
    chances = np.full((len(rows.label), n_classes), np.nan)
    if rows.usable.any():
        usable = rows[rows.usable]
        features = _centred(pipeline, usable, _rests(pipeline, examples), fitted.home)
        chances[rows.usable] = fitted.classifier.probabilities(features, usable.extra)
    return chances


def _rests(pipeline: Pipeline, examples: Examples) -> dict[int, Array]:
    """For each run, its own baseline, else its person's."""
    baseline = examples[examples.usable & (examples.label < 0)]
    needed = 1 if pipeline.whole else SHORTEST_REST // pipeline.hop
    rests = {}
    for run, person in sorted(set(zip(examples.run.tolist(), examples.person.tolist(), strict=True))):
        for rows in (baseline.run == run, baseline.person == person):
            if rows.sum() >= needed:
                rests[run] = pipeline.centring.summarise(baseline.features[rows])
                break
    return rests


def _home(pipeline: Pipeline, examples: Examples, rests: dict[int, Array], resting: int | None) -> Home | None:
    """The mean of the baselines, else what is typical of the resting state."""
    if rests:
        baselines = np.unique(np.stack(list(rests.values())), axis=0)
        return Home(pipeline.centring.summarise(baselines), len(baselines) > 1)
    at_rest = examples.features[examples.usable & (examples.label == resting)]
    return Home(pipeline.centring.summarise(at_rest), False) if len(at_rest) else None


def _centred(pipeline: Pipeline, rows: Examples, rests: dict[int, Array], home: Home | None) -> Array:
    if home is None:
        return rows.features
    features = np.empty_like(rows.features)
    for run in np.unique(rows.run):
        own = rows.run == run
        features[own] = pipeline.centring.move(rows.features[own], rests.get(run, home.rest), home)
    return features
