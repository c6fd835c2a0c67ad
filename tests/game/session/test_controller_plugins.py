"""A controller from another package can neither end a game nor break the therapist's limits."""

import pytest

from bci.plugins import CONTROLLERS
from game.store.players.roster import add_player
from game.store.players.settings import Prescription
from game.store.sessions.events import ControllerFailed, PaceAnswered
from tests.support.plugins import install_plugin
from tests.support.sessions import differences, first_game, play, play_by_hand

SOURCE = """
from types import SimpleNamespace

class Climber:
    name = "Climber 1.0"

    def __init__(self, speeds, start_level, eeg, limits, state):
        self.level, self.seen = start_level, 0
        {start}

    def update(self, observation):
        self.seen += 1
        self.level = observation.level + 1
        {update}
        return SimpleNamespace(level=self.level, used_eeg=False, reason="Onwards.")

    def state(self):
        return {state}

plugin = Climber
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    def installed(start="", update="", state="{'seen': self.seen}"):
        source = SOURCE.format(start=start, update=update, state=state)
        return install_plugin(tmp_path, monkeypatch, CONTROLLERS, "climber", source)

    return installed


@pytest.mark.parametrize(
    ("fault", "update"),
    [
        ({"update": "1 / (2 - self.seen)"}, 1),
        ({"update": "self.level = float('nan')"}, 0),
        ({"update": "raise SystemExit"}, 0),
        ({"start": "raise RuntimeError('no licence')"}, 0),
    ],
)
def test_a_plugin_that_fails_is_replaced_and_the_session_is_finished_and_replays(install, fault, update):
    install(**fault)
    session = play(add_player("Ann"), controller="climber", level=3)
    (failure,) = session.stored().blocks()[0].of(ControllerFailed)
    assert (failure.controller, failure.fallback, failure.update) == ("climber", "staircase", update)
    assert (session.summary.complete, len(session.summary.levels)) == (True, 3)
    assert differences(session) == []


def test_a_failure_that_does_not_happen_again_is_replayed_from_the_log(install, monkeypatch):
    install(update="self.seen == 2 and __import__('os').environ.get('OFFLINE') and 1 / 0")
    monkeypatch.setenv("OFFLINE", "yes")
    session = play(add_player("Ann"), controller="climber", level=9, skill=1)
    monkeypatch.delenv("OFFLINE")
    assert session.summary.levels[:2] == [10, 9] and differences(session) == []


def test_a_plugin_is_held_to_the_limits_and_to_too_fast(install):
    install()
    player = add_player("Ann")
    player.prescription = Prescription(highest=4)
    session = play_by_hand(
        player,
        controller="climber",
        level=3,
        minutes=0.4,
        each_tick=lambda session: session.block.ticks == 1300 and session.block.answer("fast"),
    )
    assert session.summary.levels == [4, 4]
    assert [each.level for each in session.stored().blocks()[0].of(PaceAnswered)] == [3]


@pytest.mark.parametrize(("state", "kept"), [("{'seen': self.seen}", {"seen": 1}), ("object()", None), ("1 / 0", None)])
def test_a_plugins_state_reaches_the_next_session_if_it_can_be_stored(install, state, kept):
    install(state=state)
    player = add_player("Ann")
    assert play(player, controller="climber", minutes=0.2).summary.complete
    assert first_game(play(player, controller="climber", minutes=0.01)).control.state == kept


def test_a_session_whose_plugin_is_gone_names_it_and_is_not_called_damaged(tmp_path, monkeypatch, cli):
    with monkeypatch.context() as installation:
        install_plugin(tmp_path, installation, CONTROLLERS, "climber", SOURCE.format(start="", update="", state="{}"))
        played = cli("play", "--player", "Ann", "--headless", "--controller", "climber", "--minutes", 0.2, "--json")
    message = cli("replay", played["session"], "--headless", status=2).stderr
    assert "'climber'" in message and "plug-in" in message and "damaged" not in message
    assert cli("sessions", "--player", "Ann", "--json")["sessions"][0]["problem"] is None
