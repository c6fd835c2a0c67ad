"""Drives a controller with a player who is simple enough to reason about."""

import math
from itertools import pairwise

import numpy as np

from bci.control import Observation


def logistic_player(skill, steepness=3.0):
    """Success by level: 80 % at `skill`."""
    return lambda level: 1 / (1 + math.exp(steepness * math.log(level / skill)) / 4)


def drive(controller, success, stretches, engagement=lambda level: (), trials=20):
    """The decisions over that many 10 s stretches. Successes are as expected, with no luck."""
    decisions, owed = [], 0.5
    for _ in range(stretches):
        level = controller.level
        successes, owed = divmod(owed + trials * success(level), 1)
        decisions.append(controller.update(Observation(level, 10, successes, trials - successes, 0, engagement(level))))
    return decisions


def levels(decisions):
    return [decision.level for decision in decisions]


def changes(decisions):
    return sum(before.level != after.level for before, after in pairwise(decisions))


def steady(value):
    """Ten estimates around `value`, whatever the level."""
    return lambda level: [value - 0.03, value + 0.03] * 5


def brain(preferred, kind, seed=0):
    """Return engagement that peaks at the preferred level, or for a task model rises to it and stays."""
    rng = np.random.default_rng(seed)

    def estimates(level):
        distance = math.log(level / preferred)
        height = max(0, 1 - 1.6 * (abs(distance) if kind == "flow" else max(0, -distance)))
        return 1 / (1 + np.exp(-rng.normal(3 * (height - 0.5) + rng.normal(0, 0.8), 1.3, 10)))

    return estimates
