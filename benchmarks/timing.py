"""Measures how far samples land from the time at which they were taken, on imitations of BrainFlow's boards."""

import numpy as np

from tests.support.bursts import BOARDS, DELAY, UNIX, ImitatedInlet

SECONDS, SEEDS, DRIFT, JITTER, LOST_PACKETS = 120, 5, 0.005, 0.008, 20


def main() -> None:
    print(f"Simulated links, with {1000 * JITTER:.0f} ms of jitter. Their fixed {1000 * DELAY:.0f} ms are left out.")
    print("| Board | Worst error by stamp | Worst error | Samples lost | Filled in |\n|---|---|---|---|---|")
    for name, board in BOARDS.items():
        by_stamp, by_count, lost, filled = [], [], 0, 0
        for seed in range(SEEDS):
            random = np.random.default_rng(seed)
            packets = random.integers(1000 // board.packet, (SECONDS - 5) * board.sfreq // board.packet, LOST_PACKETS)
            missing = np.unique(board.packet * packets[:, None] + np.arange(board.packet))
            inlet = ImitatedInlet(board, SECONDS, missing, random.uniform(-DRIFT, DRIFT), JITTER, seed=seed)
            by_stamp.append(np.abs(inlet.stamps - UNIX - DELAY - inlet.numbers / inlet.rate).max())
            by_count.append(np.nanmax(np.abs(inlet.receive()[1])))
            lost, filled = lost + len(missing), filled + inlet.n_filled
        print(f"| {name} | {1000 * max(by_stamp):.0f} ms | {1000 * max(by_count):.1f} ms | {lost} | {filled} |")


if __name__ == "__main__":
    main()
