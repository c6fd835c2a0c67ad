"""These functions rank features by mRMR, and score the best few (Mallapragada 2018)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bci.errors import BciError
from bci.models.evaluation import evaluate
from bci.models.examples import build_dataset, validate_blocks
from bci.models.extraction import most_frontal
from bci.models.folds import Progress, partial_progress
from bci.models.pipelines import Pipeline, resolve, with_sensors
from bci.models.results import Evaluation
from bci.recording import Block


def rank_features(blocks: Sequence[Block], pipeline: str, sensors: str = "all") -> list[tuple[str, int]]:
    """Return (channel, index of its feature), best first. The ranking uses every block, so it is not a score."""
    from bci.models.published import learner

    chosen = _rankable(pipeline, sensors)
    data = build_dataset(validate_blocks(blocks), chosen)
    rows = data.examples[data.examples.usable & data.examples.scored]
    table, each = rows.features.reshape(len(rows.label), -1), rows.features.shape[-1]
    up_to_ranking = learner(replace(chosen, top=table.shape[1]))[:3]
    channels = (
        [data.examples.montage.channels[most_frontal(data.examples.montage.channels)]]
        if chosen.one_channel
        else data.examples.montage.channels
    )
    return [
        (channels[column // each], int(column % each)) for column in up_to_ranking.fit(table, rows.label)[-1].ranking_
    ]


def ranking_curve(
    blocks: Sequence[Block], pipeline: str, *, progress: Progress | None = None, **options: Any
) -> dict[int, Evaluation]:
    """Evaluate the top 10, 20, ... features, ranked anew inside each training fold."""
    chosen = _rankable(pipeline, options.get("sensors", "all"))
    total = build_dataset(validate_blocks(blocks), chosen).examples.features[0].size
    sizes = [*range(10, total, 10), total]
    return {
        size: evaluate(
            blocks, replace(chosen, top=size), progress=partial_progress(progress, index, len(sizes)), **options
        )
        for index, size in enumerate(sizes)
    }


def _rankable(pipeline: str, sensors: str) -> Pipeline:
    if (chosen := resolve(pipeline)).covariances or not chosen.learner:
        raise BciError(f"{chosen.name} has no features per channel to rank. Use a pipeline such as mallapragada-svm.")
    return with_sensors(chosen, sensors)
