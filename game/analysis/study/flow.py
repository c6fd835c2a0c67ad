"""This module counts the people of one arm at each stage of a CONSORT flow diagram."""

from collections import Counter
from typing import NamedTuple

from game.analysis.study.trial import Trial


class Stage(NamedTuple):
    """So many people reached a stage, and the arm's others did not, for these reasons."""

    title: str
    people: int
    others: dict[str, int]


def flow(trial: Trial, arm: str) -> list[Stage]:
    """Return the stages after allocation. Each accounts for everyone in the arm."""
    people, outcome = trial.by_arm[arm], trial.primary
    began = sum(each.began for each in people)
    stages = [Stage("Played in the arm", began, {"did not play": len(people) - began} if began < len(people) else {})]
    for time in outcome.follow_ups:
        missing = outcome.missing(arm, time)
        stages.append(Stage(f"Assessed at {outcome.times[time]}", len(people) - sum(missing.values()), missing))
    excluded = Counter(
        f"no value at {outcome.times[outcome.final]}" if outcome.value(each, outcome.final) is None else "no baseline"
        for each in people
        if not outcome.is_analysed(each)
    )
    return [*stages, Stage("Analysed", len(people) - excluded.total(), dict(excluded))]
