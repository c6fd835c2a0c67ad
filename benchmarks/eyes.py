"""This benchmark measures how often eye movement alone gets a model trusted, and what removing it costs.

The EEG is real and the eye movement is simulated. The default's settings were chosen on the first ten people of each
set, so the others are reported apart.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

import bci
from benchmarks.model_targets import ARITHMETIC, EEGMAT, FOUR, MUSE, Blocks, accuracy, people, row
from tests.support.artefacts import with_eye_movement

_FRONTAL = ["Fp1", "Fp2", "F7", "F8"]
_KINDS = (["sideways"], ["vertical"], ["sideways", "vertical"], ["blinks"], ["sideways", "vertical", "blinks"])
_MICROVOLTS = (10, 20, 40)
_PIPELINES = ("tangent-eyes-out", "tangent-bank")


def _only(blocks: Blocks, channels: Sequence[str]) -> Blocks:
    def picked(recording: bci.Recording) -> bci.Recording:
        rows = [list(recording.channels).index(name) for name in channels]
        return bci.Recording(recording.data[rows], recording.sfreq, channels)

    return [replace(block, recording=picked(block.recording)) for block in blocks]


def _unnamed(blocks: Blocks) -> Blocks:
    names = [f"Ch{number}" for number in range(len(blocks[0].recording.channels))]
    return [replace(block, recording=replace(block.recording, channels=names)) for block in blocks]


def _halves_of_rest(own: Blocks) -> Blocks:
    rests = (block for block in own if block.label == "rest")
    return [
        replace(rest, recording=rest.recording.crop(start, start + 12.5), label=label)
        for rest in rests
        for start, label in ((0, "low"), (12.5, "high"))
    ]


def _sixths_of_rest(own: Blocks) -> Blocks:
    rest = next(block.recording for block in own if block.label == "low")
    return [bci.Block(rest.crop(9.6 * n, 9.6 * (n + 1)), ("low", "high")[n % 2], n // 2) for n in range(6)]


def _alternate_rounds(own: Blocks) -> Blocks:
    return [replace(block, label=label) for block, label in zip(own, cycle(("low", "high")))]


def _eyes_alone(name: str, contrasts: list[Blocks], finish: Callable[[Blocks], Blocks] = list) -> None:
    """Train on contrasts that hold nothing but eye movement: every size for each person, with the kinds in turn."""
    rng, kinds = np.random.default_rng(0), cycle(_KINDS)
    moved = [
        [finish(with_eye_movement(own, rng, next(kinds), size, [rng.choice(["low", "high"])])) for size in _MICROVOLTS]
        for own in contrasts
    ]
    for pipeline in _PIPELINES:
        models = [[bci.train(blocks, pipeline) for blocks in own] for own in moved]
        row(f"{name}, `{pipeline}`: accuracy", (np.mean([each.accuracy for each in own]) for own in models))
        row("the same: reach 72 %", (np.mean([each.accuracy >= 0.72 for each in own]) for own in models))
        row("the same: trusted", (np.mean([each.trusted for each in own]) for own in models))
    row("the same: the eyes alone", (np.mean([each.eyes_accuracy for each in own]) for own in models))


def _real_contrast(name: str, contrasts: list[Blocks], labels: Sequence[str]) -> None:
    rng, kinds = np.random.default_rng(0), cycle(_KINDS[:3])
    moved = [with_eye_movement(own, rng, next(kinds), 25, labels) for own in contrasts]
    for pipeline in _PIPELINES:
        models = [bci.train(blocks, pipeline) for blocks in moved]
        row(f"{name}, `{pipeline}`: accuracy", (model.accuracy for model in models))
        row("the same: trusted", (model.trusted for model in models))
    row("the same: the eyes alone", (model.eyes_accuracy for model in models))


def _new_movement(name: str, contrasts: list[Blocks]) -> None:
    """Add saccades that training never saw to a held-out run, and find how far the rate of `high` calls moves."""
    for pipeline in _PIPELINES:
        rng, kinds, shifts = np.random.default_rng(0), cycle(_KINDS[:3]), []
        for own in contrasts:
            model = bci.train([block for block in own if block.run != "3"], pipeline)
            still = [replace(block, label="high") for block in own if block.run == "3"]
            moved = with_eye_movement(still, rng, next(kinds), 25, ["high"])
            shifts.append(abs(accuracy(model, moved) - accuracy(model, still)))
        row(f"{name}, `{pipeline}`: points by which new saccades move the calls", shifts)


def main() -> None:
    print("| Measure, in % | Everyone | First ten | The others |\n|---|---|---|---|")
    real, rests = people(ARITHMETIC), [_halves_of_rest(own) for own in people(FOUR)]
    frontal, frontal_rests = ([_only(own, _FRONTAL) for own in each] for each in (real, rests))
    _real_contrast("sam40 arithmetic", real, [])
    _real_contrast("sam40 arithmetic with saccades in the task", real, ["high"])
    _real_contrast("sam40 arithmetic, four frontal channels", frontal, [])
    _new_movement("sam40 arithmetic", real)
    _new_movement("sam40 arithmetic, four frontal channels", frontal)
    _eyes_alone("eyes alone on sam40 rest", rests)
    _eyes_alone("eyes alone on its four frontal channels", frontal_rests)
    _eyes_alone("eyes alone on those four, unnamed", frontal_rests, _unnamed)
    _eyes_alone("eyes alone on eegmat rest", [_sixths_of_rest(own) for own in people(EEGMAT)])
    _eyes_alone("eyes alone on muse-memory", [_alternate_rounds(own) for own in people(MUSE)])


if __name__ == "__main__":
    main()
