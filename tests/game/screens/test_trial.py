"""A trial is run from the window, and its players press only Play."""

from game.screens.player.home import Home
from game.screens.session.screen import SessionScreen
from game.screens.study.people import PersonPage, StudyPage
from game.store.computer import remember
from game.store.studies.catalogue import require_study
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.parallel import TRIAL, clinic_visit, trial_of


def test_play_gives_the_arm_and_offers_the_headset_whatever_the_arm_or_prescription(tmp_path):
    for person in trial_of(tmp_path).people():
        clinic_visit(person)
        remember("headset", "simulated")
        ui = Driver(Home())
        ui.press(person.code)
        ui.press("More")
        assert not any("game" in name for name in ui.names)
        ui.press("Back")
        ui.press("Play")
        ui.press(next(name for name in ui.names if "without" in name))
        for _ in range(40):
            if isinstance(ui.scene, SessionScreen):
                break
            ui.wait(0.25)
        assert (ui.scene.session.header.study, ui.scene.panel) == ("trial", False)
        ui.scene.session.close()


def test_enrolment_waits_for_the_site_and_every_stratum(tmp_path):
    study = trial_of(tmp_path, f'strata.sex = ["female", "male"]\n{TRIAL}', people=0, sites=["north", "south"])
    ui = Driver(StudyPage(study))
    ui.press("Enrol a person")
    ui.press("Code")
    ui.type("P1")
    ui.press("Done")
    for name in ("older", "south", "sex: male"):
        assert "Enrol" not in ui.names
        ui.press(name)
    audit(ui)
    ui.press("Enrol")
    (person,) = require_study("trial").people()
    assert (person.label, person.enrolment.strata) == ("sub-2001", {"sex": "male"})


def test_a_visit_before_its_window_is_asked_about(tmp_path):
    (person,) = trial_of(tmp_path, people=1).people()
    clinic_visit(person)
    ui = Driver(PersonPage(person))
    assert "Silent" in ui.text
    ui.press("Start the visit")
    assert "Begin anyway" in ui.names
