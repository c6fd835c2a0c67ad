"""This module holds a trained model, and the stream of estimates that it gives."""

import hashlib
import json
import math
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bci.errors import BciError
from bci.models.extraction import FeatureExtractor, WindowFeatures, check_rate, extract, most_frontal
from bci.models.fitting import MIN_REST_SECONDS, FittedPipeline, engaged_classes
from bci.models.model_file import Metadata, open_model_file, write_model_file
from bci.models.montage import Montage, listed, pick, rows_of
from bci.models.pipelines import Pipeline
from bci.models.trust import Validation, Verdict, judge
from bci.recording import Array, Recording
from bci.signal.quality import commonest_fault
from bci.translatable import Translatable

_FAULTS = {
    "missing": Translatable("samples are missing"),
    "railed": Translatable("the signal is clipped"),
    "flat": Translatable("the signal is flat"),
    "noisy": Translatable("the signal swings too widely"),
    "muscle": Translatable("muscle activity hides the signal"),
    "mains": Translatable("mains hum hides the signal"),
}
_PUBLIC_METADATA = ("pipeline", "kind", "classes", "channels", "sfreq", "notes", "tremor")
_DISTURBED = Translatable("the sensors that the model relies on are disturbed")


class Estimate(NamedTuple):
    """An estimate is what a model says of one window of EEG.

    Attributes
    ----------
    time : float
        The end of the window, in seconds from the first sample.
    engagement : float or None
        The probability of the engaged state, such as `high` or `flow`. It is None if the window is unusable.
    probabilities : dict of str to float
        The probability of each class. It is empty if the window is unusable.
    reason : str
        Why the window is unusable.

    Examples
    --------
    >>> from bci import Estimate
    >>> estimates = [Estimate(1.0, 0.8, {"high": 0.8, "low": 0.2}), Estimate(2.0, None, {}, "the signal is flat")]
    >>> [each.engagement for each in estimates if each.engagement is not None]
    [0.8]
    """

    time: float
    engagement: float | None
    probabilities: dict[str, float]
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Model:
    """A model estimates engagement from EEG. It comes from `train` or `load_model`, and never changes.

    Attributes
    ----------
    pipeline : str
        The resolved name of the pipeline, or "estimator" for a classifier that was given as an object.
    kind : {"task", "flow"}
        Whether it was trained on rest against a task, or on rated play at several levels.
    classes : tuple of str
        The labels that it tells apart, in alphabetical order.
    channels : tuple of str
        The channels that it reads.
    sfreq : float
        The sampling rate of its training data, in Hz.
    notes : tuple of str
        Warnings, in plain words.
    tremor : bool
        Whether the training blocks looked as if a tremor came and went with the task.

    Examples
    --------
    >>> import bci, numpy as np
    >>> def recording(microvolts, seconds=6, noise=np.random.default_rng(0).normal):
    ...     return bci.Recording(noise(0, microvolts, (2, 128 * seconds)), 128, ["O1", "O2"])
    >>> model = bci.train([bci.Block(recording(12), "low"), bci.Block(recording(6), "high")])
    >>> [(each.time, each.engagement > 0.5) for each in model.estimate(recording(6, seconds=2))]
    [(1.0, True), (2.0, True)]
    >>> stream = model.adapt(recording(12)).stream(["O1", "O2"], 128)
    >>> [len(stream.push(chunk)) for chunk in np.split(recording(6, seconds=1).data, 2, axis=1)]
    [0, 1]
    """

    pipeline: str
    kind: str
    classes: tuple[str, ...]
    channels: tuple[str, ...]
    sfreq: float
    notes: tuple[str, ...]
    tremor: bool
    _pipeline: Pipeline = field(repr=False)
    _validation: Validation = field(repr=False)
    _fitted: FittedPipeline = field(repr=False)
    _digest: str = field(repr=False)
    """This is a hash of what the classifier learnt."""
    _rest: Array | None = field(default=None, repr=False)

    @property
    def accuracy(self) -> float | None:
        """Return the balanced accuracy on single windows of held-out runs or people, or None with only one."""
        return self._validation.accuracy

    @property
    def trusted(self) -> bool:
        """Return whether the model may steer a game."""
        return self.coded_verdict.trusted

    @property
    def verdict(self) -> str:
        """Return a sentence that says whether the model is trusted, and why."""
        return self.coded_verdict.sentence

    @property
    def coded_verdict(self) -> Verdict:
        """Return the verdict as a `code` and the `values` that its sentence needs, for wording in another language."""
        return judge(self._validation, self.causal, len(self.classes))

    @property
    def eyes_accuracy(self) -> float | None:
        """Return the balanced accuracy that eye movement alone reaches on the same held-out windows.

        It is None if nothing could be held out, and for a model that was stored before this was checked.
        """
        return self._validation.eyes.accuracy if self._validation.eyes else None

    @property
    def pooled(self) -> bool:
        """Return whether the model was trained on several people, and so needs `adapt` for a new one."""
        return self._validation.held_out == "person"

    @property
    def causal(self) -> bool:
        """Return whether the model needs only past samples, and so can run live."""
        return self._pipeline.causal

    @property
    def window_seconds(self) -> float:
        """Return the length of the window that one estimate is made from."""
        return self._pipeline.window

    @cached_property
    def id(self) -> str:
        """Return a name made from the model's content, which survives saving and changes with `adapt`."""
        # Without an eye check, a model keeps the name under which version 1 stored it.
        validation = {key: value for key, value in asdict(self._validation).items() if key != "eyes" or value}
        facts = [self.pipeline, self.kind, self.classes, self.channels, self.sfreq, validation, self._digest]
        rest = b"" if self._rest is None else self._rest.tobytes()
        return hashlib.sha256(json.dumps(facts).encode() + rest).hexdigest()[:16]

    def stream(self, channels: Sequence[str], sfreq: float) -> "Stream":
        """Start a stream of live estimates.

        Parameters
        ----------
        channels : sequence of str
            The name of each row of the chunks to come. They are matched to the model's by name.
        sfreq : float
            The chunks' sampling rate in Hz.

        Returns
        -------
        Stream
            An object whose ``push(data)`` takes chunks of any size.
        """
        if not self.causal:
            raise BciError(
                Translatable(
                    "{pipeline} needs whole recordings, so it cannot run live. Train with the default pipeline.",
                    pipeline=self.pipeline,
                )
            )
        return Stream(self, channels, sfreq)

    def estimate(self, recording: Recording) -> list[Estimate]:
        """Estimate engagement in each window of a recording. A causal model gives the same as in live play.

        Parameters
        ----------
        recording : Recording
            Unfiltered EEG in µV, with the model's channels.

        Returns
        -------
        list of Estimate
            One estimate per whole window, in order of time and without smoothing.
        """
        return self._estimates(self._extract(recording))

    def adapt(self, rest: Recording) -> "Model":
        """Re-centre the model on a short rest of another day or person.

        Parameters
        ----------
        rest : Recording
            At least 5 usable seconds of sitting still. 15 s are enough.

        Returns
        -------
        Model
            A new model. One that was trained without any rest, or with someone else's classifier, is returned as it is.
        """
        pipeline, found = self._pipeline, self._extract(rest)
        seconds = 0 if found is None else found.usable.sum() * (rest.seconds if pipeline.whole else pipeline.hop)
        if found is None or seconds < MIN_REST_SECONDS:
            raise BciError(
                Translatable(
                    "The rest holds {seconds:.0f} s of usable signal, and re-centring needs "
                    "{min_rest_seconds:.0f} s. Check the sensors, then record 15 s of sitting still.",
                    seconds=seconds,
                    min_rest_seconds=MIN_REST_SECONDS,
                )
            )
        if self._fitted.reference is None:
            return self
        return replace(self, _rest=pipeline.centring.summarise(found.features[found.usable]))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model to one file, atomically. `load_model` reads it.

        Parameters
        ----------
        path : str or path-like
            The file to write or replace.

        Raises
        ------
        BciError
            If the classifier was given as an object and holds code from outside scikit-learn, NumPy and SciPy. A model
            file is never a pickle and never names code to import, so such a classifier must be installed as a plug-in.
        """
        shared = {name: getattr(self, name) for name in _PUBLIC_METADATA}
        arrays = self._fitted.to_arrays() | ({} if self._rest is None else {"rest": self._rest})
        write_model_file(path, Metadata(**shared, validation=self._validation, digest=self._digest), arrays)

    def _rows(self, channels: Sequence[str], sfreq: float) -> np.ndarray:
        """Return the rows of the model's channels among these, or raise `BciError` if it cannot work with them."""
        pipeline, rows = self._pipeline, rows_of(self.channels, channels)
        check_rate(pipeline, self.sfreq, sfreq)
        absent = rows < 0
        if pipeline.one_channel:
            fits = not absent[most_frontal(self.channels)]
        else:
            fits = not absent.any() or (absent.mean() <= 0.25 and self._fitted.classifier.works_without(absent))
        if not fits:
            raise BciError(
                Translatable(
                    "The model needs the channels {names}, but this signal has {found}. Use the headset that it "
                    "was trained on, or train a model for this one.",
                    names=listed(np.array(self.channels)[absent].tolist()),
                    found=listed(list(channels)),
                )
            )
        return rows

    def _extract(self, recording: Recording) -> WindowFeatures | None:
        if not isinstance(recording, Recording):
            raise BciError(
                f"Expected a bci.Recording, found {type(recording).__name__}. Use bci.read or bci.Recording."
            )
        data = pick(recording.data, self._rows(recording.channels, recording.sfreq))
        return extract(self._pipeline, data, self.channels, recording.sfreq)

    def _estimates(self, found: WindowFeatures | None) -> list[Estimate]:
        if found is None:
            return []
        probabilities = np.full((len(found.ends), len(self.classes)), np.nan)
        if found.usable.any():
            features, reference = found.features[found.usable], self._fitted.reference
            if reference is not None:
                rest = reference.rest if self._rest is None else self._rest
                features = self._pipeline.centring.recentre(features, rest, reference)
            try:
                classified = self._fitted.classifier.probabilities(features, np.empty((len(features), 0)))
            except BciError as error:  # A plug-in's failure costs these estimates, but must not end a game.
                return [Estimate(end, None, {}, str(error)) for end in found.ends.tolist()]
            probabilities[found.usable] = classified
        engagement = np.minimum(probabilities[:, engaged_classes(self.classes)].sum(axis=1), 1).tolist()
        return [
            Estimate(end, None, {}, _FAULTS.get(commonest_fault(states), _DISTURBED))
            if math.isnan(engaged)
            else Estimate(end, engaged, dict(zip(self.classes, row, strict=True)))
            for end, engaged, row, states in zip(
                found.ends.tolist(), engagement, probabilities.tolist(), found.states, strict=True
            )
        ]


