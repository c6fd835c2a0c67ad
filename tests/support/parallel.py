"""A small trial with parallel groups, and ways to play its days."""

from dataclasses import replace
from datetime import date, timedelta

from game.session.running import run_headless
from game.session.session import Session
from game.store.sessions.stored import StoredSession
from game.store.studies.enrolling import enrol
from game.study.assignment import study_assignment
from game.study.creation import create_study
from game.study.home_play import HomeDayPlan
from game.study.loading import load_protocol
from game.study.preparation import prepare_visit
from game.study.visit import visit_plan
from tests.support.protocols import written
from tests.support.sessions import stepped_rig

TRIAL = """
design = "parallel"
blind = true
ask_pace = true
primary = "success"
block_sizes = [2]
arms.adaptive.mode = "adaptive"
arms.fixed.mode = "fixed"
schedule.home = { weeks = 4, days_per_week = 3, minutes = 0.4, game = "plane" }
schedule.visit = [{ name = "before" }, { name = "after", day = 29, window = 3 }]
block = [
    { kind = "calibration", seconds = 1 },
    { kind = "game", level = 2, seconds = 5 },
    { kind = "visit" },
    { kind = "game", level = 2, seconds = 5 },
]
"""
START = date.today() - timedelta(10)


def trial_of(folder, text=TRIAL, people=2, sites=(), name="trial", seed=1):
    study = create_study(name, load_protocol(written(folder, text), sites=sites), seed=seed)
    for number in range(1, people + 1):
        enrol(study, f"P{number}", "older", "2020-01-31", site=sites[0] if sites else None)
    return study


def in_arm(study, arm):
    return [each for each in study.people() if study.key()[each.enrolment.allocated.arm] == arm]


def _run(plan, player, rig, day):
    started = f"{START + timedelta(day)}T10:00:00+00:00"
    run_headless(session := Session(replace(plan, details={**plan.details, "started": started}), player, rig))
    return session


def clinic_visit(person, day=0, **rig_options):
    with stepped_rig(**rig_options) as rig:
        return _run(visit_plan(prepare_visit(study_assignment(person), rig)), person.player, rig, day)


def home_day(player, day=1, minutes=None, **rig_options):
    with stepped_rig(**rig_options) as rig:
        return _run(HomeDayPlan(player, player.trial.programme).plan(minutes), player, rig, day)


def unmasked_games(session):
    return [each for each in StoredSession(session.folder, unmasked=True).blocks() if each.game and each.game.control]
