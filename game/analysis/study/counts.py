"""This module gives the parts of a study's report that are counted or averaged, and not tested."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from game.analysis.study.analysis import Analysis
from game.analysis.study.participants import ParticipantData, WindowCounts
from game.analysis.study.trial_people import TrialParticipant
from game.store.studies.adverse_events import AdverseEvent, adverse_events
from game.store.studies.step_results import CalibrationResult, ModelTestResult, SearchResult, TrainingResult
from game.store.studies.study import Study
from game.study.outcomes import occasions
from game.study.results import FilledForm

_PROFILE_TITLES: dict[type, dict[str, str]] = {
    CalibrationResult: {"optimal": "Optimal level"},
    TrainingResult: {"accuracy": "Model, held out"},
    ModelTestResult: {"accuracy": "Model, second recording"},
    SearchResult: {"accuracy": "Search accuracy", "concentration": "Search, right less wrong"},
}


class GuessCounts(NamedTuple):
    """When this arm was played, the players or the operators `named` each arm so many times."""

    who: str
    arm: str
    named: Counter[str | None]


class ListedEvent(NamedTuple):
    """This adverse event happened to the person with this label, who in parallel groups has this arm."""

    label: str
    arm: str | None
    event: AdverseEvent


def listed_events(study: Study) -> list[ListedEvent]:
    """Return everyone's adverse events, also of those whom a damaged ledger keeps out of the analysis."""
    return [
        ListedEvent(person.label, study.arm_name(getattr(person.enrolment.allocated, "arm", None)), event)
        for person in study.people()
        for event in adverse_events(person)
    ]


def windows(analysis: Analysis) -> dict[str, WindowCounts]:
    """Return the windows of EEG in each condition, among the people who wore a headset."""
    found = {}
    for name in analysis.conditions:
        if parts := [person.windows[name] for person in analysis.people if person.headsets and name in person.windows]:
            seconds, recorded, rejected = map(sum, zip(*parts, strict=True))
            found[name] = WindowCounts(seconds, recorded, rejected)
    return found


def guesses(people: Sequence[ParticipantData | TrialParticipant]) -> list[GuessCounts]:
    found: dict[tuple[str, str], Counter[str | None]] = defaultdict(Counter)
    for arm, result in (guess for person in people for guess in person.guesses):
        found[result.who, arm or ""][result.guess] += 1
    return [GuessCounts(who, arm, named) for (who, arm), named in sorted(found.items())]


def deviations(people: Sequence[ParticipantData | TrialParticipant]) -> dict[str, list[str]]:
    """Return the people to whom each deviation happened."""
    found = defaultdict(list)
    for person in people:
        for words in dict.fromkeys(deviation.words for deviation in person.deviations):
            found[words].append(person.label)
    return found


def items(analysis: Analysis) -> dict[tuple[str, str], dict[str, dict[str, float]]]:
    """Return the mean answer by questionnaire and occasion, then by item and by condition."""
    found: dict[tuple[str, str], dict[str, dict[str, list[float]]]] = {}
    for form, occasion in _forms(analysis):
        for item, value in form.result.answers.items():
            if value is not None:
                by_item = found.setdefault((form.result.questionnaire, occasion), {})
                by_item.setdefault(item, {}).setdefault(form.condition, []).append(value)
    return {key: {item: _means(values) for item, values in each.items()} for key, each in found.items()}


def bands(analysis: Analysis) -> dict[tuple[str, str], Counter[str]]:
    """Return how many were in each band, by score and condition."""
    found: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for form, occasion in _forms(analysis):
        for score, band in form.result.bands.items():
            found[", ".join(filter(None, (form.result.questionnaire, score, occasion))), form.condition][band] += 1
    return {key: found[key] for key in sorted(found, key=lambda key: (key[0], analysis.conditions.index(key[1])))}


def profile(person: ParticipantData) -> dict[str, float]:
    """Return the results of a person's calibration, models and symbol searches, or of those that they brought."""
    found = defaultdict(list)
    for step in person.steps:
        for name, title in _PROFILE_TITLES.get(type(step.result), {}).items():
            if (value := getattr(step.result, name)) is not None:
                found[title].append(value)
    accuracy = person.model.accuracy if person.model else None
    brought = {"Optimal level": person.optimal_level, "Model, held out": accuracy}
    return _means(found) | {
        title: value for title, value in brought.items() if value is not None and title not in found
    }


def group_means(profiles: Iterable[Mapping[str, float]]) -> dict[str, float]:
    found = defaultdict(list)
    for each in profiles:
        for title, value in each.items():
            found[title].append(value)
    return _means(found)


def _forms(analysis: Analysis) -> list[tuple[FilledForm, str]]:
    """Return everyone's forms, each with its occasion if its arm asks it on more than one."""
    several = occasions(analysis.protocol)
    forms = (form for person in analysis.people for form in person.forms)
    return [(form, (form.occasion or "") if form.result.questionnaire in several else "") for form in forms]


def _means(values: Mapping[str, Sequence[float]]) -> dict[str, float]:
    return {name: fmean(each) for name, each in values.items()}
