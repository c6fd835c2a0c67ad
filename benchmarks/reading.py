"""This benchmark reads 6 and 60 minutes of simulated EEG. Time and memory should grow about tenfold.

`python -m benchmarks.reading 3` reads 3 and 30 minutes instead.
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

import bci
from tests.support import exports as x

Writer = Callable[[Path, np.ndarray], Path]


def _xdf(folder: Path, data: np.ndarray) -> Path:
    return x.xdf(folder / "a.xdf", x.xdf_stream(1, "EEG", 128, np.arange(data.shape[1]) / 128, data, x.EPOC))


# Channels, rate, and how to write them.
_FORMATS: dict[str, tuple[int, int, Writer]] = {
    "EDF": (14, 128, lambda folder, data: x.edf(folder / "a.edf", data, 128, x.EPOC)),
    "BrainVision": (14, 128, lambda folder, data: x.brainvision(folder / "a", data, 128, x.EPOC)),
    "FIF": (14, 128, lambda folder, data: x.fif(folder / "a_raw.fif", data, 128, x.EPOC)),
    "XDF": (14, 128, _xdf),
    "EmotivPRO": (14, 128, lambda folder, data: x.write(folder / "a.csv", x.emotivpro(data))),
    "OpenBCI": (8, 250, lambda folder, data: x.write(folder / "a.txt", x.openbci(data))),
    "Enobio": (8, 500, lambda folder, data: x.write(folder / "a.easy", x.enobio(data))),
    "OpenBCI SD card": (8, 250, lambda folder, data: x.write(folder / "a.txt", x.sd_card((data * 45).astype(int)))),
    "EEGLAB": (14, 128, lambda folder, data: x.eeglab(folder / "a.set", data, 128, x.EPOC, fdt=True)),
    "Mind Monitor": (4, 256, lambda folder, data: x.write(folder / "a.csv", x.mind_monitor(data))),
}


def _seconds(path: Path) -> float:
    start = time.process_time()
    bci.read(path)
    return time.process_time() - start


def _measure(name: str, minutes: int) -> tuple[float, float, float]:
    """Return the processor seconds (the best of two), the peak MB, and the MB of the samples themselves."""
    n_channels, sfreq, write = _FORMATS[name]
    with tempfile.TemporaryDirectory() as folder:
        path = write(Path(folder), x.noise(n_channels, minutes * 60 * sfreq))
        seconds = min(_seconds(path), _seconds(path))
        tracemalloc.start()
        size = bci.read(path).data.nbytes
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return seconds, peak / 1e6, size / 1e6


def main(minutes: int = 6) -> None:
    few, many = f"{minutes} min", f"{10 * minutes} min"
    print(f"| Simulated EEG | {few} | {many} | Ratio | Peak, {few} | Peak, {many} | Ratio | Samples, {many} |")
    print("|---|---|---|---|---|---|---|---|")
    for name, (n_channels, sfreq, _) in _FORMATS.items():
        (short, low, _), (long, high, size) = _measure(name, minutes), _measure(name, 10 * minutes)
        print(
            f"| {name}, {n_channels} × {sfreq} Hz | {short:.3f} s | {long:.2f} s | {long / short:.1f} "
            f"| {low:.0f} MB | {high:.0f} MB | {high / low:.1f} | {size:.0f} MB |",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
