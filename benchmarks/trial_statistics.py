"""This benchmark analyses trials of simulated outcomes, and counts how often their primary contrast is significant."""

import sys
from collections.abc import Callable, Sequence

import numpy as np

from game.analysis.study import inference, regression
from game.analysis.study.power import Assumptions, to_enrol

TRIALS = 200
ARMS = ("adaptive", "sham", "fixed")
EFFECT, CORRELATION, DROPOUT = 0.8, 0.6, 0.2
Model = Callable[[Sequence[regression.Case]], regression.Fit | str]
MODELS: dict[str, Model] = {
    "ANCOVA": lambda cases: regression.ancova(cases, 1, 3),
    "Mixed model": lambda cases: regression.mixed_model(cases, 1, [2, 3]),
}


def simulated_cases(random: np.random.Generator, per_arm: int, effect: float) -> list[regression.Case]:
    """Return a trial at two sites that differ by one SD. Those with a low baseline are likelier to leave."""
    cases = []
    for index in range(per_arm * len(ARMS)):
        arm, site = ARMS[index % len(ARMS)], index // len(ARMS) % 2
        own = CORRELATION**0.5 * random.normal() + (1 - CORRELATION) ** 0.5 * random.normal(size=3)
        values = own + site + np.array([0, 0.5, 1]) * (0.3 + effect * (arm == "adaptive"))
        visits = random.integers(1, 3) if random.random() < DROPOUT * (1.5 if own[0] < 0 else 0.5) else 3
        cases.append(regression.Case(arm, {"site": str(site)}, dict(enumerate(values[:visits], 1))))
    return cases


def parallel_rejections(model: Model, effect: float, trials: int = TRIALS) -> float:
    """Return the share of significant trials, each of the size that gives `EFFECT` a power of 80 %."""
    random, per_arm = np.random.default_rng(0), to_enrol(Assumptions(True, EFFECT, CORRELATION).needed(0.8), DROPOUT)
    fits = (model(simulated_cases(random, per_arm, effect)) for _ in range(trials))
    found = (fit if isinstance(fit, str) else fit.difference("adaptive", "sham", 3) for fit in fits)
    return sum(not isinstance(each, str) and each.test.p < inference.ALPHA for each in found) / trials


def crossover_rejections(effect: float, trials: int = TRIALS) -> float:
    random, people = np.random.default_rng(0), Assumptions(False, EFFECT, CORRELATION).needed(0.8)
    found = (inference.paired([*random.normal(effect, (2 - 2 * CORRELATION) ** 0.5, people)]) for _ in range(trials))
    return sum(not isinstance(each, str) and each.test.p < inference.ALPHA for each in found) / trials


def main() -> None:
    """Print the table. An argument gives another number of trials."""
    trials = int(sys.argv[1]) if sys.argv[1:] else TRIALS
    print("| Analysis | Significant, no effect | Significant, planned effect | Planned power |\n|---|---|---|---|")
    for name, model in MODELS.items():
        planned = (plan := Assumptions(True, EFFECT, CORRELATION)).power(plan.needed(0.8))
        shares = parallel_rejections(model, 0, trials), parallel_rejections(model, EFFECT, trials), planned
        print(f"| {name} | {' | '.join(f'{100 * each:.1f} %' for each in shares)} |", flush=True)
    planned = (plan := Assumptions(False, EFFECT, CORRELATION)).power(plan.needed(0.8))
    shares = crossover_rejections(0, trials), crossover_rejections(EFFECT, trials), planned
    print(f"| Crossover | {' | '.join(f'{100 * each:.1f} %' for each in shares)} |")


if __name__ == "__main__":
    main()
