import json
import zipfile
from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from game.errors import GameError
from game.store.computer import set_computer_site
from game.store.deletion import delete_player
from game.store.exchange import pack, unpack
from game.store.players.contact import last_contact, note_arrival, note_contact, site_of_play
from game.store.players.course import mark_told, paused, prescribe, read_course, readmitted, resumed, untold_change
from game.store.players.record import (
    ClinicalRecord,
    add_note,
    delete_note,
    mark_seen,
    read_notes,
    read_record,
    seen_flags,
    write_record,
)
from game.store.players.roster import add_player, require_player
from game.store.players.settings import Prescription
from tests.support.travelling import contents, write_session


def day(number):
    return date(2026, 3, 1) + timedelta(number - 1)


def due(player, last):
    """One character per day from day 1: the days a week in force, or a dot."""
    course = read_course(player)
    found = (course.in_force(day(number)) for number in range(1, last + 1))
    return "".join(str(each.days_a_week) if each else "." for each in found)


@pytest.fixture
def at(monkeypatch, tmp_path):
    return lambda computer: monkeypatch.setenv("BARNSTORM_HOME", str(tmp_path / computer))


@pytest.fixture
def carry(at, tmp_path):
    def from_to(source, target):
        at(source)
        pack(require_player("Ann"), tmp_path / "file")
        at(target)
        return unpack(tmp_path / "file").player

    return from_to


def test_each_day_of_a_course_is_judged_by_what_was_asked_then():
    ann = add_player("Ann")
    now = prescribe(ann, Prescription(days_a_week=3, start=day(3), end=day(14)), day(2))
    now = prescribe(ann, replace(now, days_a_week=5), day(6))
    now = prescribe(ann, paused(now, day(8)), day(9))  # entered a day late
    now = prescribe(ann, resumed(now, day(11)), day(11))
    assert due(ann, 16) == "..33355...5555.."
    now = prescribe(ann, replace(now, end=day(30)), day(17))  # the two days without a course stay so
    now = prescribe(ann, replace(now, discharged=day(19)), day(19))
    prescribe(ann, readmitted(now, day(22)), day(22))
    assert due(ann, 23) == "..33355...5555..55...55"
    assert [each.revision for each in ann.prescriptions()] == [1, 2, 3, 4, 5, 6, 7]


def test_released_prescriptions_begin_the_history():
    ann = add_player("Ann")
    for number, days in ((2, 3), (4, 4)):
        old = {"game": "plane", "minutes": 10, "days_a_week": days, "since": str(day(number))}
        for name in ("prescription", f"prescribed-{day(number)}"):
            (ann.folder / f"{name}.json").write_text(json.dumps({"version": 1, "stamp": number, "value": old}))
    assert (due(ann, 5), read_course(ann).start, untold_change(ann)) == (".3344", day(2), None)
    assert prescribe(ann, replace(ann.prescription, days_a_week=6), day(6)).start == day(2)
    assert due(ann, 7) == ".334466"


def test_saving_the_same_terms_adds_nothing_and_an_end_before_the_start_is_refused():
    ann = add_player("Ann")
    first = prescribe(ann, Prescription(), day(5))
    assert prescribe(ann, first, day(9)) == first
    with pytest.raises(GameError, match="before the first"):
        prescribe(ann, Prescription(end=day(1)))
    assert ann.prescriptions() == [first]


def test_a_clock_that_is_a_year_ahead_does_not_lift_a_limit(at, carry, monkeypatch):
    at("clinic")
    ann = add_player("Ann")
    prescribe(ann, Prescription(highest=5))
    at_home = carry("clinic", "home")
    with monkeypatch.context() as wrong:
        wrong.setattr("time.time_ns", lambda: 4 * 10**18)
        assert prescribe(at_home, Prescription(), date(2096, 1, 1)).highest == 5
    at("clinic")
    assert prescribe(ann, Prescription(highest=3)).by == "therapist"
    assert carry("home", "clinic").prescription.highest == carry("clinic", "home").prescription.highest == 3
    assert [each.highest for each in at_home.prescriptions()] == [5, 3]


