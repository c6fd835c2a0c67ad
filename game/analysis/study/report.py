"""Gathers what the report on a study says. assets/reports/study.html says it."""

from pathlib import Path

from game.analysis.pages import Progress, check_destination, write_page
from game.analysis.study import inference, rhythms, tallies
from game.analysis.study.analysis import DELIVERED, Analysis
from game.analysis.study.charts import box_plot
from game.analysis.study.participants import read_participant
from game.errors import GameError
from game.store.sessions.stored import UNREADABLE
from game.store.studies.study import Study
from game.study.loading import frozen_protocol

_RULES = {
    "fewest": inference.FEWEST,
    "in_group": inference.FEWEST_IN_GROUP,
    "delivered": DELIVERED,
    "seconds": rhythms.SECONDS,
}


def write_study_report(study: Study, path: Path, progress: Progress | None = None) -> None:
    check_destination(path)
    frozen_protocol(study)  # the analysis relies on its shape
    enrolled, people, unreadable = study.people(), [], {}
    for done, person in enumerate(enrolled, 1):
        try:
            people.append(read_participant(person))
        except UNREADABLE as error:
            unreadable[person.code] = str(error) if isinstance(error, GameError) else "One of their logs is damaged."
        if progress:
            progress(done, len(enrolled))
    analysis = Analysis(study, people)
    profiles = {person.label: tallies.profile(person) for person in people}
    write_page(
        path,
        "study.html",
        study=study,
        analysis=analysis,
        people=people,
        unreadable=unreadable,
        log=study.log(),
        box_plot=box_plot,
        rules=_RULES,
        windows=tallies.windows(analysis),
        guesses=tallies.guesses(people),
        deviations=tallies.deviations(people),
        items=tallies.items(analysis),
        bands=tallies.bands(analysis),
        profiles=profiles,
        age_means={
            age: tallies.group_means(profiles[who] for who in each) for age, each in analysis.age_groups.items()
        },
        methods=tallies.methods(analysis),
    )
