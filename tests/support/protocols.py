"""Small protocols for tests, and ways to run them."""

from dataclasses import replace
from functools import partial
from random import Random
from unittest.mock import patch

import numpy as np

from bci.sources.simulated import SimulatedSource
from game.session.running import run_headless
from game.session.session import Session
from game.store.studies.enrolling import enrol
from game.study.assignment import study_assignment
from game.study.creation import create_study
from game.study.loading import load_protocol
from game.study.preparation import prepare_visit
from game.study.visit import visit_plan
from tests.support.sessions import stepped_rig

CROSSOVER = """
blind = true
primary = "ratings.total"
arms.adaptive.mode = "adaptive"
arms.fixed.mode = "fixed"
arms.yoked = { mode = "yoked", optional = true }
block = [{ kind = "arms", part = "arm", between = "gap" }]
part.gap = [{ kind = "break", seconds = 1 }]
part.arm = [
    { kind = "game", mode = "arm", level = 2, seconds = 21 },
    { kind = "questionnaire", questionnaire = "ratings" },
]
"""
TWO_VISITS = CROSSOVER.replace('"break", seconds = 1', '"visit"')


def written(folder, text, name="own"):
    path = folder / f"{name}.toml"
    path.write_text(text, encoding="utf-8")
    return path


def study_of(folder, text=CROSSOVER, people=1, arms=(), name="trial", seed=1, primary=None):
    # A real study draws its key from the system, which would give a test another order of arms on every run.
    with patch("game.study.creation.SystemRandom", partial(Random, 0)):
        study = create_study(name, load_protocol(written(folder, text), arms), primary, seed)
    for number in range(1, people + 1):
        enrol(study, f"{name}-{number}", "older", "2020-01-31")
    return study


def begin(person, rig):
    return Session(visit_plan(prepare_visit(study_assignment(person), rig)), person.player, rig)


def visit(person, each_tick=None, **rig_options):
    """`each_tick(session)` may interfere."""
    with stepped_rig(**rig_options) as rig:
        session = begin(person, rig)
        if each_tick:
            session.watchers.append(lambda: each_tick(session))
        run_headless(session)
    return session


def flatten(monkeypatch, start, stop):
    """The simulated headset gives a flat signal between two times."""
    read = SimulatedSource.read

    def failing(source):
        chunk = read(source)
        return replace(chunk, data=np.zeros_like(chunk.data)) if chunk and start <= source.clock() < stop else chunk

    monkeypatch.setattr(SimulatedSource, "read", failing)
