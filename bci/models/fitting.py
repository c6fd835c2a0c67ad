"""These functions fit a pipeline to a table of windows, and predict rows that it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.models.centring import ReferenceRest
from bci.models.examples import Examples
from bci.models.external import ExternalClassifier
from bci.models.eyes import EyeRemover
from bci.models.montage import Montage
from bci.models.pipelines import Classifier, Pipeline
from bci.models.tangent import TangentClassifier
from bci.recording import Array

MIN_REST_SECONDS = 5.0
"""Re-centring needs this many usable seconds."""
_ENGAGED = ("high", "flow", "optimal", "engaged", "task", "play")
_RESTING = ("rest", "fixation", "idle", "relax")


@dataclass(frozen=True, eq=False)
class FittedPipeline:
    """This is everything that a pipeline learns: its classifier, and the rest that it is centred on."""

    classifier: Classifier
    reference: ReferenceRest | None
    """This is None if training held no rest, or if the pipeline cannot be re-centred."""

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Return the arrays that a model file stores."""
        arrays = self.classifier.to_arrays()
        if self.reference is not None:
            arrays |= {"home": self.reference.rest, "home_pooled": np.array(self.reference.pooled)}
        return arrays

    @classmethod
    def from_arrays(cls, pipeline: Pipeline, montage: Montage, arrays: dict[str, np.ndarray]) -> "FittedPipeline":
        """Rebuild what `to_arrays` stored."""
        reference = ReferenceRest(arrays["home"], bool(arrays["home_pooled"])) if "home" in arrays else None
        if pipeline.make_estimator:
            return cls(ExternalClassifier.from_arrays(pipeline, montage, arrays), reference)
        if pipeline.learner:
            from bci.models.published import PublishedClassifier

            return cls(PublishedClassifier.from_arrays(arrays), reference)
        return cls(TangentClassifier.from_arrays(arrays), reference)


def resting_class(classes: Sequence[str], kind: str) -> int | None:
    """Return the index of the class that is rest, if any. In a flow model `low` is play that was rated low."""
    return _first(classes, (*_RESTING, "low") if kind == "task" else _RESTING)


def engaged_classes(classes: Sequence[str]) -> list[int]:
    """Return the classes whose probabilities add up to engagement.

    That is the one with a name such as `high`, or else all but rest, or else the last.
    """
    if (named := _first(classes, _ENGAGED)) is not None:
        return [named]
    if (resting := resting_class(classes, "task")) is not None:
        return [index for index in range(len(classes)) if index != resting]
    return [len(classes) - 1]


def _first(classes: Sequence[str], names: Sequence[str]) -> int | None:
    folded = [name.casefold() for name in classes]
    return next((folded.index(name) for name in names if name in folded), None)


def can_fit(examples: Examples, n_classes: int) -> bool:
    """Return whether every class has a usable window."""
    return set(examples.label[examples.usable]) >= set(range(n_classes))


def fit(pipeline: Pipeline, examples: Examples, resting: int | None) -> FittedPipeline:
    """Learn the centring, scaling, selection, tuning and classifier, from these rows alone."""
    rows = examples[examples.usable & (examples.label >= 0)]
    if pipeline.make_estimator:
        return FittedPipeline(ExternalClassifier.fit(pipeline, rows.montage, rows.features, rows.label), None)
    rests = _baselines_by_run(pipeline, examples)
    reference = _reference_rest(pipeline, examples, rests, resting)
    features = _centred(pipeline, rows, rests, reference)
    if pipeline.learner:
        from bci.models.published import PublishedClassifier

        return FittedPipeline(PublishedClassifier.fit(pipeline, features, rows.label, rows.extra), reference)
    groups = rows.person if len(set(rows.person)) > 1 else rows.run
    eyes = EyeRemover.fit(features, rows.label, rows.montage.channels) if pipeline.removes_eyes else None
    return FittedPipeline(TangentClassifier.fit(features, rows.label, groups, rows.extra, eyes), reference)


def predict(pipeline: Pipeline, fitted: FittedPipeline, examples: Examples, n_classes: int) -> Array:
    """Return probabilities for the scored rows, with NaN for unusable ones. Baseline rows re-centre them."""
    rows = examples[examples.scored]
    probabilities = np.full((len(rows.label), n_classes), np.nan)
    if rows.usable.any():
        usable = rows[rows.usable]
        features = _centred(pipeline, usable, _baselines_by_run(pipeline, examples), fitted.reference)
        probabilities[rows.usable] = fitted.classifier.probabilities(features, usable.extra)
    return probabilities


def _baselines_by_run(pipeline: Pipeline, examples: Examples) -> dict[int, Array]:
    """Return for each run a summary of its own baseline, or else of its person's."""
    baseline = examples[examples.usable & (examples.label < 0)]
    needed = 1 if pipeline.whole else MIN_REST_SECONDS // pipeline.hop
    rests = {}
    for run, person in sorted(set(zip(examples.run.tolist(), examples.person.tolist(), strict=True))):
        for rows in (baseline.run == run, baseline.person == person):
            if rows.sum() >= needed:
                rests[run] = pipeline.centring.summarise(baseline.features[rows])
                break
    return rests


def _reference_rest(
    pipeline: Pipeline, examples: Examples, rests: dict[int, Array], resting: int | None
) -> ReferenceRest | None:
    """Return the mean of the baselines, or else a summary of the resting state."""
    if rests:
        baselines = np.unique(np.stack(list(rests.values())), axis=0)
        return ReferenceRest(pipeline.centring.summarise(baselines), len(baselines) > 1)
    at_rest = examples.features[examples.usable & (examples.label == resting)]
    return ReferenceRest(pipeline.centring.summarise(at_rest), False) if len(at_rest) else None


def _centred(pipeline: Pipeline, rows: Examples, rests: dict[int, Array], reference: ReferenceRest | None) -> Array:
    if reference is None:
        return rows.features
    features = np.empty_like(rows.features)
    for run in np.unique(rows.run):
        own = rows.run == run
        features[own] = pipeline.centring.recentre(rows.features[own], rests.get(run, reference.rest), reference)
    return features
