"""This module turns labelled blocks into one table of windows."""

import hashlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from itertools import compress

import numpy as np

from bci.errors import BciError
from bci.models.extraction import WindowFeatures, check_rate, extract, min_seconds
from bci.models.montage import MAX_CHANNELS, Montage, listed, pick, posterior, rows_of
from bci.models.pipelines import Pipeline
from bci.recording import Array, Block, Recording
from bci.signal import quality
from bci.signal.windows import cut
from bci.translatable import Translatable

BASELINE = "baseline"
"""This label marks rest that re-centres a person or run, and is never scored."""
_OVERLAP_UP_TO = 900.0  # seconds of EEG; with more, overlapping windows add only time

Extra = Callable[[Block, Array, Array], Array]
"""Given a block and its windows' starts and ends in seconds, this returns more features (n_windows, n_features)."""


@dataclass(frozen=True, eq=False)
class Examples:
    """This table has one row per window. Indexing it with a mask selects rows."""

    montage: Montage
    features: Array
    extra: Array
    usable: np.ndarray
    end: Array
    """A window ends this many seconds after its block began."""
    scored: np.ndarray
    """This is False for baseline, and for the overlapping windows that serve only in training."""
    label: np.ndarray
    """A label is an index into the classes, or -1 for baseline."""
    block: np.ndarray
    run: np.ndarray
    """Runs are numbered across people, so that two people never share one."""
    person: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> "Examples":
        return Examples(self.montage, *(getattr(self, column.name)[rows] for column in fields(self)[1:]))


@dataclass(frozen=True, eq=False)
class Dataset:
    """A dataset is the table of windows, the names of its classes and notes on what was left out."""

    examples: Examples
    classes: tuple[str, ...]
    notes: tuple[str, ...]
    working_channels: tuple[str, ...]
    """These are all the channels that work, of which the examples may hold only the posterior ones."""


def validate_blocks(blocks: Iterable[Block]) -> list[Block]:
    """Return the blocks with tidied labels, or raise `BciError` if they do not hold two states."""
    blocks = list(blocks)
    if not all(isinstance(block, Block) and isinstance(block.recording, Recording) for block in blocks):
        raise BciError("Expected a list of blocks. Wrap each recording as bci.Block(recording, label, run).")
    labels = (str(block.label).strip() for block in blocks)
    blocks = [
        replace(block, label=BASELINE if label.lower() == BASELINE else label)
        for block, label in zip(blocks, labels, strict=True)
    ]
    if len(states(blocks)) < 2:
        raise BciError(
            Translatable(
                "A model needs two states or more, but the labels hold {names}. Add blocks of another state, "
                "such as `low` beside `high`.",
                names=listed(states(blocks)) or "none",
            )
        )
    return blocks


def states(blocks: Iterable[Block]) -> tuple[str, ...]:
    """Return the sorted labels of the blocks, without the baseline."""
    return tuple(sorted({block.label for block in blocks} - {BASELINE}))


def build_dataset(blocks: Sequence[Block], pipeline: Pipeline, extra: Extra | None = None) -> Dataset:
    """Cut every block into windows, check their quality and compute features. Nothing is learnt from the labels."""
    sfreq, classes = blocks[0].recording.sfreq, states(blocks)
    for block in blocks:
        check_rate(pipeline, sfreq, block.recording.sfreq)
    working, notes = _working_channels([block.recording for block in blocks])
    channels = tuple(compress(working, posterior(working))) if pipeline.posterior else working
    if not channels:
        channels = working
        notes += (
            Translatable("No working channel is known to lie at the back of the head, so all channels are used."),
        )
    overlap = pipeline.tangent and sum(block.recording.seconds for block in blocks) <= _OVERLAP_UP_TO
    runs = _numbered([(block.person, block.run) for block in blocks])
    people = _numbered([block.person for block in blocks])
    parts, repeats = [], _duplicate_blocks(blocks)
    for index, block in enumerate(blocks):
        label = -1 if block.label == BASELINE else classes.index(block.label)
        for found, on_grid in () if index in repeats else _windows(block.recording, pipeline, channels, overlap):
            same = on_grid and label >= 0, label, index, runs[index], people[index]
            more = _extra(extra, block, found.ends, pipeline)
            parts.append(
                (found.features, more, found.usable, found.ends, *(np.full(len(more), value) for value in same))
            )
    if extra and pipeline.make_estimator:
        notes += (
            Translatable(
                "{pipeline} classifies the EEG alone, so the extra features are not used.", pipeline=pipeline.name
            ),
        )
    if repeats:
        notes += (
            Translatable(
                "Left out, since they repeat a recording that is already there: {count} of the blocks.",
                count=len(repeats),
            ),
        )
    if not parts:
        raise BciError(
            Translatable(
                "Every recording is shorter than {min_seconds:g} s, one window. Use longer recordings.",
                min_seconds=min_seconds(pipeline),
            )
        )
    examples = Examples(Montage(channels, sfreq), *map(np.concatenate, zip(*parts, strict=True)))
    return Dataset(examples, classes, notes, working)


