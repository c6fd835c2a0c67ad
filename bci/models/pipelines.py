"""This module describes the built-in pipelines, and finds a pipeline by its name. It loads only NumPy.

Stored models name their pipeline, so a released pipeline never changes. An improvement takes a new name.
"""

import difflib
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from bci.errors import BciError
from bci.models.centring import Centring, CovarianceCentring, ErdCentring, MedianCentring
from bci.models.tangent import bank_covariances
from bci.plugins import PIPELINES as PLUGIN_GROUP
from bci.plugins import PluginError, load_plugin, plugin_names
from bci.recording import Array
from bci.signal import features
from bci.signal.bank import Band
from bci.signal.filters import Filters
from bci.signal.ica import Artefact
from bci.translatable import Translatable

DEFAULT_PIPELINE = "tangent-eyes-out"
SENSORS = ("all", "posterior")
ESTIMATOR = "estimator"
"""A model has this pipeline name if its classifier was given as an object."""


class Classifier(Protocol):
    """A classifier is the fitted last stage of a pipeline."""

    def probabilities(self, features: Array, extra: Array) -> Array:
        """Return an array of shape (n_windows, n_classes), with NaN for a window that it cannot classify."""

    def works_without(self, absent: np.ndarray) -> bool:
        """Return whether the classifier still works without the channels in this mask."""

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Return the arrays that a model file stores."""


@dataclass(frozen=True)
class Pipeline:
    """A pipeline says how raw EEG is filtered, cut into windows, turned into features and classified."""

    name: str
    description: str
    features: Callable[[Array, float], Array]
    """This maps windows and their rate to (n_windows, n_channels, n), or to covariances per band. It learns nothing."""
    learner: str | None = None
    """A published pipeline names its classifier by a key of `published.LEARNERS`."""
    filters: Filters | None = None
    window: float = 1.0
    hop: float = 1.0
    centring: Centring = field(default_factory=MedianCentring)
    ica: Artefact | None = None
    one_channel: bool = False
    """If this is True, only the most frontal channel is read."""
    whole: bool = False
    """If this is True, a whole recording gives one row, and `window` is only nominal."""
    top: int | None = None
    """Only this many features are kept, by their mRMR rank."""
    variant: bool = False
    """A variant of another pipeline is left out of comparisons unless it is named."""
    removes_eyes: bool = False
    """If this is True, the tangent-space classifier takes eye movement out first."""
    posterior: bool = False
    """If this is True, training uses only the parietal and occipital channels."""
    make_estimator: Callable[[float, Sequence[str]], Any] | None = None
    """Given the rate and the channels, this returns someone else's unfitted classifier of raw epochs."""

    @property
    def tangent(self) -> bool:
        """Return whether the pipeline ends in Barnstorm's own tangent-space classifier."""
        return not (self.learner or self.make_estimator)

    @property
    def causal(self) -> bool:
        """Return whether the pipeline needs only past samples, and so can run live."""
        return not (self.ica or self.whole or (self.filters and self.filters.zero_phase))

    @property
    def covariances(self) -> bool:
        """Return whether the features are covariance matrices."""
        return isinstance(self.centring, CovarianceCentring)


def _covariances(windows: Array, sfreq: float) -> Array:
    return windows @ windows.swapaxes(-1, -2) / windows.shape[-1]


def _barnstorm() -> Iterator[Pipeline]:
    description = "Filter bank 1-30 Hz without eye movement; tangent space and pairwise power; linear discriminant"
    centring = CovarianceCentring(first_gain_band=2)  # Below 8 Hz, a rest with other eye movement would pass for gain.
    yield Pipeline("tangent-eyes-out", description, bank_covariances, centring=centring, removes_eyes=True)
    description = "Filter bank 1-30 Hz; tangent space and pairwise power; calibrated linear discriminant"
    yield Pipeline("tangent-bank", description, bank_covariances, centring=CovarianceCentring())