def assemble_model(pipeline: Pipeline, metadata: Metadata, fitted: FittedPipeline, rest: Array | None = None) -> Model:
    """Return the model that these parts make up."""
    shared = {name: getattr(metadata, name) for name in _PUBLIC_METADATA}
    return Model(
        **shared,
        _pipeline=pipeline,
        _validation=metadata.validation,
        _fitted=fitted,
        _digest=metadata.digest,
        _rest=rest,
    )


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a model that `Model.save` wrote, in this release or an earlier one.

    Parameters
    ----------
    path : str or path-like
        The model file.

    Returns
    -------
    Model
        The model, which gives the same estimates as when it was saved.

    Raises
    ------
    BciError
        If the file is damaged or from a newer Barnstorm, or if it needs a plug-in that is not installed.

    Examples
    --------
    >>> import bci, numpy as np, tempfile
    >>> noise = np.random.default_rng(0).normal
    >>> low, high = (bci.Recording(noise(0, microvolts, (2, 640)), 128, ["O1", "O2"]) for microvolts in (12, 6))
    >>> model = bci.train([bci.Block(low, "low"), bci.Block(high, "high")])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     model.save(f"{folder}/ann.model")
    ...     bci.load_model(f"{folder}/ann.model").estimate(high) == model.estimate(high)
    True
    """
    with open_model_file(path) as (pipeline, metadata, arrays):
        fitted = FittedPipeline.from_arrays(pipeline, Montage(metadata.channels, metadata.sfreq), arrays)
        return assemble_model(pipeline, metadata, fitted, arrays.get("rest"))


class Stream:
    """A stream gives a model's estimates from chunks of any size. It comes from `Model.stream`."""

    def __init__(self, model: Model, channels: Sequence[str], sfreq: float) -> None:
        self._model, self._n_channels, self._rows = model, len(channels), model._rows(channels, sfreq)
        self._extractor = FeatureExtractor(model._pipeline, model.channels, sfreq)
        absent = np.array(model.channels)[self._rows < 0].tolist()
        self.notes = (
            (Translatable("The model works without {names}, so it may be less accurate.", names=listed(absent)),)
            if absent
            else ()
        )

    def push(self, data: Array) -> list[Estimate]:
        """Take the next chunk, and return the estimates of the windows that it completes.

        Parameters
        ----------
        data : ndarray of shape (n_channels, n_samples)
            Unfiltered EEG in µV, with NaN for lost samples.

        Returns
        -------
        list of Estimate
            The new estimates, of which there may be none.
        """
        data = np.asarray(data, dtype=np.float64)
        if data.ndim != 2 or len(data) != self._n_channels:
            raise BciError(
                f"Expected {self._n_channels} rows of samples, found {data.shape}. Give one row per channel."
            )
        return self._model._estimates(self._extractor.push(pick(data, self._rows)))
