"""This module gathers what the report on a study says. assets/reports/study.html words it."""

import os
from dataclasses import replace
from pathlib import Path

from game.analysis.engagement_check import SIGNIFICANCE
from game.analysis.pages import Progress, check_destination, write_page
from game.analysis.study import band_power, counts, inference
from game.analysis.study.analysis import DELIVERED, Analysis
from game.analysis.study.charts import box_plot
from game.analysis.study.methods import method_facts
from game.analysis.study.participants import read_participant
from game.errors import GameError
from game.store.io.files import data_folder
from game.store.sessions.stored import UNREADABLE
from game.store.studies.study import Study
from game.store.studies.study_log import Erased, Unblinded
from game.study.loading import frozen_protocol
from game.study.results import LeftOut, read_results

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
    protocol, people, left_out = frozen_protocol(study), [], []
    enrolled = len(study.people()) + len(study.unreadable_enrolments())
    for done, results in enumerate(read_results(study), 1):
        if isinstance(results, LeftOut):
            left_out.append(results)
        else:
            try:
                people.append(read_participant(results))
            except UNREADABLE as error:
                problem = str(error) if isinstance(error, GameError) else "One of their logs is damaged."
                left_out.append(LeftOut(results.person.label, results.person.code, problem))
        if progress:
            progress(done, enrolled)
    analysis = Analysis(study, protocol, people)
    profiles = {person.label: counts.profile(person) for person in people}
    write_page(
        path,
        "study.html",
        study=study,
        analysis=analysis,
        people=people,
        left_out=[replace(each, problem=each.problem.replace(f"{data_folder()}{os.sep}", "")) for each in left_out],
        erased={entry.number for entry in study.log(Erased)} - {person.number for person in study.people()},
        unblindings=study.log(Unblinded),
        box_plot=box_plot,
        rules=_RULES,
        windows=counts.windows(analysis),
        guesses=counts.guesses(people),
        deviations=counts.deviations(people),
        items=counts.items(analysis),
        bands=counts.bands(analysis),
        profiles=profiles,
        age_means={age: counts.group_means(profiles[who] for who in each) for age, each in analysis.age_groups.items()},
        methods=method_facts(analysis),
    )