def _duplicate_blocks(blocks: Sequence[Block]) -> set[int]:
    """Return the indices of copies of earlier blocks, which would test a model on its own training data."""
    keys = _numbered([(block.label, hashlib.sha256(block.recording.data.tobytes()).digest()) for block in blocks])
    copies = (index for index, key in enumerate(keys) if key in keys[:index] and blocks[index].label != BASELINE)
    return {index for index in copies if (np.diff(blocks[index].recording.data) > 0).any()}  # dead blocks are all alike


def _windows(
    recording: Recording, pipeline: Pipeline, channels: Sequence[str], overlap: bool
) -> Iterable[tuple[WindowFeatures, bool]]:
    """Yield the windows that live play would see, and then, with `overlap`, those half a window later."""
    data = pick(recording.data, rows_of(channels, recording.channels))
    for start in (0, round(recording.sfreq / 2))[: 1 + overlap]:
        if found := extract(pipeline, data[:, start:], channels, recording.sfreq):
            yield found._replace(ends=found.ends + start / recording.sfreq), start == 0


def _extra(extra: Extra | None, block: Block, ends: Array, pipeline: Pipeline) -> Array:
    if extra is None:
        return np.empty((len(ends), 0))
    more = np.asarray(extra(block, np.zeros(1) if pipeline.whole else ends - pipeline.window, ends), dtype=np.float64)
    if more.ndim != 2 or len(more) != len(ends):
        raise BciError(
            f"Expected extra features of shape ({len(ends)} windows, n), found {more.shape}. Give a row each."
        )
    return np.where(np.isfinite(more), more, np.nan)


def _numbered(keys: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _working_channels(recordings: Sequence[Recording]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the channels that every recording has and that mostly work, with notes on the others."""
    names = np.array(recordings[0].channels)
    shared = np.all([rows_of(list(names), recording.channels) >= 0 for recording in recordings], axis=0)
    if 2 * shared.sum() < max(len(recording.channels) for recording in recordings):
        other = next(each for each in recordings if set(each.channels) != set(names))
        raise BciError(
            Translatable(
                "The recordings share under half of their channels: one has {names}, another {others}. Use "
                "recordings from one headset.",
                names=listed(list(names)),
                others=listed(other.channels),
            )
        )
    if shared.sum() > MAX_CHANNELS:
        raise BciError(
            Translatable(
                "{count} channels are more than a model's limit of {max_channels}. Use fewer channels.",
                count=shared.sum(),
                max_channels=MAX_CHANNELS,
            )
        )
    notes = (
        []
        if shared.all()
        else [Translatable("Left out, since some recordings lack them: {names}.", names=listed(list(names[~shared])))]
    )
    names = names[shared]
    dead = _dead_channels(recordings, list(names))
    if dead.any():
        notes.append(
            Translatable("Left out, since they gave almost no usable signal: {names}.", names=listed(list(names[dead])))
        )
    return tuple(map(str, names[~dead])), tuple(notes)


def _dead_channels(recordings: Sequence[Recording], channels: Sequence[str]) -> np.ndarray:
    found = []
    for recording in recordings:
        length = round(recording.sfreq)
        sample = cut(recording.data, length, max(length, recording.n_samples // 20))
        found.append(quality.screen(sample[:, rows_of(channels, recording.channels)], recording.sfreq))
    sound = np.concatenate([each.sound for each in found])
    dead = sound.sum(axis=0) < 0.1 * len(sound)
    if dead.all():
        state = quality.commonest_fault(np.concatenate([each.state for each in found]))
        raise BciError(
            Translatable(
                "No channel has a usable signal: most of it is judged '{state}'. Check the sensors' contact, and "
                "that the samples are in µV.",
                state=state,
            )
        )
    return np.asarray(dead)
