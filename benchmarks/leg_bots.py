"""Measures how often simulated pilots succeed in each kind of leg, at fixed levels and under the default controller."""

from collections import Counter

from bci import Observation, make_controller
from game.rules.base import TICK_RATE, BotTraits
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder
from game.rules.registry import BUILT_IN_GAMES, describe

LEGS = [name for name in BUILT_IN_GAMES if describe(name).practises]
SKILLS = (1, 4, 8, 12)
TRIALS = 400
ADAPTIVE = (("gentle", 1), ("standard", 2), ("standard", 4), ("standard", 8), ("standard", 12))
MINUTES, SETTLING_MINUTES = 15, 5


def success_at_level(name: str, skill: float, level: int) -> float:
    game, bot = make_game(load_ladder(name), level, seed=level), make_bot(name, BotTraits(skill), seed=level)
    counts: Counter[str] = Counter()
    while counts["success"] + counts["failure"] < TRIALS:
        for outcome in game.step(bot.act(game)):
            counts[outcome.kind] += 1
    return counts["success"] / TRIALS


def settled(name: str, ladder_name: str, skill: float) -> tuple[float, float]:
    """Return the success and the mean level after the first minutes of a session that starts at level 1."""
    ladder = load_ladder(name, ladder_name)
    game, bot = make_game(ladder, 1, seed=1), make_bot(name, BotTraits(skill), seed=1)
    controller, total, levels = make_controller("default", ladder.speeds, 1), Counter[str](), []
    for window in range(6 * MINUTES):
        counts = Counter(outcome.kind for _ in range(10 * TICK_RATE) for outcome in game.step(bot.act(game)))
        if window >= 6 * SETTLING_MINUTES:
            total.update(counts)
            levels.append(game.level)
        controller.update(Observation(game.level, 10, counts["success"], counts["failure"], counts["penalty"], ()))
        game.set_level(controller.level)
    return total["success"] / (total["success"] + total["failure"]), sum(levels) / len(levels)


def _table(title: str, columns: list[str], rows: dict[str, list[str]]) -> None:
    print(f"| {title} | {' | '.join(columns)} |\n|---{'|---' * len(columns)}|")
    for name, cells in rows.items():
        print(f"| `{name}` | {' | '.join(cells)} |")
    print(flush=True)


def main() -> None:
    own = {name: [f"{100 * success_at_level(name, skill, skill):.0f} %" for skill in SKILLS] for name in LEGS}
    _table("Success at the level of its skill", [f"Skill {skill}" for skill in SKILLS], own)
    results = {name: [settled(name, *case) for case in ADAPTIVE] for name in LEGS}
    cells = {name: [f"{100 * share:.0f} % at {level:.1f}" for share, level in row] for name, row in results.items()}
    _table("Settled success and level", [f"Skill {skill}, {ladder}" for ladder, skill in ADAPTIVE], cells)


if __name__ == "__main__":
    main()
