"""The gate that a model must pass before it may steer a game."""

from dataclasses import dataclass

THRESHOLD = 0.72
"""On the people that it was chosen on, 75 % passed half of real contrasts; this passes 80 %, and 4 % of false ones."""
FEWEST_GROUPS = 3
FEWEST_WINDOWS = 30


@dataclass(frozen=True)
class Check:
    """How a model did on EEG that was kept from its training."""

    accuracy: float | None
    held_out: str
    """What was held out: `run` or `person`."""
    enough: bool
    """Whether every state was seen in three runs or people, and in all there were enough windows to rule out luck."""


def judge(check: Check, causal: bool) -> tuple[bool, str]:
    """Whether the model is trusted, and why in plain words."""
    groups = "people" if check.held_out == "person" else "runs"
    if check.accuracy is None:
        return False, f"Not validated: checking needs each state in two {groups} or more. It will not steer the game."
    percent = int(100 * check.accuracy + 1e-9)  # rounded down, lest 71.6 read as the threshold
    score = f"it was right {percent} % of the time on {groups} that it had not seen"
    if not causal:
        return False, f"For offline use: {score}, but it needs whole recordings, so it cannot steer the game."
    if check.accuracy < THRESHOLD - 1e-9:
        return False, f"Not trusted: {score}, and steering the game needs {100 * THRESHOLD:.0f} %."
    if not check.enough:
        needs = f"each state in {FEWEST_GROUPS} {groups} or more, and {FEWEST_WINDOWS} usable windows"
        return False, f"Not trusted yet: {score}, but steering the game needs {needs}."
    return True, f"Trusted: {score}."
