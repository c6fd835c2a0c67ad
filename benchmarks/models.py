"""This benchmark scores every pipeline on every set of reference recordings, and then the default in detail."""

import argparse
from collections.abc import Sequence

from joblib import Memory

from bci.models import PIPELINES, evaluate
from benchmarks import model_targets as targets

_COLUMNS = {
    "sam40 arithmetic": (targets.ARITHMETIC, "run"),
    "the same, shuffled": (targets.ARITHMETIC, "shuffled"),
    "sam40 Stroop": (targets.STROOP, "run"),
    "sam40 four states": (targets.FOUR, "run"),
    "eegmat, people held out": (targets.EEGMAT, "person"),
    "muse-memory": (targets.MUSE, "run"),
}


def cell(pipeline: str, manifest: str, split: str, jobs: int) -> str:
    result = evaluate(targets.blocks_of(manifest), pipeline, split, jobs=jobs)
    alone = f"{100 * result.accuracy_1s:.0f}"
    return alone if result.pipeline.whole or split == "shuffled" else f"{alone} / {100 * result.accuracy_10s:.0f}"


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--variants", action="store_true", help="also the single indices, band sets and full grid (hours)"
    )
    parser.add_argument("--jobs", type=int, default=1, help="processes to work in")
    parser.add_argument("--resume", metavar="FOLDER", help="keep finished cells here, and use those that it holds")
    options = parser.parse_args(arguments)
    remembered = Memory(options.resume, verbose=0).cache(cell, ignore=["jobs"])
    print("Balanced accuracy in %, on one window / on 10 s. Runs are held out unless the column says otherwise.\n")
    print(f"| Pipeline | {' | '.join(_COLUMNS)} |\n|---|{'---|' * len(_COLUMNS)}")
    for name, pipeline in PIPELINES.items():
        if options.variants or not pipeline.variant:
            cells = (remembered(name, *column, options.jobs) for column in _COLUMNS.values())
            print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
    print()
    targets.main()


if __name__ == "__main__":
    import sys

    main(sys.argv[1:])
