"""Every pipeline by name. To add one, add a `Pipeline` to `PIPELINES`. Importing this loads NumPy alone."""

import difflib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

import numpy as np

from bci.errors import BciError
from bci.models.centring import Centring, Erd, Recolouring, Shifting
from bci.models.tangent import bank_covariances
from bci.recording import Array
from bci.signal import features
from bci.signal.bank import Band
from bci.signal.filters import Filters
from bci.signal.ica import Artefact


class Classifier(Protocol):
    def probabilities(self, features: Array, extra: Array) -> Array:
        """Of shape (n_windows, n_classes); NaN where it will not say."""

    def can_spare(self, absent: np.ndarray) -> bool:
        """Whether it still works without these channels."""

    def to_arrays(self) -> dict[str, np.ndarray]: ...


@dataclass(frozen=True)
class Pipeline:
    name: str
    about: str
    features: Callable[[Array, float], Array]
    """From windows and their rate to (n_windows, n_channels, n), or to covariances a band. It learns nothing."""
    learner: str | None = None
    """A key of `published.LEARNERS`; None for the tangent-space classifier."""
    filters: Filters | None = None
    window: float = 1.0
    hop: float = 1.0
    centring: Centring = field(default_factory=Shifting)
    ica: Artefact | None = None
    one_channel: bool = False
    """It reads only the most frontal channel."""
    whole: bool = False
    """One row a recording; `window` is then only nominal."""
    top: int | None = None
    """Keep only this many features, by their mRMR rank."""
    variant: bool = False
    """A variation on another pipeline, left out of comparisons unless named."""

    @property
    def causal(self) -> bool:
        return not (self.ica or self.whole or (self.filters and self.filters.zero_phase))

    @property
    def covariances(self) -> bool:
        return isinstance(self.centring, Recolouring)


def _covariances(windows: Array, sfreq: float) -> Array:
    return windows @ windows.swapaxes(-1, -2) / windows.shape[-1]


def _ours() -> Iterator[Pipeline]:
    about = "Filter bank 1-30 Hz; tangent space and pairwise power; calibrated linear discriminant"
    yield Pipeline("tangent-bank", about, bank_covariances, centring=Recolouring())


def _ahmed() -> Iterator[Pipeline]:
    filters = Filters(((0.5, 45),))
    singles = {"engagement": "β/(θ+α)", "beta-alpha": "β/α", "inverse-alpha": "1/α"}
    for short, words in {"svm": "SVM", "forest": "random forest, 3 points of the grid"}.items():
        name = f"ahmed-{short}"
        base = Pipeline(name, f"Three multitaper indices; {words}", features.engagement_indices, name, filters)
        yield base
        yield replace(base, name=f"ahmed-ica-{short}", about=f"ICA; {base.about}", ica="muscle", variant=short != "svm")
        for column, (key, index) in enumerate(singles.items()):
            alone = partial(features.engagement_indices, which=[column])
            name, learner = f"ahmed-{key}-{short}", f"ahmed-{short}-10"
            yield Pipeline(name, f"{index} alone; {words}", alone, learner, filters, variant=True)
    name, about = "ahmed-forest-full", "Three multitaper indices; random forest, all 216 points of the grid (slow)"
    yield Pipeline(name, about, features.engagement_indices, name, filters, variant=True)


def _amprimo() -> Iterator[Pipeline]:
    filters = Filters(((0.5, 40),), family="cheby1")
    for short, words in {"svm": "linear SVM", "knn": "1-NN", "lda": "LDA", "adaboost": "AdaBoost"}.items():
        name, about = f"amprimo-{short}", f"One frontal channel, {{}}; ReliefF; {words}"
        windowed = Pipeline(
            f"amprimo-short-{short}",
            about.format("2 s windows"),
            partial(features.single_channel_set, summarised=False),
            name,
            filters,
            window=2.0,
            hop=2.0,
            centring=Erd(),
            one_channel=True,
        )
        yield replace(
            windowed,
            name=name,
            about="ICA; " + about.format("one row a recording"),
            features=partial(features.single_channel_set, summarised=True),
            filters=replace(filters, zero_phase=True),
            window=features.EPOCH_SECONDS,
            ica="blinks",
            whole=True,
        )
        yield windowed


def _natalizio() -> Iterator[Pipeline]:
    bank = Filters(((4, 8), (6, 10), (8, 12)), notch=True)
    yield Pipeline("natalizio-csp", "Filter-bank CSP; LDA", _covariances, "shrunken-lda", bank, centring=Recolouring())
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
        yield variant(name=f"mallapragada-ica-{short}", about=f"ICA; {base.about}", ica="blinks")
        for key, bands in _BAND_SETS.items():
            about = f"Power in 3 s, {key}; {words}"
            yield variant(name=f"mallapragada-{key}-{short}", about=about, features=partial(power, bands=bands))


PIPELINES: Mapping[str, Pipeline] = {
    pipeline.name: pipeline for family in (_ours, _ahmed, _amprimo, _natalizio, _mallapragada) for pipeline in family()
}
ALIASES: Mapping[str, str] = {
    "default": "tangent-bank",
    "ahmed": "ahmed-svm",
    "indices": "ahmed-svm",
    "amprimo": "amprimo-short-adaboost",
    "natalizio": "natalizio-csp",
    "csp": "natalizio-csp",
    "mallapragada": "mallapragada-svm",
}


def resolve(pipeline: str | Pipeline) -> Pipeline:
    if isinstance(pipeline, Pipeline):
        return pipeline
    name = str(pipeline).strip().lower().replace("_", "-")
    name = ALIASES.get(name, name)
    if name not in PIPELINES:
        near = difflib.get_close_matches(name, [*ALIASES, *PIPELINES]) or list(ALIASES)
        raise BciError(
            f"There is no pipeline {pipeline!r}. Try {', '.join(near)}; `barnstorm evaluate --list` shows them all."
        )
    return PIPELINES[name]
