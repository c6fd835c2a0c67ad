import pytest

from game.errors import GameError
from game.store.studies.adverse_events import adverse_events
from game.study.loading import load_protocol
from game.study.results import Results
from tests.support.protocols import study_of, visit, written

MEASURED = """
primary = "memory"
measures.memory = { low = 0, high = 30, whole = true }
measures.change = { low = -9.5, high = 9.5, unit = "s" }
block = [
    { kind = "measure", measure = "memory", name = "before" },
    { kind = "measure", measure = "change", name = "before" },
    { kind = "visit" },
    { kind = "measure", measure = "memory", name = "after" },
]
"""
ENTER, ADVERSE = ("study", "enter", "trial", "trial-1"), ("study", "adverse", "trial", "trial-1")


def test_a_value_is_entered_corrected_and_left_missing_at_the_visit_that_is_named(cli, tmp_path):
    (person,) = study_of(tmp_path, MEASURED).people()
    assert "Run the visit first" in cli(*ENTER, "memory", 20, status=2).stderr
    visit(person)
    visit(person)
    assert "visit1 (step 0), visit2 (step 2)" in cli(*ENTER, "memory", 20, status=2).stderr
    for measure, value, number in (("memory", 20, 1), ("memory", 30, 2), ("memory", 0, 1), ("change", "-2,5", 1)):
        cli(*ENTER, measure, value, "--visit", number)
    assert Results(person).outcome("memory") == {"before": 0, "after": 30}
    assert Results(person).outcome("change") == {"before": -2.5}
    for value, cause in (("31", "from 0 to 30"), ("2.5", "whole number"), ("nan", "no number"), ("-1", "out of range")):
        assert cause in cli(*ENTER, "memory", value, "--visit", 2, status=2).stderr
    assert "Did you mean memory" in cli(*ENTER, "memry", 1, status=2).stderr
    cli(*ENTER, "memory", "-", "--visit", 1)
    assert Results(person).outcome("memory") == {"after": 30}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("high = 30", "high = 0", "above its low"),
        ("high = 30", "high = 29.5", "whole numbers"),
        ("low = 0, ", "", "low: it is missing"),
        ('measure = "change"', 'measure = "chnge"', "Did you mean change"),
        ("change", "ability", "own outcomes"),
        ('kind = "measure", measure = "change"', 'kind = "questionnaire", questionnaire = "change"', "another name"),
    ],
)
def test_a_wrong_measure_is_refused(tmp_path, old, new, cause):
    with pytest.raises(GameError, match=cause):
        load_protocol(written(tmp_path, MEASURED.replace(old, new)))


def test_adverse_events_are_numbered_corrected_and_never_lost_unseen(cli, tmp_path):
    (person,) = study_of(tmp_path, MEASURED).people()
    mild = ("--severity", "mild", "--relation", "possible")
    cli(*ADVERSE, "Headache", *mild, "--day", "2020-02-01")
    cli(*ADVERSE, "Sore scalp", *mild)
    cli(*ADVERSE, "Migraine", *mild, "--serious", "--correct", 1)
    assert [(each.words, each.serious) for each in adverse_events(person)] == [
        ("Migraine", True),
        ("Sore scalp", False),
    ]
    refused = {
        "--severity": ["Fall"],
        "no day": ["Fall", *mild, "--day", "1/2"],
        "no adverse event 7": ["Fall", *mild, "--correct", 7],
        "their consent": ["Fall", *mild, "--day", "2019-01-01"],
        "what happened": [" ", *mild],
    }
    for cause, arguments in refused.items():
        assert cause in cli(*ADVERSE, *arguments, status=2).stderr
    path = person.folder / "adverse.jsonl"
    path.write_bytes(path.read_bytes()[:-20])
    assert "1 of their entries cannot be read" in cli(*ADVERSE).stderr
    cli("study", "withdraw", "trial", "trial-1", "--erase")
    assert not path.exists()
