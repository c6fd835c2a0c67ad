"""What is only counted: rejected windows, guesses, deviations, answers and the settings that were really used."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from itertools import chain
from statistics import fmean
from typing import Any, NamedTuple

from game.analysis.study.analysis import Analysis
from game.analysis.study.participants import Participant, Played, Windows
from game.session.difficulty import DECISION_SECONDS


class Guesses(NamedTuple):
    who: str
    arm: str
    named: Counter[str | None]


def windows(analysis: Analysis) -> dict[str, Windows]:
    """By condition, among the people who wore a headset."""
    found = {}
    for name in analysis.conditions:
        if parts := [person.windows[name] for person in analysis.people if person.headsets and name in person.windows]:
            seconds, recorded, rejected = map(sum, zip(*parts, strict=True))
            found[name] = Windows(seconds, recorded, rejected)
    return found


def guesses(people: Sequence[Participant]) -> list[Guesses]:
    found: dict[tuple[str, str], Counter[str | None]] = defaultdict(Counter)
    for guess in (guess for person in people for guess in person.guesses):
        found[guess.who, guess.arm or ""][guess.guess] += 1
    return [Guesses(who, arm, named) for (who, arm), named in sorted(found.items())]


def deviations(people: Sequence[Participant]) -> dict[str, list[str]]:
    """The people to whom each one happened."""
    found = defaultdict(list)
    for person in people:
        for words in dict.fromkeys(deviation.words for deviation in person.deviations):
            found[words].append(person.label)
    return found


def items(analysis: Analysis) -> dict[str, dict[str, dict[str, float]]]:
    """The mean answer, by questionnaire, item and condition."""
    found: dict[str, dict[str, dict[str, list[float]]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for answers in (answers for person in analysis.people for answers in person.answers):
        for item, value in answers.answers.items():
            if value is not None:
                found[answers.questionnaire][item][answers.condition].append(value)
    return {form: {item: _means(values) for item, values in each.items()} for form, each in found.items()}


def bands(analysis: Analysis) -> dict[tuple[str, str], Counter[str]]:
    """How many were in each band, by score and condition."""
    found: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for answers in (answers for person in analysis.people for answers in person.answers):
        for score, band in answers.bands.items():
            found[f"{answers.questionnaire}, {score}", answers.condition][band] += 1
    return {key: found[key] for key in sorted(found, key=lambda key: (key[0], analysis.conditions.index(key[1])))}


def profile(person: Participant) -> dict[str, float]:
    """The results of their calibration, models and symbol searches."""
    found = defaultdict(list)
    names = {
        "calibration": {"optimal": "Optimal level"},
        "train": {"accuracy": "Model, held out"},
        "test": {"accuracy": "Model, second recording"},
        "search": {"accuracy": "Search accuracy", "concentration": "Search, right less wrong"},
    }
    for step in person.steps:
        for name, title in names.get(step.kind, {}).items():
            if step.result.get(name) is not None:
                found[title].append(step.result[name])
    return _means(found)


def group_means(profiles: Iterable[Mapping[str, float]]) -> dict[str, float]:
    found = defaultdict(list)
    for each in profiles:
        for title, value in each.items():
            found[title].append(value)
    return _means(found)


def methods(analysis: Analysis) -> dict[str, Any]:
    """From the sessions' own records, not from what the protocol asked for."""
    people = [person for person in analysis.people if person.steps]
    played: dict[str, dict[Played, None]] = {name: {} for name in analysis.conditions}
    for each in (each for person in people for each in person.played):
        played[each.condition][each] = None
    trained = [model for person in people for model in person.models if model["kind"] == "train" and model["id"]]
    headers = [header for person in people for header in person.headers]
    return {
        "people": len(people),
        "ages": Counter(sorted(person.person.age_group for person in people)),
        "versions": sorted({str(header.versions.barnstorm) for header in headers}),
        "scales": sorted({header.scale for header in headers}),
        "played": {name: list(each) for name, each in played.items() if each},
        "levels": {name: sorted({*chain(*(person.levels.get(name, ()) for person in people))}) for name in played},
        "calibrated": sum(any(step.kind == "calibration" for step in person.steps) for person in people),
        "orders": Counter(", then ".join(person.order) for person in people if person.order),
        "headsets": sorted({headset for person in people for headset in person.headsets}),
        "pipelines": sorted({str(model.get("pipeline")) for model in trained}),
        "models": len(trained),
        "trusted": sum(model["trusted"] for model in trained),
        "questionnaires": sorted({answers.questionnaire for person in people for answers in person.answers}),
        "decision_seconds": DECISION_SECONDS,
        "scipy": version("scipy"),
    }


def _means(values: Mapping[str, Sequence[float]]) -> dict[str, float]:
    return {name: fmean(each) for name, each in values.items()}