def _ahmed() -> Iterator[Pipeline]:
    filters = Filters(((0.5, 45),))
    singles = {"engagement": "β/(θ+α)", "beta-alpha": "β/α", "inverse-alpha": "1/α"}
    for short, words in {"svm": "SVM", "forest": "random forest, 3 points of the grid"}.items():
        name = f"ahmed-{short}"
        base = Pipeline(name, f"Three multitaper indices; {words}", features.engagement_indices, name, filters)
        yield base
        yield replace(
            base,
            name=f"ahmed-ica-{short}",
            description=f"ICA; {base.description}",
            ica="muscle",
            variant=short != "svm",
        )
        for column, (key, index) in enumerate(singles.items()):
            alone = partial(features.engagement_indices, which=[column])
            name, learner = f"ahmed-{key}-{short}", f"ahmed-{short}-10"
            yield Pipeline(name, f"{index} alone; {words}", alone, learner, filters, variant=True)
    name, description = (
        "ahmed-forest-full",
        "Three multitaper indices; random forest, all 216 points of the grid (slow)",
    )
    yield Pipeline(name, description, features.engagement_indices, name, filters, variant=True)


def _amprimo() -> Iterator[Pipeline]:
    filters = Filters(((0.5, 40),), family="cheby1")
    for short, words in {"svm": "linear SVM", "knn": "1-NN", "lda": "LDA", "adaboost": "AdaBoost"}.items():
        name, description = f"amprimo-{short}", f"One frontal channel, {{}}; ReliefF; {words}"
        windowed = Pipeline(
            f"amprimo-short-{short}",
            description.format("2 s windows"),
            partial(features.single_channel_set, summarised=False),
            name,
            filters,
            window=2.0,
            hop=2.0,
            centring=ErdCentring(),
            one_channel=True,
        )
        yield replace(
            windowed,
            name=name,
            description="ICA; " + description.format("one row a recording"),
            features=partial(features.single_channel_set, summarised=True),
            filters=replace(filters, zero_phase=True),
            window=features.EPOCH_SECONDS,
            ica="blinks",
            whole=True,
        )
        yield windowed


def _natalizio() -> Iterator[Pipeline]:
    bank = Filters(((4, 8), (6, 10), (8, 12)), notch=True)
    yield Pipeline(
        "natalizio-csp", "Filter-bank CSP; LDA", _covariances, "shrunken-lda", bank, centring=CovarianceCentring()
    )
    yield Pipeline("natalizio-index", "β/(θ+α); LDA", features.engagement_index, "lda", Filters(((1, 40),), notch=True))


_BAND_SETS: Mapping[str, tuple[Band, ...]] = {
    "theta": ((4, 8),),
    "alpha": ((8, 12),),
    "beta": ((12, 30),),
    "low-beta": ((12, 15),),
    "mid-beta": ((15, 20),),
    "high-beta": ((20, 30),),
    "three-betas": ((12, 15), (15, 20), (20, 30)),
}


def _mallapragada() -> Iterator[Pipeline]:
    filters, power = Filters(((0.1, 100),), order=2, notch=True), features.fft_power
    combined = partial(power, bands=((4, 8), (8, 12), (12, 30)))
    for short, words in {"svm": "RBF SVM", "forest": "random forest", "logistic": "logistic", "knn": "k-NN"}.items():
        name = f"mallapragada-{short}"
        base = Pipeline(name, f"θ, α and β power in 3 s; {words}", combined, name, filters, window=3.0, hop=2.0)
        yield base
        variant = partial(replace, base, variant=True)
        yield variant(name=f"mallapragada-ica-{short}", description=f"ICA; {base.description}", ica="blinks")
        for key, bands in _BAND_SETS.items():
            description = f"Power in 3 s, {key}; {words}"
            yield variant(
                name=f"mallapragada-{key}-{short}", description=description, features=partial(power, bands=bands)
            )


