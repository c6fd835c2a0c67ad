"""This measures how often ability is misjudged, on simulated players whose curves are not the estimator's own."""

import argparse
import math
from collections import Counter
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from game.analysis.ability.change import Direction, Series, judge, judge_game, present_ability
from game.analysis.ability.estimate import AbilityHistory, Trials

LEVELS = 14
FORM = 0.1
Curve = Callable[[float], float]
"""A curve gives the probability of success from the ratio of the speed to the player's ability."""


class Play(NamedTuple):
    """This says how much is played: trials per 10 s at a level, the minutes of a leg, and the kinds of leg."""

    rate: Callable[[int], float]
    minutes: float
    kinds: int = 1


PLAYS = {
    "Plane, 10 min": Play(lambda level: 2.5 * level, 10),
    "9 trials per minute, 10 min": Play(lambda level: 1.5, 10),
    "Mixed: 4 of 5 kinds, 2.5 min each": Play(lambda level: 2 + 0.5 * level, 2.5, kinds=5),
}


def draw_curve(random: np.random.Generator) -> Curve:
    """Return a Weibull or a cumulative normal curve, with a random slope, lapse rate and floor."""
    lapse, floor, slope = random.uniform(0, 0.05), random.uniform(0, 0.3), np.exp(random.uniform(0.5, 1.7))
    share = (0.8 - floor) / (1 - lapse - floor)
    if random.random() < 0.5:
        return lambda ratio: floor + (1 - lapse - floor) * share ** (ratio**slope)
    normal = NormalDist()
    offset = normal.inv_cdf(share)
    return lambda ratio: floor + (1 - lapse - floor) * normal.cdf(offset - 0.6 * slope * math.log(ratio))


def session(
    random: np.random.Generator, play: Play, success: list[float], level: int, highest: int, fixed: bool
) -> tuple[list[Trials], int]:
    """Play under a staircase that judges every 30 s, and return the trials and the last level."""
    successes, failures = Counter[int](), Counter[int]()
    for _ in range(round(2 * play.minutes)):
        count = max(1, random.poisson(3 * play.rate(level)))
        right = random.binomial(count, success[level - 1])
        successes[level] += right
        failures[level] += count - right
        if not fixed:
            level = min(highest, max(1, level + int(right > 0.88 * count) - int(right < 0.68 * count)))
    return [Trials(each, successes[each], failures[each]) for each in successes], level


def course(
    random: np.random.Generator,
    play: Play,
    skills: list[float],
    highest: Callable[[int], int] = lambda number: LEVELS,
    fixed: Callable[[int], bool] = lambda number: False,
    judged_from: int = 4,
) -> Iterator[tuple[set[Direction], tuple[bool, bool]]]:
    """Yield, after each session, every direction that is reported, and whether two intervals cover the truth.

    The first is the session's own. The second is the one that a therapist is shown, of the usual ability.
    """
    curves = [draw_curve(random) for _ in range(play.kinds)]
    levels = [max(1, round(skills[0]))] * play.kinds
    played: list[list[list[Trials]]] = [[] for _ in curves]
    numbers: list[list[int]] = [[] for _ in curves]
    for number, skill in enumerate(skills):
        ability = skill * np.exp(random.normal(0, FORM))
        for kind in random.permutation(play.kinds)[:4]:
            success = [curves[kind](level / ability) for level in range(1, LEVELS + 1)]
            start = min(levels[kind], highest(number))
            trials, levels[kind] = session(random, play, success, start, highest(number), fixed(number))
            played[kind].append(trials)
            numbers[kind].append(number)
        if number >= judged_from:
            histories = [AbilityHistory(each, 1, LEVELS) for each in played]
            verdicts = [judge_game(each, among=play.kinds) for each in histories]
            if play.kinds > 1:
                verdicts.append(judge([Series(*each) for each in zip(histories, numbers, strict=True)]))
            last, shown = histories[kind].of_session(-1), present_ability(histories[kind])
            covers = last.low <= ability <= last.high, shown.low <= skill <= shown.high
            yield {verdict.headline.direction for verdict in verdicts}, covers


def rates(play: Play, players: int, seed: int) -> dict[str, float]:
    """Return each measure as a percentage."""
    random, found, covered = np.random.default_rng(seed), Counter[str](), []

    def ever(direction: Direction, *arguments: object, **options: object) -> bool:
        directions, covers = zip(*course(random, play, *arguments, **options), strict=True)
        covered.extend(covers)
        return any(direction in each for each in directions)

    for _ in range(players):
        skill = random.uniform(3, 9)
        steady = list(course(random, play, [skill] * 24))
        covered.extend(covers for _, covers in steady)
        found["Steady, ever said to fall"] += any(Direction.FELL in each for each, _ in steady)
        found["Steady, ever said to fall or rise"] += any(each & {Direction.FELL, Direction.ROSE} for each, _ in steady)
        sudden = [skill] * 12 + [skill * 2 / 3] * 3
        found["A fall by a third, found within three sessions"] += ever(Direction.FELL, sudden, judged_from=12)
        slide = list(np.linspace(skill, skill / 2, 24))
        found["A slide to half over 24 sessions, found"] += ever(Direction.FELL, slide, judged_from=16)
        limit = max(1, round(skill * 3 / 7))
        limited = {"highest": lambda number, limit=limit: limit if number < 12 else LEVELS, "judged_from": 12}
        lifted = list(course(random, play, [skill] * 20, **limited))
        covered.extend(covers for _, covers in lifted)
        for direction, word in ((Direction.ROSE, "rise"), (Direction.FELL, "fall")):
            found[f"A low limit is lifted, ever said to {word}"] += any(direction in each for each, _ in lifted)
        held = {**limited, "fixed": lambda number: number < 12}
        found["Low fixed play turns adaptive, ever said to rise"] += ever(Direction.ROSE, [skill] * 20, **held)
    shares = {name: 100 * count / players for name, count in found.items()}
    intervals = ("A session's 95 % interval covers that day's ability", "The interval shown covers the usual ability")
    return shares | dict(zip(intervals, 100 * np.mean(covered, axis=0), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--players", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    columns = {name: rates(play, arguments.players, arguments.seed) for name, play in PLAYS.items()}
    print(f"| Simulated players, % | {' | '.join(columns)} |\n|---|{'---|' * len(columns)}")
    for measure in next(iter(columns.values())):
        print(f"| {measure} | {' | '.join(f'{column[measure]:.0f}' for column in columns.values())} |")


if __name__ == "__main__":
    main()
