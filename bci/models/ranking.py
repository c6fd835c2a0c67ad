"""Ranking features by mRMR, and the accuracy of the best few (Mallapragada 2018)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bci.errors import BciError
from bci.models.evaluation import evaluate
from bci.models.examples import checked, gather
from bci.models.extraction import most_frontal
from bci.models.pipelines import Pipeline, resolve
from bci.models.progress import Progress, share
from bci.models.results import Evaluation
from bci.recording import Block


def rank_features(blocks: Sequence[Block], pipeline: str) -> list[tuple[str, int]]:
    """(channel, which of its features), best first. It uses every block, so it describes and does not score."""
    from bci.models.published import learner

    chosen = _rankable(pipeline)
    data = gather(checked(blocks), chosen)
    rows = data.examples[data.examples.usable & data.examples.scored]
    table, each = rows.features.reshape(len(rows.label), -1), rows.features.shape[-1]
    up_to_ranking = learner(replace(chosen, top=table.shape[1]))[:3]
    channels = [data.channels[most_frontal(data.channels)]] if chosen.one_channel else data.channels
    return [
        (channels[column // each], int(column % each)) for column in up_to_ranking.fit(table, rows.label)[-1].ranking_
    ]


def ranking_curve(
    blocks: Sequence[Block], pipeline: str, *, progress: Progress | None = None, **options: Any
) -> dict[int, Evaluation]:
    """`evaluate` with the top 10, 20, ... features, ranked anew inside each training fold."""
    chosen = _rankable(pipeline)
    total = gather(checked(blocks), chosen).examples.features[0].size
    sizes = [*range(10, total, 10), total]
    return {
        size: evaluate(blocks, replace(chosen, top=size), progress=share(progress, index, len(sizes)), **options)
        for index, size in enumerate(sizes)
    }


def _rankable(pipeline: str) -> Pipeline:
    if (chosen := resolve(pipeline)).covariances:
        raise BciError(f"{chosen.name} has no features a channel to rank. Use a pipeline such as mallapragada-svm.")
    return chosen
