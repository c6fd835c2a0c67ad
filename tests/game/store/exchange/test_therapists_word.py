"""The therapist's word stands, through a link and through packed files alike."""

import pytest
from msgspec.structs import replace

from game.store.exchange import pack, unpack
from game.store.exchange.messages import describe_unpacking
from game.store.players.course import answer_request, prescribe
from game.store.players.requests import last_message, open_request, write_message
from game.store.players.roster import add_player
from game.store.players.settings import Calibration, Prescription
from tests.support.linking import World

FAR_AHEAD = 4 * 10**18


class Carrier(World):
    def __init__(self, root, monkeypatch, way):
        super().__init__(root, monkeypatch)
        self.way = way
        if way == "link":
            self.link()
        else:
            self.at("clinic", None)
            prescribe(add_player("Ann"), Prescription(highest=5))
            self.carry("clinic", "home")

    def carry(self, source, target):
        pack(self.at(source), self.root / f"{source}.barnstorm")
        self.at(target, None)
        return unpack(self.root / f"{source}.barnstorm")

    def exchange(self):
        """Gives Ann at home and at the clinic, and leaves the test at the clinic."""
        if self.way == "link":
            self.settle(rounds=2)
        else:
            self.carry("home", "clinic")
            self.carry("clinic", "home")
        return self.at("home"), self.at("clinic")


@pytest.fixture(params=["link", "files"])
def world(request, tmp_path, monkeypatch):
    return Carrier(tmp_path, monkeypatch, request.param)


@pytest.mark.parametrize("agreed", [True, False])
def test_a_change_at_home_is_a_request_and_agreeing_undoes_no_later_limit(world, agreed):
    prescribe(home := world.at("home"), replace(home.prescription, minutes=30))
    prescribe(clinic := world.at("clinic"), replace(clinic.prescription, highest=3))
    world.exchange()
    assert home.prescription == clinic.prescription
    assert (clinic.prescription.minutes, open_request(clinic).new.minutes) == (10, 30)
    answer_request(clinic, open_request(clinic), agreed)
    world.exchange()
    assert (home.prescription.minutes, home.prescription.highest) == (30 if agreed else 10, 3)
    assert open_request(home) is open_request(clinic) is None


@pytest.mark.parametrize("revision", [0, 1, 99], ids=["first release", "edited by hand", "higher revision"])
def test_a_prescription_that_was_changed_under_a_wrong_clock_lifts_no_limit(world, monkeypatch, revision):
    home = world.at("home")
    home.values.set("prescription", replace(home.prescription, highest=None, revision=revision), stamp=2**50)
    _, clinic = world.exchange()
    assert (home.prescription.highest, clinic.prescription.highest, open_request(clinic).new.highest) == (5, 5, None)
    answer_request(clinic, open_request(clinic), False)
    prescribe(clinic, replace(clinic.prescription, highest=2))
    world.exchange()
    assert (home.prescription.highest, open_request(clinic)) == (2, None)


def test_a_home_changes_neither_the_message_nor_the_chosen_level(world, monkeypatch):
    write_message(clinic := world.at("clinic"), "Take it slowly.")
    clinic.set_calibration("plane", "standard", Calibration(1, 4, 8, override=2))
    with monkeypatch.context() as wrong:
        wrong.setattr("time.time_ns", lambda: FAR_AHEAD)
        write_message(home := world.at("home"), "Go faster.")
        home.set_calibration("plane", "standard", Calibration(1, 6, 10))
    world.exchange()
    for player in (home, clinic):
        assert last_message(player).text == "Take it slowly."
        assert player.calibration("plane", "standard") == Calibration(1, 6, 10, override=2)


def test_opening_a_file_shows_old_and_new_and_an_old_file_asks_only_once(tmp_path, monkeypatch):
    world = Carrier(tmp_path, monkeypatch, "files")
    prescribe(clinic := world.at("clinic"), replace(clinic.prescription, minutes=15))
    assert "Minutes a day: from 10 to 15." in describe_unpacking(world.carry("clinic", "home"))
    (home := world.at("home")).values.set("prescription", replace(home.prescription, highest=9))
    words = describe_unpacking(world.carry("home", "clinic"))
    assert "Highest level: from 5 to 9." in words
    assert "The new prescription is in use." not in words
    answer_request(clinic, open_request(clinic), False)
    assert unpack(tmp_path / "home.barnstorm").values == []
    assert open_request(clinic) is None