def test_a_prescription_counts_from_the_day_on_which_it_reached_home():
    ann = add_player("Ann")
    first = prescribe(ann, Prescription(days_a_week=3), day(1))
    note_arrival(ann, day(2))
    prescribe(ann, replace(first, days_a_week=6), day(4))
    note_contact(ann, day(5), 1, day(5))
    assert due(ann, 8) == ".3333333"
    note_arrival(ann, day(7))
    note_contact(ann, day(8), 2, day(8))
    assert due(ann, 8) == ".3333366"


def test_a_file_from_home_is_news_and_an_old_one_is_not(at, carry):
    at("clinic")
    ann = add_player("Ann")
    prescribe(ann, Prescription())
    assert last_contact(carry("clinic", "home")) is last_contact(ann) is None
    carry("home", "clinic")
    assert (last_contact(ann).heard, read_course(ann).arrived) == (date.today(), {1: date.today()})
    assert read_course(ann).is_on_its_way(prescribe(ann, Prescription(minutes=20)))
    note_contact(ann, date.today() - timedelta(9), 1, date.today() + timedelta(9))
    assert (last_contact(ann).heard, last_contact(ann).until) == (date.today(), date.today())


def test_the_player_is_told_once_of_each_change():
    ann = add_player("Ann")
    first = prescribe(ann, Prescription())
    assert untold_change(ann) == (None, first)
    mark_told(ann, first)
    assert untold_change(ann) is None
    second = prescribe(ann, replace(first, minutes=20))
    assert untold_change(ann) == (first, second)


def test_sessions_say_where_they_were(cli):
    cli("play", "--player", "Ann", "--bot", 4, "--headless", "--minutes", 0.02)
    write_session(ann := require_player("Ann"))
    assert site_of_play(add_player("Bo")) is None
    set_computer_site("clinic")
    cli("play", "--player", "Ann", "--bot", 4, "--headless", "--minutes", 0.02)
    assert [each.site for each in ann.sessions()] == ["home", None, "clinic"]


def test_the_record_stays_out_of_packed_files_and_exports_and_goes_with_the_player(cli, home, tmp_path):
    cli("play", "--player", "Ann", "--bot", 4, "--headless", "--minutes", 0.02)
    write_record(ann := require_player("Ann"), record := ClinicalRecord("SECRET-1", 1941, "left", "right", "SECRET-2"))
    for text in ("SECRET-3", "SECRET-4", " "):
        add_note(ann, text)
    mark_seen(ann, "fall", "SECRET-5")
    delete_note(ann, next(iter(read_notes(ann))))
    assert (read_record(ann), [each.text for each in read_notes(ann).values()]) == (record, ["SECRET-3"])
    assert seen_flags(ann)["fall"].occasion == "SECRET-5"
    with zipfile.ZipFile(pack(ann, tmp_path / "file").file) as archive:
        left = [archive.read(name) for name in archive.namelist()]
    for kind in ("csv", "bids"):
        cli("export", "--player", "Ann", "--format", kind, "--out", tmp_path / kind)
        left += contents(tmp_path / kind).values()
    assert len(left) > 6
    assert not any(b"SECRET" in content for content in left)
    delete_player(ann)
    assert contents(home) == {}


def test_between_two_clinic_computers_the_higher_revision_wins_whatever_their_clocks_say(at, carry, monkeypatch):
    at("desk")
    prescribe(add_player("Ann"), Prescription(highest=5))
    at("laptop")
    set_computer_site("clinic")
    on_laptop = carry("desk", "laptop")
    with monkeypatch.context() as wrong:
        wrong.setattr("time.time_ns", lambda: 4 * 10**18)
        prescribe(on_laptop, Prescription())
    at("desk")
    for highest in (4, 3):
        prescribe(require_player("Ann"), Prescription(highest=highest))
    assert carry("desk", "laptop").prescription.highest == carry("laptop", "desk").prescription.highest == 3
