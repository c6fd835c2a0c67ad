"""How the simulated pilot compares with the published player, and how fast a flight runs without a window."""

import time

from game.rules.base import TICK_RATE, BotTraits
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder

PUBLISHED = (100, 90, 88, 77, 69, 67, 56, 48, 48, 45)
"""Per cent of rings collected at levels 1 to 10 by the player in Table 2 of Ahmed et al. (2025)."""
RINGS = 1000


def fly(skill: float, level: int) -> tuple[float, int]:
    """Per cent of rings collected, and the ticks that they took."""
    game, bot = make_game(load_ladder("plane"), level, seed=level), make_bot("plane", BotTraits(skill), seed=level)
    collected: list[bool] = []
    ticks = 0
    while len(collected) < RINGS:
        ticks += 1
        collected += [outcome.kind == "success" for outcome in game.step(bot.act(game)) if outcome.kind != "penalty"]
    return 100 * sum(collected) / RINGS, ticks


def main() -> None:
    print("| Level | Published player, % | Bot of skill 4, % | Bot of skill = level, % |\n|---|---|---|---|")
    start, ticks = time.process_time(), 0
    for level in range(1, 15):
        (fixed, some), (matched, more) = fly(4, level), fly(level, level)
        ticks += some + more
        published = PUBLISHED[level - 1] if level <= len(PUBLISHED) else ""
        print(f"| {level} | {published} | {fixed:.0f} | {matched:.0f} |", flush=True)
    print(f"\nRules and bot ran {ticks / TICK_RATE / (time.process_time() - start):.0f} times faster than real time.")


if __name__ == "__main__":
    main()
