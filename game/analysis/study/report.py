"""This module gathers what the report on a study says. study.html and trial.html in assets/reports word it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from bci.translatable import Translatable
from game.analysis.engagement_check import SIGNIFICANCE
from game.analysis.extras import MODELS, require_study_extra
from game.analysis.pages import Progress, check_destination, write_page
from game.analysis.study import band_power, counts, inference
from game.analysis.study.analysis import DELIVERED, Analysis
from game.analysis.study.charts import box_plot
from game.analysis.study.eeg_use import is_doubtful
from game.analysis.study.methods import method_facts
from game.analysis.study.participants import ParticipantData, read_participant
from game.analysis.study.trial import Trial
from game.analysis.study.trial_people import TrialParticipant, read_trial_participant
from game.analysis.study.trial_report import trial_values
from game.errors import GameError
from game.store.io.files import data_folder
from game.store.sessions.stored import UNREADABLE
from game.store.studies.adverse_events import unreadable_adverse_events
from game.store.studies.study import Study
from game.store.studies.study_log import Erased, Unblinded
from game.study.loading import frozen_protocol
from game.study.outcomes import outcome_names
from game.study.results import LeftOut, Results, read_results
from game.study.schema import Protocol

P = TypeVar("P")

_RULES = {
    "fewest": inference.FEWEST,
    "in_group": inference.FEWEST_IN_GROUP,
    "delivered": DELIVERED,
    "check_p": SIGNIFICANCE,
    "seconds": band_power.SECONDS,
}


def write_study_report(study: Study, path: Path, progress: Progress | None = None) -> None:
    """Write the report. Whoever cannot be read is left out and named, without the path that could name the user."""
    check_destination(path)
    protocol = frozen_protocol(study)
    if protocol.parallel:
        require_study_extra(Translatable("The report on parallel groups"), libraries=(MODELS,))
        members, left_out = _read(study, partial(read_trial_participant, outcomes=outcome_names(protocol)), progress)
        values = trial_values(Trial(study, protocol, members))
        write_page(path, "trial.html", **_shared_values(study, protocol, members, left_out), **values)
    else:
        people, left_out = _read(study, read_participant, progress)
        values = _crossover_values(Analysis(study, protocol, people))
        write_page(path, "study.html", **_shared_values(study, protocol, people, left_out), **values)


def _read(study: Study, read: Callable[[Results], P], progress: Progress | None) -> tuple[list[P], list[LeftOut]]:
    people, left_out = [], []
    enrolled = len(study.people()) + len(study.unreadable_enrolments())
    for done, results in enumerate(read_results(study), 1):
        if isinstance(results, LeftOut):
            left_out.append(results)
        else:
            try:
                people.append(read(results))
            except UNREADABLE as error:
                problem = str(error) if isinstance(error, GameError) else "One of their logs is damaged."
                left_out.append(LeftOut(results.person.label, results.person.code, problem))
        if progress:
            progress(done, enrolled)
    return people, left_out


def _shared_values(
    study: Study, protocol: Protocol, people: Sequence[ParticipantData | TrialParticipant], left_out: Sequence[LeftOut]
) -> dict[str, Any]:
    return {
        "study": study,
        "protocol": protocol,
        "people": people,
        "left_out": [replace(each, problem=each.problem.replace(f"{data_folder()}{os.sep}", "")) for each in left_out],
        "erased": {entry.number for entry in study.log(Erased)} - {person.number for person in study.people()},
        "unblindings": study.log(Unblinded),
        "guesses": counts.guesses(people),
        "deviations": counts.deviations(people),
        "warned": [person for person in people if is_doubtful(person.model_warnings)],
        "adverse": counts.listed_events(study),
        "adverse_lost": sum(map(unreadable_adverse_events, study.people())),
    }


def _crossover_values(analysis: Analysis) -> dict[str, Any]:
    profiles = {person.label: counts.profile(person) for person in analysis.people}
    groups = analysis.age_groups
    return {
        "analysis": analysis,
        "box_plot": box_plot,
        "rules": _RULES,
        "windows": counts.windows(analysis),
        "items": counts.items(analysis),
        "bands": counts.bands(analysis),
        "profiles": profiles,
        "age_means": {age: counts.group_means(profiles[who] for who in each) for age, each in groups.items()},
        "methods": method_facts(analysis),
    }
