"""This benchmark measures what simulated EEG gains over the same controller without it, by the length of an arm."""

import numpy as np

from game.simulation.arms import DEFAULT, Arm, controller_for
from game.simulation.comparison import Figure, resampling
from game.simulation.families import FAMILIES, HELD_OUT
from game.simulation.players import STRETCH, Player
from game.simulation.playing import play
from game.simulation.signals import SIGNALS

PLAYERS = 90
MINUTES = (5, 10, 15, 20)


def _in_flow(player: Player, arm: Arm) -> list[float]:
    """Return the per cent of the time in flow within each of the first `MINUTES` of one session."""
    path = play(controller_for(player, arm), player.day(1, max(MINUTES)), SIGNALS[arm.signal], arm.answers)
    return [100 * path.in_flow[: round(60 * minutes / STRETCH)].mean() for minutes in MINUTES]


def main() -> None:
    cohort = [Player(FAMILIES[HELD_OUT[index % len(HELD_OUT)]], 0, index // len(HELD_OUT)) for index in range(PLAYERS)]
    weights = resampling(PLAYERS, 0)
    print(f"| Points of time in flow gained by | {' | '.join(f'{each} min' for each in MINUTES)} |")
    print("|---" * (1 + len(MINUTES)) + "|")
    for answers in ("none", "honest"):
        without = np.array([_in_flow(player, Arm(DEFAULT, "none", answers)) for player in cohort])
        for signal in ("peaked", "flat"):
            arm = Arm(DEFAULT, signal, answers)
            gains = weights @ (np.array([_in_flow(player, arm) for player in cohort]) - without)
            print(f"| {arm.label} | {' | '.join(Figure.of(each).words() for each in gains.T)} |", flush=True)


if __name__ == "__main__":
    main()
