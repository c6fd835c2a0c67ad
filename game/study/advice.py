"""This module warns of what would let a valid protocol miss its own question."""

from collections.abc import Iterator, Sequence

from game.study import schema
from game.study.contrast import isolates_eeg
from game.study.ordering import sample_steps
from game.study.outcomes import has_baseline, score_outcomes

SHORTEST_ARM_MINUTES = 15
"""docs/figures/studies.md gives what simulated EEG gains in shorter arms."""


def arm_minutes(protocol: schema.Protocol) -> float:
    """Return how long a person plays in one arm, at visits and at home."""
    games = [step.spec for step in sample_steps(protocol) if step.period == 1 and isinstance(step.spec, schema.Game)]
    at_home = home.weeks * home.days_per_week * home.minutes if (home := protocol.home) else 0
    return sum(game.seconds for game in games if game.mode == "arm") / 60 + at_home


def design_warnings(protocol: schema.Protocol, primary: str | None, contrast: Sequence[str] | None) -> Iterator[str]:
    """Yield a sentence on each weakness of a study with this primary outcome and contrast, and its remedy."""
    uses_eeg = any(arm.mode == "adaptive" for arm in protocol.arms.values())
    if uses_eeg and (minutes := arm_minutes(protocol)) < SHORTEST_ARM_MINUTES:
        yield (
            f"An arm is too short for the EEG to show: it has {minutes:.3g} min of play. In simulation, what the EEG "
            f"gains grows for about {SHORTEST_ARM_MINUTES} minutes. Give each arm that long, or longer."
        )
    if uses_eeg and contrast and not isolates_eeg(protocol, contrast):
        yield (
            f"The primary contrast, {' against '.join(contrast)}, cannot show whether the EEG helps. For that, "
            'compare the adaptive arm with one of mode "sham" or "performance" that has the same controller.'
        )
    score = score_outcomes(protocol).get(primary or "")
    if contrast and score and (score.questionnaire, score.score) == ("ratings", "total"):
        yield (
            "ratings.total counts challenge and stirred feelings, so it rises with overload. "
            "Ask the questionnaire experience, and make experience.score the primary outcome."
        )
    if protocol.parallel and primary and not has_baseline(protocol, primary):
        yield (
            f"{primary} has no baseline, so the analysis cannot adjust for one and needs more people. "
            "Measure it at the first visit too, before any play in the arms."
        )
