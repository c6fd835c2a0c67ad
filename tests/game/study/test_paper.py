import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.errors import GameError
from game.study.paper import paper_forms, parse_answers
from game.study.results import Results
from tests.support.protocols import study_of, visit

ON_PAPER = 'primary = "ratings.total"\nblock = [{ kind = "questionnaire", questionnaire = "ratings" }]'


@pytest.fixture
def person(tmp_path):
    (person,) = study_of(tmp_path, ON_PAPER).people()
    visit(person, lambda session: session.block.defer(), skill=None)
    return person


@pytest.mark.parametrize(
    ("typed", "answers"),
    [
        (["5,,4"], [5, None, 4]),
        ([",5,4"], [None, 5, 4]),
        (["5,", ",", "4,"], [5, None, 4]),
        (["5", "", "4"], [5, None, 4]),
        (["5\t\t4\t\r\n"], [5, None, 4, None]),
        (["4,5;;3"], [4.5, None, 3]),
        (["−2", "–", "3"], [-2, None, 3]),
    ],
)
def test_a_blank_keeps_its_place(typed, answers):
    assert parse_answers(typed) == answers


@pytest.mark.parametrize("typed", [["4,5", "5", "5"], ["5", "1_0"], ["5", "inf"]])
def test_a_row_that_could_be_misread_is_refused(typed):
    with pytest.raises(GameError, match="for a blank"):
        parse_answers(typed)


@given(st.lists(st.none() | st.integers(-9, 99), min_size=1), st.sampled_from([",", ";", "\t", ", "]))
def test_any_row_reads_back_as_it_was_typed(answers, separator):
    row = separator.join("" if each is None else str(each) for each in [*answers, 1])
    assert parse_answers([row]) == [*answers, 1]


def test_a_blank_is_not_dropped_to_make_the_answers_fit(cli, person):
    command = ("study", "answers", "trial", person.code)
    assert "needs 5 answers, and got 6, counting 1 blank" in cli(*command, "5,,4,5,5,6", status=2).stderr
    assert Results(person).caveats == ["1 paper form is not typed in."]
    assert list(cli(*command, "5,,4,5,5", "--json")["answers"].values()) == [5, None, 4, 5, 5]


def test_a_correction_that_the_ledger_has_lost_from_its_end_is_noticed(person):
    for value in (1, 7):
        before = (person.folder / "ledger.jsonl").read_bytes()
        (form,) = paper_forms(person)
        form.type_in(form.in_order([value] * 5))
    assert Results(person).complete
    (person.folder / "ledger.jsonl").write_bytes(before)
    assert [gap.kind for gap in Results(person).gaps] == ["incomplete_ledger"]
