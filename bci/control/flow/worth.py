"""What each level is worth, given the beliefs about skill and taste. The unit is the chance of being in flow."""

import math

import numpy as np

from bci.control.flow.skill import STEP, Skill
from bci.control.flow.taste import TASTES, Taste

_BAND = math.log(1.2)  # in flow: this near the preferred speed, or at the nearest level
_OVERLOAD_COST = 0.35
_DISTANCE_COST = 0.5  # per squared log speed from the expected preference; it settles near ties
_LEAN = 0.07  # tastes are cut off at 60 % success, so their mean lies a little under the best guess


def _preferred_speeds(skill: Skill, taste: Taste) -> tuple[np.ndarray, np.ndarray]:
    """The belief about the preferred log speed, which is skill plus taste: a grid, and the chance of each point."""
    joint = taste.given_slope().T @ skill.belief
    steps = np.add.outer(np.arange(len(TASTES)), np.arange(len(skill.grid)))
    chances = np.bincount(steps.ravel(), joint.ravel())
    return skill.grid[0] + TASTES[0] + STEP * np.arange(len(chances)), chances


def worth(log_speeds: np.ndarray, skill: Skill, taste: Taste) -> np.ndarray:
    """Of each of the levels that may be played."""
    grid, chances = _preferred_speeds(skill, taste)
    borders = np.concatenate([[-np.inf], (log_speeds[:-1] + log_speeds[1:]) / 2, [np.inf]])
    bands = np.minimum(borders[:-1], log_speeds - _BAND), np.maximum(borders[1:], log_speeds + _BAND)
    too_fast, not_too_slow = np.interp(bands, grid + STEP / 2, np.cumsum(chances))
    distance = log_speeds - chances @ grid - _LEAN
    return not_too_slow - too_fast - _DISTANCE_COST * distance**2 - _OVERLOAD_COST * skill.overload(log_speeds)