PIPELINES: Mapping[str, Pipeline] = {
    pipeline.name: pipeline
    for family in (_barnstorm, _ahmed, _amprimo, _natalizio, _mallapragada)
    for pipeline in family()
}
ALIASES: Mapping[str, str] = {
    "default": DEFAULT_PIPELINE,
    "ahmed": "ahmed-svm",
    "indices": "ahmed-svm",
    "amprimo": "amprimo-short-adaboost",
    "natalizio": "natalizio-csp",
    "csp": "natalizio-csp",
    "mallapragada": "mallapragada-svm",
}


def resolve(pipeline: Any) -> Pipeline:
    """Return the pipeline for a built-in name, a plug-in's name or a scikit-learn classifier of epochs."""
    if isinstance(pipeline, Pipeline):
        return pipeline
    if hasattr(pipeline, "fit") and not isinstance(pipeline, type):
        return _external(ESTIMATOR, pipeline)
    if not isinstance(pipeline, str):
        raise BciError(f"Expected a pipeline's name or a scikit-learn classifier, found {pipeline!r}. Try 'default'.")
    name = ALIASES.get(_normalised(pipeline), _normalised(pipeline))
    if name in PIPELINES:
        return PIPELINES[name]
    installed = plugin_pipelines()
    if matches := [each for each in installed if _normalised(each) == name]:
        return _external(matches[0], load_plugin(PLUGIN_GROUP, matches[0]))
    near = difflib.get_close_matches(name, [*ALIASES, *PIPELINES, *installed]) or list(ALIASES)
    raise PluginError(
        f"There is no pipeline {pipeline!r}. Try {', '.join(near)}. If it is a plug-in, install the package that "
        "provides it.",
        PLUGIN_GROUP,
        pipeline,
    )


def with_sensors(pipeline: Pipeline, sensors: str) -> Pipeline:
    """Return the pipeline set to train on `all` channels, or on the `posterior` ones."""
    if sensors not in SENSORS:
        raise BciError(f"There is no choice of sensors {sensors!r}. Use 'all' or 'posterior'.")
    return replace(pipeline, posterior=sensors == "posterior")


def stored_pipeline(name: str, owner: str) -> Pipeline:
    """Return the pipeline that a file names exactly. `owner` describes the file in the error for a missing one."""
    if name in PIPELINES:
        return PIPELINES[name]
    if name == ESTIMATOR:
        return _external(name, None)
    if name not in plugin_pipelines():
        raise PluginError(
            Translatable(
                "{owner} needs the pipeline {name!r}, which is not installed. Install the plug-in that provides "
                "it (or update Barnstorm, if it is no plug-in), or train again.",
                owner=owner,
                name=name,
            ),
            PLUGIN_GROUP,
            name,
        )
    return _external(name, load_plugin(PLUGIN_GROUP, name))


def plugin_pipelines() -> list[str]:
    """Return the names of the installed plug-in pipelines. A plug-in cannot take a built-in name."""
    return [name for name in plugin_names(PLUGIN_GROUP) if _normalised(name) not in {*PIPELINES, *ALIASES, ESTIMATOR}]


def _normalised(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def _external(name: str, source: Any) -> Pipeline:
    return Pipeline(name, "A classifier of raw epochs", _raw_epochs, make_estimator=partial(_new_estimator, source))


def _raw_epochs(windows: Array, sfreq: float) -> Array:
    return windows


def _new_estimator(source: Any, sfreq: float, channels: Sequence[str]) -> Any:
    """Return an unfitted copy of an estimator, or of what a function or class gives for the keywords that it names."""
    from sklearn.base import clone

    if isinstance(source, type) or not hasattr(source, "fit"):
        offered, named = {"sfreq": sfreq, "channels": list(channels)}, inspect.signature(source).parameters
        takes_any = any(each.kind is each.VAR_KEYWORD for each in named.values())
        source = source(**{key: value for key, value in offered.items() if takes_any or key in named})
    return clone(source, safe=False)
