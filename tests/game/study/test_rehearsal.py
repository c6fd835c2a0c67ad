"""`study simulate` takes a trial from its creation, through homes and sites, to a report and BIDS."""

from game.store.exchange.link.records import all_entries
from game.store.studies.catalogue import require_study
from game.study.results import Results
from tests.support.parallel import TRIAL
from tests.support.protocols import written


def test_a_rehearsal_at_two_sites_has_homes_a_drop_out_and_a_move(tmp_path, cli):
    options = ("--people", 7, "--eeg", "none", "--minutes", 0.3, "--jobs", 1, "--out", tmp_path / "out")
    cli("study", "simulate", "demo", "--protocol", written(tmp_path, TRIAL), *options)
    people = [Results(person) for person in require_study("demo").people()]
    assert [each.person.number for each in people] == [1001, 1002, 1003, 1004, 2001, 2002, 2003]
    assert [each.person.number for each in people if each.person.enrolment.withdrawn] == [1004]
    assert [each.person.enrolment.moves for each in people if each.person.enrolment.moves] == [("north",)]
    assert all(each.complete and each.visits[1].in_window for each in people if each.person.number != 1004)
    assert all(each.home.played == each.home.planned == 2 for each in people)
    assert {summary.site for each in people for day in each.home.days for summary in day.sessions} == {"home"}
    assert not all_entries()
    assert "sub-2003" in (tmp_path / "out" / "bids" / "participants.tsv").read_text()
    assert "sub-2003" in (tmp_path / "out" / "report.html").read_text()
