"""These records hold what an evaluation found."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from bci.models import metrics
from bci.models.fitting import engaged_classes
from bci.models.pipelines import Pipeline
from bci.recording import Array


class HeldOut(NamedTuple):
    """These are one person's held-out windows, in order of time within each block."""

    person: str | None
    labels: np.ndarray
    probabilities: Array
    blocks: np.ndarray


class PairedTest(NamedTuple):
    """This compares a pipeline's accuracy on single windows with the first's, over the people that both scored."""

    pipeline: str
    against: str
    n_people: int
    difference: float
    interval: tuple[float, float] | None
    p: float | None
    """This is Wilcoxon's two-sided signed-rank test with Holm's correction, or None with under six people."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """An evaluation holds every held-out prediction of one pipeline, and derives the scores from them."""

    pipeline: Pipeline
    split: str
    classes: tuple[str, ...]
    held_out: tuple[HeldOut, ...]
    notes: tuple[str, ...] = ()
    honest: "Evaluation | None" = None
    """Beside a shuffled split, this is the same evaluation with whole runs or people held out."""
    target: str | None = None
    """If one state was set against all others, sensitivity and the related rates refer to it."""

    @property
    def accuracy_1s(self) -> float:
        """Return the balanced accuracy on single windows, whatever their length, as a mean over people."""
        return self._accuracy(self._counts)

    @property
    def accuracy_10s(self) -> float:
        """Return the balanced accuracy of probabilities averaged over 10 s, as a mean over people."""
        return self._accuracy(self._counts_10s)

    @property
    def by_person(self) -> dict[str | None, float]:
        """Return each person's balanced accuracy on single windows."""
        return {
            each.person: metrics.balanced_accuracy(counts)
            for each, counts in zip(self.held_out, self._counts, strict=True)
        }

    def to_json(self) -> dict[str, Any]:
        """Return all scores as plain values. docs/research/models.md describes the keys."""
        everyone = HeldOut(None, *(np.concatenate(column) for column in list(zip(*self.held_out, strict=True))[1:]))
        people: list[dict[str, Any]] = [
            {
                "person": each.person,
                "accuracy_1s": metrics.balanced_accuracy(one),
                "accuracy_10s": metrics.balanced_accuracy(ten),
            }
            | self._scores(each)
            for each, one, ten in zip(self.held_out, self._counts, self._counts_10s, strict=True)
        ]
        return {
            "pipeline": self.pipeline.name,
            "split": self.split,
            "causal": self.pipeline.causal,
            "window_seconds": None if self.pipeline.whole else self.pipeline.window,
            "classes": list(self.classes),
            "chance": 1 / len(self.classes),
            "accuracy_1s": self.accuracy_1s,
            "accuracy_10s": self.accuracy_10s,
            "interval_1s": self._interval([person["accuracy_1s"] for person in people]),
            "interval_10s": self._interval([person["accuracy_10s"] for person in people]),
            "positive": None if self._positive is None else self.classes[self._positive],
            **self._scores(everyone),
            "calibration_error": metrics.calibration_error(everyone.labels, everyone.probabilities),
            "by_class": {name: self._detection(everyone, index) for index, name in enumerate(self.classes)},
            "people": people,
            "notes": list(self.notes),
            "honest": self.honest and self.honest.to_json(),
        }

    @cached_property
    def _counts(self) -> list[Array]:
        return [metrics.confusion(each.labels, each.probabilities) for each in self.held_out]

    @cached_property
    def _counts_10s(self) -> list[Array]:
        size = max(1, 1 + int((metrics.AVERAGING_SECONDS - self.pipeline.window) / self.pipeline.hop))
        return [metrics.confusion(*metrics.average_windows(*each[1:], size)) for each in self.held_out]

    @property
    def _positive(self) -> int | None:
        if len(self.classes) > 2:
            return None
        return self.classes.index(self.target) if self.target else engaged_classes(self.classes)[0]

    @staticmethod
    def _accuracy(counts: Sequence[Array]) -> float:
        # A mean over people who each show only some states would reward always naming the commonest.
        if all(each.sum(axis=1).all() for each in counts):
            return float(np.mean([metrics.balanced_accuracy(each) for each in counts]))
        return metrics.balanced_accuracy(np.sum(counts, axis=0))

    def _interval(self, accuracies: Sequence[float]) -> list[float] | None:
        """Return an interval over people, or over one person's blocks, since neighbouring windows are dependent."""
        if len(accuracies) > 1:
            found = interval(accuracies)
        else:
            own = self.held_out[0]
            blocks = (own.blocks == block for block in np.unique(own.blocks))
            scores = [
                metrics.balanced_accuracy(metrics.confusion(own.labels[rows], own.probabilities[rows]))
                for rows in blocks
            ]
            found = interval(np.array(scores) - np.mean(scores) + accuracies[0])
        return None if found is None else np.clip(found, 0, 1).tolist()

    def _scores(self, held: HeldOut) -> dict[str, Any]:
        """Return the rates for these windows. With more than two states, they are means over the states."""
        counts = metrics.confusion(held.labels, held.probabilities)
        chosen = np.unique(held.labels) if self._positive is None else [self._positive]
        detections = [self._detection(held, state) for state in chosen]
        return {key: float(np.mean([each[key] for each in detections])) for key in detections[0]} | {
            "kappa": metrics.kappa(counts),
            "confusion": counts.round(3).tolist(),
            "windows": len(held.labels),
            "unusable": int(np.isnan(held.probabilities[:, 0]).sum()),
        }

    @staticmethod
    def _detection(held: HeldOut, state: int) -> dict[str, float]:
        found = metrics.detection(metrics.confusion(held.labels, held.probabilities), state)
        return asdict(found) | {"auc": metrics.auc(held.labels == state, held.probabilities[:, state])}


def interval(values: Sequence[float] | Array) -> tuple[float, float] | None:
    """Return Student's 95 % interval of the mean, or None for under three values."""
    from scipy.special import stdtrit

    if len(values) < 3:
        return None
    half = stdtrit(len(values) - 1, 0.975) * np.std(values, ddof=1) / np.sqrt(len(values))
    return float(np.mean(values) - half), float(np.mean(values) + half)


def paired_tests(results: Sequence[Evaluation]) -> list[PairedTest]:
    """Test each result after the first against the first."""
    from scipy.stats import wilcoxon

    first, tests = results[0].by_person, []
    for other in results[1:]:
        gaps = np.round([score - first[person] for person, score in other.by_person.items() if person in first], 12)
        p = None if len(gaps) < 6 else float(wilcoxon(gaps).pvalue) if gaps.any() else 1.0
        mean = float(gaps.mean()) if len(gaps) else other.accuracy_1s - results[0].accuracy_1s
        tests.append(PairedTest(other.pipeline.name, results[0].pipeline.name, len(gaps), mean, interval(gaps), p))
    return _holm(tests)


def _holm(tests: list[PairedTest]) -> list[PairedTest]:
    ranked, floor = sorted((test.p, index) for index, test in enumerate(tests) if test.p is not None), 0.0
    for rank, (p, index) in enumerate(ranked):
        floor = max(floor, min(1.0, p * (len(ranked) - rank)))
        tests[index] = tests[index]._replace(p=floor)
    return tests
