"""This benchmark measures the default pipeline's accuracy, robustness and trust on the reference recordings.

Its settings were chosen on the first ten people of each set, so the others are reported apart.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

import bci
from bci.formats.manifest import read_manifest
from bci.models import evaluate, metrics
from tests.support.artefacts import with_artefacts, with_tremor
from tests.support.reference import REFERENCE_DATA

EEG = REFERENCE_DATA / "eeg"
ARITHMETIC, STROOP, FOUR = (f"sam40/{name}.csv" for name in ("rest-arithmetic", "rest-stroop", "four-tasks"))
EEGMAT, MUSE = "eegmat/rest-arithmetic.csv", "muse-memory/solved-failed.csv"
_TASKS, _RUNS = ("arithmetic", "stroop", "mirror"), ("1", "2", "3")
_DRAWS, _TREMOR = 10, 10.0  # meaningless contrasts a person; µV

Blocks = list[bci.Block]
Change = Callable[[bci.Recording], bci.Recording]


@cache
def blocks_of(manifest: str) -> Blocks:
    return read_manifest(EEG / manifest)


def people(manifest: str) -> list[Blocks]:
    blocks = blocks_of(manifest)
    return [[block for block in blocks if block.person == name] for name in sorted({str(b.person) for b in blocks})]


def row(measure: str, by_person: Iterable[float]) -> None:
    values = 100 * np.array(list(by_person), dtype=float)
    print(
        f"| {measure} | {values.mean():.1f} | {values[:10].mean():.1f} | {values[10:].mean():.1f} |",
        flush=True,
    )


def _evaluated(manifest: str, pipeline: str = "default") -> dict[str, list[float]]:
    scores = evaluate(blocks_of(manifest), pipeline).to_json()["people"]
    return {key: [person[key] for person in scores] for key in ("accuracy_1s", "accuracy_10s")}


def accuracy(model: "bci.Model", blocks: Sequence[bci.Block], change: Change = lambda same: same) -> float:
    found = [(block.label, each) for block in blocks for each in model.estimate(change(block.recording))]
    labels = np.array([model.classes.index(label) for label, _ in found])
    probabilities = np.array([[each.probabilities.get(name, np.nan) for name in model.classes] for _, each in found])
    return metrics.balanced_accuracy(metrics.confusion(labels, probabilities))


@cache
def _held_out_models(manifest: str) -> list[list["bci.Model"]]:
    """For each person and run, the model of their other runs."""
    return [[bci.train([block for block in own if block.run != run]) for run in _RUNS] for own in people(manifest)]


def _tested(trained_on: str, tested_on: str, score: Callable[["bci.Model", Blocks], float]) -> np.ndarray:
    return np.array(
        [
            np.mean(
                [
                    score(model, [block for block in own if block.run == run])
                    for model, run in zip(models, _RUNS, strict=True)
                ]
            )
            for models, own in zip(_held_out_models(trained_on), people(tested_on), strict=True)
        ]
    )


def _meaningless(own: Blocks, rng: np.random.Generator) -> Blocks:
    """Each run's high and low, drawn at random from its three task recordings."""
    by_task = {(block.run, block.label): block for block in own}
    return [
        replace(by_task[run, str(task)], label=label)
        for run in _RUNS
        for task, label in zip(rng.choice(_TASKS, 2, replace=False), ("high", "low"), strict=True)
    ]


def _accuracy_rows() -> None:
    default = _evaluated(ARITHMETIC)
    row("sam40 rest-arithmetic, runs held out, 1 s", default["accuracy_1s"])
    row("the same with `natalizio-csp`", _evaluated(ARITHMETIC, "natalizio-csp")["accuracy_1s"])
    row("sam40 rest-arithmetic, runs held out, 10 s", default["accuracy_10s"])
    row("eegmat, people held out, with baseline, 1 s", _evaluated(EEGMAT)["accuracy_1s"])
    row("sam40 rest-Stroop, runs held out, 1 s", _evaluated(STROOP)["accuracy_1s"])
    row("trained on arithmetic, tested on Stroop in another run", _tested(ARITHMETIC, STROOP, accuracy))
    row("trained on Stroop, tested on arithmetic in another run", _tested(STROOP, ARITHMETIC, accuracy))
    row("muse-memory, runs held out, 1 s", _evaluated(MUSE)["accuracy_1s"])


def _robustness_rows(rng: np.random.Generator) -> None:
    def lost(change: Change) -> np.ndarray:
        return clean - _tested(ARITHMETIC, ARITHMETIC, lambda model, blocks: accuracy(model, blocks, change))

    def one_dead(recording: bci.Recording) -> bci.Recording:
        return replace(recording, data=recording.data * (np.arange(14) != rng.integers(14))[:, None])

    def new_day(adapt: bool) -> Callable[["bci.Model", Blocks], float]:
        def score(model: "bci.Model", blocks: Blocks) -> float:
            mixing = np.diag(np.exp(rng.normal(0, 0.3, 14))) + rng.normal(0, 0.05, (14, 14))
            rest, task = (replace(block.recording, data=mixing @ block.recording.data) for block in blocks)
            scored = [bci.Block(rest.crop(15, 25), blocks[0].label), bci.Block(task, blocks[1].label)]
            return accuracy(model.adapt(rest.crop(0, 15)) if adapt else model, scored)

        return score

    clean = _tested(ARITHMETIC, ARITHMETIC, accuracy)
    row("points lost to simulated blinks, muscle and offsets", lost(lambda each: with_artefacts(each, rng)))
    row("the same, with harsher shapes", lost(lambda each: with_artefacts(each, rng, harsh=True)))
    row("points lost with one channel dead", lost(one_dead))
    row("simulated new day (sensor gains and mixing), as trained", _tested(ARITHMETIC, ARITHMETIC, new_day(False)))
    row("the same after `adapt` on 15 s that are not scored", _tested(ARITHMETIC, ARITHMETIC, new_day(True)))


def _trust_rows(rng: np.random.Generator) -> None:
    real = [bci.train(own) for own in people(ARITHMETIC)]
    row("trusted, of sam40 rest-arithmetic models", (model.trusted for model in real))
    null = (np.mean([bci.train(_meaningless(own, rng)).trusted for _ in range(_DRAWS)]) for own in people(FOUR))
    row(f"trusted, of meaningless contrasts ({_DRAWS} per person)", null)
    row("warned of a tremor, with none added", (model.tremor for model in real))


def _tremor_rows(rng: np.random.Generator) -> None:
    def shaken(own: Blocks, labels: Sequence[str]) -> "bci.Model":
        tremor = rng.uniform(4, 8), _TREMOR * rng.uniform(-1, 1, 14)
        blocks = _meaningless(own, rng)
        return bci.train(
            [replace(b, recording=with_tremor(b.recording, rng, *tremor)) if b.label in labels else b for b in blocks]
        )

    everyone = people(FOUR)
    fooled = [shaken(own, ["high"]) for own in everyone]
    row("trusted, of meaningless contrasts with a simulated tremor in `high`", (m.trusted for m in fooled))
    row("warned of that tremor", (model.tremor for model in fooled))
    row(
        "trusted, with the tremor in both states (matched movement)",
        (shaken(own, ["high", "low"]).trusted for own in everyone),
    )


def main() -> None:
    print("| Measure, in % | Everyone | First ten | The others |\n|---|---|---|---|")
    _accuracy_rows()
    for rows in (_robustness_rows, _trust_rows, _tremor_rows):
        rows(np.random.default_rng(0))


if __name__ == "__main__":
    main()
