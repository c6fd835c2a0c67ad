"""This module gathers what the report on parallel groups says. assets/reports/trial.html words it."""

from collections.abc import Sequence
from importlib.metadata import version
from statistics import median
from typing import Any

from game.analysis.study.charts import mean_chart
from game.analysis.study.flow import flow
from game.analysis.study.regression import FEWEST_IN_ARM
from game.analysis.study.trial import ADHERENT, Trial, TrialOutcome
from game.analysis.study.trial_people import NOT_DUE, TrialParticipant
from game.analysis.wording import NOTHING, number, percent
from game.study.contrast import isolates_eeg


def trial_values(trial: Trial) -> dict[str, Any]:
    people, primary = trial.people, trial.primary
    by_arm = [_delivery(trial, arm) for arm in trial.arms]
    rows = dict.fromkeys(name for each in by_arm for name in each)
    return {
        "trial": trial,
        "secondary": [each for each in trial.secondary.values() if _is_worth_showing(each)],
        "flows": {arm: flow(trial, arm) for arm in trial.arms},
        "outstanding": sum(primary.missing(arm, primary.final).get(NOT_DUE, 0) for arm in trial.arms),
        "isolates_eeg": trial.named and isolates_eeg(trial.protocol, trial.named),
        "delivery": {name: [each.get(name, NOTHING) for each in by_arm] for name in rows},
        "mean_chart": mean_chart,
        "rules": {"adherent": ADHERENT, "in_arm": FEWEST_IN_ARM},
        "methods": {
            "versions": sorted({each for person in people for each in person.versions}),
            "scales": sorted({each for person in people for each in person.scales}),
            "statsmodels": version("statsmodels"),
        },
    }


def _is_worth_showing(outcome: TrialOutcome) -> bool:
    """Return False for the penalties of a game that has none."""
    return outcome.name != "hits" or any(any(each.outcomes["hits"].values()) for each in outcome.people)


def _delivery(trial: Trial, arm: str) -> dict[str, str]:
    """Return how much one arm played, and what the EEG did in it."""
    people, found = trial.by_arm[arm], {}
    found["People who played in the arm"] = f"{sum(each.began for each in people)} of {len(people)}"
    if homes := [each.home for each in people if each.home]:
        found[f"Days played at home, of {homes[0].planned}: median (range)"] = _spread([each.played for each in homes])
        found["Minutes at home: median (range)"] = _spread([each.minutes for each in homes])
    found["People with a trusted model"] = str(sum(bool(each.model and each.model.trusted) for each in people))
    if not trial.study.blind and trial.protocol.arms[arm].uses_eeg:
        found |= _steering(people)
    return found


def _steering(people: Sequence[TrialParticipant]) -> dict[str, str]:
    decisions = sum(each.steering.decisions for each in people)
    steered, changed = sum(each.steering.steered for each in people), sum(each.steering.changed for each in people)
    found = {
        f"Decisions that the EEG {verb}": f"{percent(n / decisions)} ({number(n)} of {number(decisions)})"
        for verb, n in (("steered", steered), ("changed", changed))
        if decisions
    }
    if verdicts := [each.engagement_check.verdict for each in people if each.engagement_check]:
        found["People whose EEG predicts"] = f"{verdicts.count('predicts')} of {len(verdicts)}"
        found["People with too little play to tell"] = str(verdicts.count("not_enough"))
    return found


def _spread(values: Sequence[float]) -> str:
    return f"{number(median(values))} ({number(min(values))} to {number(max(values))})"
