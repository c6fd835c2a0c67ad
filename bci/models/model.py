"""A trained model, and the stream of estimates that it gives."""

import hashlib
import json
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bci.errors import BciError
from bci.models.extraction import Extracted, Extractor, extract, most_frontal
from bci.models.fitting import SHORTEST_REST, Fitted, engaged_classes
from bci.models.montage import check_rate, listed, pick, rows_of
from bci.models.pipelines import PIPELINES
from bci.models.trust import Check, judge
from bci.recording import Array, Recording
from bci.signal.quality import usual_fault

_FAULTS = {
    "missing": "samples are missing",
    "railed": "the signal is clipped",
    "flat": "the signal is flat",
    "noisy": "the signal swings too widely",
    "muscle": "muscle activity hides the signal",
    "mains": "mains hum hides the signal",
}
_DISTURBED = "the sensors that the model relies on are disturbed"


class Estimate(NamedTuple):
    time: float
    """The window's end, in seconds from the first sample."""
    engagement: float | None
    """P(high), or P(flow) among several states. None if the window is unusable."""
    probabilities: dict[str, float]
    """By class; empty if the window is unusable."""
    reason: str = ""
    """Why the window is unusable."""


@dataclass(frozen=True, eq=False)
class Model:
    """Made by `train` or `load_model`, and never changed."""

    pipeline: str
    kind: str
    """`task`: rest against task. `flow`: rated play at several levels."""
    classes: tuple[str, ...]
    channels: tuple[str, ...]
    sfreq: float
    notes: tuple[str, ...]
    """Warnings, in plain words."""
    tremor: bool
    """Whether the training blocks looked as if a tremor came and went with the task."""
    _check: Check = field(repr=False)
    _fitted: Fitted = field(repr=False)
    _digest: str = field(repr=False)
    """Of what the classifier learnt."""
    _rest: Array | None = field(default=None, repr=False)

    @property
    def accuracy(self) -> float | None:
        """Balanced, on single windows, with runs (if pooled, people) held out. None if there was but one."""
        return self._check.accuracy

    @property
    def trusted(self) -> bool:
        """May it steer the game?"""
        return judge(self._check, self.causal)[0]

    @property
    def verdict(self) -> str:
        return judge(self._check, self.causal)[1]

    @property
    def pooled(self) -> bool:
        """Whether it was trained on several people, and so wants `adapt` before it meets another."""
        return self._check.held_out == "person"

    @property
    def causal(self) -> bool:
        return PIPELINES[self.pipeline].causal

    @property
    def window_seconds(self) -> float:
        return PIPELINES[self.pipeline].window

    @cached_property
    def id(self) -> str:
        """Names the model by its content, so it survives saving and changes with `adapt`."""
        facts = [self.pipeline, self.kind, self.classes, self.channels, self.sfreq, asdict(self._check), self._digest]
        rest = b"" if self._rest is None else self._rest.tobytes()
        return hashlib.sha256(json.dumps(facts).encode() + rest).hexdigest()[:16]

    def stream(self, channels: Sequence[str], sfreq: float) -> "Stream":
        """For live chunks with these channels, at this rate."""
        if not self.causal:
            raise BciError(
                f"{self.pipeline} needs whole recordings, so it cannot run live. Train with the default pipeline."
            )
        return Stream(self, channels, sfreq)

    def estimate(self, recording: Recording) -> list[Estimate]:
        """One estimate a window: for a causal model, the same as in live play."""
        return self._estimates(self._extract(recording))

    def adapt(self, rest: Recording) -> "Model":
        """The model, re-centred on a short rest (15 s will do) of another day or person.

        A model whose training held no rest has nothing to compare it with, and comes back as it is.
        """
        pipeline, found = PIPELINES[self.pipeline], self._extract(rest)
        seconds = 0 if found is None else found.usable.sum() * (rest.seconds if pipeline.whole else pipeline.hop)
        if found is None or seconds < SHORTEST_REST:
            raise BciError(
                f"The rest holds {seconds:.0f} s of usable signal, and re-centring needs {SHORTEST_REST:.0f} s. "
                "Check the sensors, then record 15 s of sitting still."
            )
        if self._fitted.home is None:
            return self
        return replace(self, _rest=pipeline.centring.summarise(found.features[found.usable]))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file, atomically. `load_model` reads it."""
        from bci.models.saving import save_model

        save_model(self, path)

    def _rows(self, channels: Sequence[str], sfreq: float) -> np.ndarray:
        """Where the model's channels are among these, if it can work with them."""
        pipeline, rows = PIPELINES[self.pipeline], rows_of(self.channels, channels)
        check_rate(pipeline, self.sfreq, sfreq)
        absent = rows < 0
        if pipeline.one_channel:
            fits = not absent[most_frontal(self.channels)]
        else:
            fits = not absent.any() or (absent.mean() <= 0.25 and self._fitted.classifier.can_spare(absent))
        if not fits:
            raise BciError(
                f"The model needs the channels {listed(np.array(self.channels)[absent].tolist())}, but this signal has "
                f"{listed(list(channels))}. Use the headset that it was trained on, or train a model for this one."
            )
        return rows

    def _extract(self, recording: Recording) -> Extracted | None:
        if not isinstance(recording, Recording):
            raise BciError(
                f"Expected a bci.Recording, found {type(recording).__name__}. Use bci.read or bci.Recording."
            )
        data = pick(recording.data, self._rows(recording.channels, recording.sfreq))
        return extract(PIPELINES[self.pipeline], data, self.channels, recording.sfreq)

    def _estimates(self, found: Extracted | None) -> list[Estimate]:
        if found is None:
            return []
        chances = np.full((len(found.ends), len(self.classes)), np.nan)
        if found.usable.any():
            features, home = found.features[found.usable], self._fitted.home
            if home is not None:
                rest = home.rest if self._rest is None else self._rest
                features = PIPELINES[self.pipeline].centring.move(features, rest, home)
            chances[found.usable] = self._fitted.classifier.probabilities(features, np.empty((len(features), 0)))
        engagement = np.minimum(chances[:, engaged_classes(self.classes)].sum(axis=1), 1).tolist()
        return [
            Estimate(end, None, {}, _FAULTS.get(usual_fault(states), _DISTURBED))
            if np.isnan(engaged)
            else Estimate(end, engaged, dict(zip(self.classes, row, strict=True)))
            for end, engaged, row, states in zip(
                found.ends.tolist(), engagement, chances.tolist(), found.states, strict=True
            )
        ]


class Stream:
    """Estimates from chunks of any size."""

    def __init__(self, model: Model, channels: Sequence[str], sfreq: float) -> None:
        self._model, self._n_channels, self._rows = model, len(channels), model._rows(channels, sfreq)
        self._extractor = Extractor(PIPELINES[model.pipeline], model.channels, sfreq)
        absent = np.array(model.channels)[self._rows < 0].tolist()
        self.notes = (f"The model works without {listed(absent)}, so it may be less accurate.",) if absent else ()

    def push(self, data: Array) -> list[Estimate]:
        """Take raw µV of shape (n_channels, n_samples), with NaN for lost samples."""
        data = np.asarray(data, dtype=np.float64)
        if data.ndim != 2 or len(data) != self._n_channels:
            raise BciError(f"Expected {self._n_channels} rows of samples, found {data.shape}. Give one row a channel.")
        return self._model._estimates(self._extractor.push(pick(data, self._rows)))
