"""A model must pass this gate before it may steer a game."""

from dataclasses import dataclass

THRESHOLD = 0.72
"""On the people that it was chosen on, 75 % passed half of real contrasts; this passes 80 %, and 4 % of false ones."""
MIN_GROUPS = 3
MIN_WINDOWS = 30


@dataclass(frozen=True)
class Validation:
    """This records how a model did on EEG that was kept from its training."""

    accuracy: float | None
    held_out: str
    """This is `run` or `person`."""
    enough: bool
    """This is True if every state was seen in three runs or people, with enough windows to rule out luck."""


def judge(validation: Validation, causal: bool) -> tuple[bool, str]:
    """Return whether the model is trusted, and why in plain words."""
    groups = "people" if validation.held_out == "person" else "runs"
    if validation.accuracy is None:
        return False, f"Not validated: checking needs each state in two {groups} or more. It will not steer the game."
    percent = int(100 * validation.accuracy + 1e-9)  # rounded down, lest 71.6 read as the threshold
    score = f"it was right {percent} % of the time on {groups} that it had not seen"
    if not causal:
        return False, f"For offline use: {score}, but it needs whole recordings, so it cannot steer the game."
    if validation.accuracy < THRESHOLD - 1e-9:
        return False, f"Not trusted: {score}, and steering the game needs {100 * THRESHOLD:.0f} %."
    if not validation.enough:
        needs = f"each state in {MIN_GROUPS} {groups} or more, and {MIN_WINDOWS} usable windows"
        return False, f"Not trusted yet: {score}, but steering the game needs {needs}."
    return True, f"Trusted: {score}."
