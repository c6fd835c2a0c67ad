"""How the bots of Grab-Drag-Drop and Cargo Hold fare at each level, and what a calibration makes of them."""

from collections import Counter

import numpy as np

from bci.control import performance_index
from game.rules.base import TICK_RATE, BotTraits
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder
from game.session.plans.calibration import LEVEL_SECONDS

GAMES = ("grab", "blocks")
TRIALS, CALIBRATIONS = 600, 30
FIXED_SKILL = 6


def play(name: str, skill: float, level: int, seed: int, seconds: float | None = None) -> tuple[int, int, int]:
    """TC, TM and OH after `seconds`, or else after TRIALS trials."""
    game, bot = make_game(load_ladder(name), level, seed), make_bot(name, BotTraits(skill), seed + 1)
    counts: Counter[str] = Counter()
    ticks = 0
    while ticks < seconds * TICK_RATE if seconds else counts["success"] + counts["failure"] < TRIALS:
        ticks += 1
        for outcome in game.step(bot.act(game)):
            counts[outcome.kind] += 1
    return counts["success"], counts["failure"], counts["penalty"]


def calibrate(name: str, skill: float, seed: int) -> tuple[int, float]:
    """The optimal level and the fitted 80 % level."""
    rows = [(level, *play(name, skill, level, 100 * seed + 2 * level, LEVEL_SECONDS)) for level in range(1, 11)]
    index = performance_index(rows)
    return index.optimal, index.level_80 or np.nan


def main() -> None:
    levels = (1, 2, 4, 6, 8, 10, 12, 14, 17, 20)
    print(f"| Success, % at level | {' | '.join(map(str, levels))} |\n|{'---|' * (len(levels) + 1)}")
    for name in GAMES:
        top = len(load_ladder(name).levels)
        for skill in (FIXED_SKILL, None):
            cells = [f"{100 * play(name, skill or n, n, n)[0] / TRIALS:.0f}" if n <= top else "" for n in levels]
            print(f"| {name}, skill {skill or '= level'} | {' | '.join(cells)} |", flush=True)
    print("\n| Calibration, median (quartiles) | Optimal level | Fitted 80 % level |\n|---|---|---|")
    for name in GAMES:
        for skill in (3, 5, 8):
            found = np.nanpercentile(
                [calibrate(name, skill, seed) for seed in range(CALIBRATIONS)], (50, 25, 75), axis=0
            )
            cells = ["{:.1f} ({:.1f} to {:.1f})".format(*column) for column in found.T]
            print(f"| {name}, skill {skill} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
