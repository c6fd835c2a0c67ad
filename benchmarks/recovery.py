"""Measures how soon the controllers back off after skill halves, and how soon they find a level without calibration.

It needs far more players than `barnstorm simulate` can afford, but only a few minutes of each.
"""

import numpy as np

from game.simulation.arms import DEFAULT, Arm, controller_for, recovery_seconds
from game.simulation.comparison import RECOVERY_SECONDS, Figure, resampling
from game.simulation.families import FAMILIES
from game.simulation.players import STRETCH, Player
from game.simulation.playing import play
from game.simulation.signals import SIGNALS

COHORTS = {"sparse": 300, "weibull": 60}
ARMS = (Arm("flow"), Arm(DEFAULT), Arm(DEFAULT, "peaked"), Arm(DEFAULT, "none", "honest"))
_CLIMB_MINUTES, _CLIMBERS = 5, 60


def _climb_seconds(player: Player, arm: Arm) -> float:
    """Return how long it takes from level 1 to come within 20 % of the 80 % speed, which is at most the session."""
    day = player.day(1, _CLIMB_MINUTES)
    levels = play(controller_for(player, arm, start=1), day, SIGNALS["none"]).levels
    near = day.demand[np.arange(len(levels)), levels - 1] >= -np.log(1.2)
    return float(STRETCH * np.argmax(np.append(near, True)))


def main() -> None:
    print(
        f"| Family | Controller | Recover within {RECOVERY_SECONDS} s, % | Climb from level 1, s |\n|---|---|---|---|"
    )
    for family, count in COHORTS.items():
        players = [Player(FAMILIES[family], 0, number) for number in range(count)]
        for arm in ARMS:
            recovered = 100.0 * (np.array([recovery_seconds(player, arm) for player in players]) <= RECOVERY_SECONDS)
            cells = [Figure.of(resampling(count, 0) @ recovered).words(0), ""]
            if arm == Arm(arm.controller):
                climbs = np.array([_climb_seconds(player, arm) for player in players[:_CLIMBERS]])
                cells[1] = Figure.of(resampling(_CLIMBERS, 0) @ climbs).words(0)
            print(f"| {family} ({count} players) | {arm.label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
