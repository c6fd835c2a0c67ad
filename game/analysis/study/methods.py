"""This module gathers the facts of a report's methods paragraph, from the records and not from the protocol."""

from collections import Counter
from importlib.metadata import version
from itertools import chain
from typing import Any

from game.analysis.study.analysis import Analysis
from game.analysis.study.participants import BlockSettings
from game.session.difficulty import DECISION_SECONDS


def method_facts(analysis: Analysis) -> dict[str, Any]:
    """Return what assets/reports/study-conduct.html says of the people, conditions, headsets and models."""
    people = [person for person in analysis.people if person.steps]
    played: dict[str, dict[BlockSettings, None]] = {name: {} for name in analysis.conditions}
    for each in (each for person in people for each in person.played):
        played[each.condition][each] = None
    models = [person.model for person in people if person.model]
    headers = [header for person in people for header in person.headers]
    return {
        "people": len(people),
        "ages": Counter(sorted(person.person.age_group for person in people)),
        "versions": sorted({str(header.versions.barnstorm) for header in headers}),
        "scales": sorted({header.scale for header in headers}),
        "played": {name: list(each) for name, each in played.items() if each},
        "levels": {name: sorted({*chain(*(person.levels.get(name, ()) for person in people))}) for name in played},
        "calibrated": sum(person.optimal_level is not None for person in people),
        "orders": Counter(", then ".join(person.order) for person in people if person.order),
        "headsets": sorted({headset for person in people for headset in person.headsets}),
        "pipelines": sorted({str(model.pipeline) for model in models}),
        "models": len(models),
        "trusted": sum(model.trusted for model in models),
        "questionnaires": sorted({form.result.questionnaire for person in people for form in person.forms}),
        "decision_seconds": DECISION_SECONDS,
        "scipy": version("scipy"),
    }
