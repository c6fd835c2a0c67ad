from game.screens.study.people import PersonPage
from game.screens.study.studies import NewStudy
from game.store.studies.adverse_events import adverse_events
from game.store.studies.catalogue import require_study
from game.study.results import Results
from tests.game.screens.test_study import blocks, shown
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.protocols import study_of

MEASURED = 'measures.walk = { title = "Timed walk", low = 0, high = 120, unit = "s" }\n' + blocks(
    '{ kind = "measure", measure = "walk", name = "first" }', '{ kind = "measure", measure = "walk", name = "second" }'
)


def enter(ui, button, text):
    ui.press(button)
    ui.type(text)
    ui.press("Done")


def test_a_measure_is_entered_in_the_visit_or_later_and_only_within_its_range(tmp_path):
    ui, _, person = shown(tmp_path, MEASURED, "walk")
    assert "from 0 to 120 (s)" in ui.text
    audit(ui)
    enter(ui, "Enter the number", "12,5")
    assert "12.5 s" in ui.text
    ui.press("Done")
    ui.wait()
    ui.press("Enter it later")
    ui.show(PersonPage(person))
    assert Results(person).forms_to_type_in == 1
    ui.press("Type in")
    enter(ui, "Enter the number", "121")
    assert "121 is out of range" in ui.text
    for name in ("OK", "Cancel"):
        ui.press(name)
    for name in ("Enter the number", "1", "7", "Done"):
        ui.press(name)
    ui.press("Done")
    assert Results(person).outcome("walk") == {"first": 12.5, "second": 17}


def test_an_adverse_event_is_recorded_and_corrected(tmp_path):
    (person,) = study_of(tmp_path).people()
    ui = Driver(PersonPage(person))
    ui.press("Adverse event")
    enter(ui, "What happened", "Headache")
    for name in ("Mild", "Possibly"):
        ui.press(name)
    audit(ui)
    ui.press("Save")
    for name in ("Headache", "Moderate", "Save"):
        ui.press(name)
    assert [(each.words, each.severity) for each in adverse_events(person)] == [("Headache", "moderate")]


def test_the_contrast_is_chosen_among_the_arms_in_use():
    ui = Driver(NewStudy("adaptive-vs-fixed"))
    enter(ui, "Name", "Pilot")
    ui.press("performance: On")
    ui.press("adaptive against performance")
    audit(ui)
    ui.press("Create")
    assert require_study("Pilot").design.contrast == ("adaptive", "performance")
