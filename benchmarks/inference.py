"""This benchmark times one window and a training of the default model, on simulated EEG of 14 channels."""

import time
from collections.abc import Callable

import numpy as np

import bci
from tests.support.artefacts import with_eye_movement
from tests.support.eeg import EPOC, session, simulated
from tests.support.plain_model import PlainModel

_WINDOWS, _ROUNDS, _SFREQ = 60, 5, 128


def _seconds(work: Callable[[], object]) -> float:
    """Return the processor time, which a busy neighbour disturbs less than the clock."""
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    blocks = session(runs=4, seconds=30, channels=EPOC, effect=0.15)
    blocks = with_eye_movement(blocks, np.random.default_rng(0), ["sideways", "vertical"], 25, ["high"])
    training = min(_seconds(lambda: bci.train(blocks)) for _ in range(3))
    model = bci.train(blocks)
    stream, plain = model.stream(EPOC, _SFREQ), PlainModel(model)
    windows = np.split(simulated("high", _WINDOWS, channels=EPOC, seed=99, effect=0.15).data, _WINDOWS, axis=1)
    gap = max(abs(stream.push(window)[0].engagement - plain.engagement(window)) for window in windows)
    pairs = [
        (_seconds(lambda: list(map(stream.push, windows))), _seconds(lambda: list(map(plain.engagement, windows))))
        for _ in range(_ROUNDS)
    ]
    ours, theirs = 1000 * np.min(pairs, axis=0) / _WINDOWS
    print("| Measure | Found |\n|---|---|")
    print(f"| One window through filters, quality and model | {ours:.2f} ms |")
    print(f"| The same through pyRiemann and scikit-learn | {theirs:.2f} ms |")
    print(f"| Ratio | {theirs / ours:.1f} |")
    print(f"| Largest difference in engagement | {gap:.0e} |")
    print(f"| Training and checking on 4 min in 4 runs | {training:.2f} s |")


if __name__ == "__main__":
    main()
