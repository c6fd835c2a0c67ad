"""This module runs a study of bots with simulated headsets, through the same code as a real one."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random

from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.running import run_headless
from game.session.session import Session
from game.store.studies.design import PlantedEffect
from game.store.studies.enrolling import enrol
from game.store.studies.study import Study
from game.study.assignment import by_engagement, study_assignment
from game.study.creation import create_study
from game.study.preparation import prepare_visit
from game.study.schema import Protocol
from game.study.visit import visit_plan

NOISE = 0.06
"""This is the SD of a person's opinion from one arm to the next, as a share of the scale."""
MOST_SESSIONS = 200


@dataclass(frozen=True)
class Cohort:
    """A cohort says how many bots take part, what is planted in their answers and how they are run."""

    people: int = 12
    effect: float = 0.0
    """The adaptive arm adds this share of the scale to every rating."""
    minutes: float | None = None
    eeg: str = "simulated"
    seed: int = 0
    jobs: int = 1


def simulate_study(name: str, protocol: Protocol, cohort: Cohort, progress: Callable[[float, float], None]) -> Study:
    modes = {arm.mode for arm in protocol.arms.values()}
    planted = PlantedEffect(cohort.effect if "adaptive" in modes else 0.0)
    study = create_study(name, protocol, seed=cohort.seed, simulated=planted)
    sites = study.design.sites
    for number in range(1, cohort.people + 1):
        code, site = f"{study.name[:24]}-{study.id[:4]}-{number:02}", sites[number % len(sites)] if sites else None
        enrol(study, code, "older" if number % 3 else "younger", "today", site=site)
    codes = [person.code for person in study.people()]
    take_part = partial(_take_part, study.folder, cohort)
    if cohort.jobs == 1 or "yoked" in modes:  # a yoked arm follows the person before
        finished = map(take_part, codes)
    else:
        from joblib import Parallel, delayed

        finished = Parallel(min(cohort.jobs, len(codes)), return_as="generator")(map(delayed(take_part), codes))
    for count, _ in enumerate(finished, 1):
        progress(count, len(codes))
    return study


def _take_part(folder: Path, cohort: Cohort, code: str) -> None:
    os.environ["BARNSTORM_HOME"] = str(folder.parent.parent)  # a worker may outlive the folder that it began with
    person = Study(folder).person(code)
    random = Random(f"{cohort.seed} {person.number}")
    skill, outlook = random.uniform(2.5, 5) + 2 * (person.age_group == "younger"), random.uniform(0.4, 0.6)

    def opinion(engagement: float, mode: str | None) -> float:
        """Ignore the play within the arms, so that only the planted effect tells them apart."""
        felt = by_engagement(engagement, mode) if mode is None else outlook + cohort.effect * (mode == "adaptive")
        return random.gauss(felt, NOISE)

    assignment = replace(study_assignment(person), opinion=opinion)
    for _ in range(MOST_SESSIONS):
        with Rig(RigOptions(cohort.eeg, random.getrandbits(31), BotTraits(skill), headless=True)) as rig:
            session = Session(visit_plan(prepare_visit(assignment, rig, cohort.minutes)), person.player, rig)
            run_headless(session)
        if session.result is None or session.result.waiting or not assignment.check().unfinished:
            return
