"""What a blind study, an export and a broadcast may show follows from the marks on the events."""

import json

import pytest

from game.analysis.export.events import event_rows
from game.errors import GameError
from game.session.replay import replay_plan
from game.store.io.records import encode, to_plain
from game.store.players.roster import add_player
from game.store.sessions import events
from game.store.sessions.blinding import UNBLINDED, studies_folder
from game.store.sessions.disclosure import broadcast_fields, exported_fields
from game.store.sessions.reading import parse_event
from game.store.sessions.stored import StoredSession
from tests.support.reports import rewrite
from tests.support.sessions import play


@pytest.fixture
def blind(monkeypatch):
    """Return the folder of a session with an answer, all of whose blocks are made an arm of a blind study."""
    monkeypatch.setattr("game.session.plans.play.LEG_MINUTES", 0.25)
    folder = play(add_player("Ann"), "simulated", level=12, skill=2).folder
    header = folder / "session.json"
    header.write_text(json.dumps({**json.loads(header.read_text()), "blind": "abc123"}))
    rewrite(folder, lambda event: [{**event, "details": {"arm": "A"}} if event["type"] == "block" else event])
    return folder


def telling(value):
    """Yield the keys, at any depth, that hold a level, a reason or a mode."""
    for key, part in value.items() if isinstance(value, dict) else enumerate(value if isinstance(value, list) else ()):
        if part and key in (
            "level",
            "levels",
            "reason",
            "code",
            "values",
            "observation",
            "mode",
            "steering",
            "continues",
        ):
            yield key
        elif key != "ladder":
            yield from telling(part)


def test_a_blind_session_shows_its_answers_and_counts_but_no_level_reason_or_mode(blind):
    stored = StoredSession(blind)
    shown = list(stored.events())
    assert not list(telling(to_plain(shown))) and list(
        telling(to_plain(list(StoredSession(blind, unmasked=True).events())))
    )
    assert not any(isinstance(event, events.DecisionMade) for event in shown)
    assert [event.pace for event in shown if isinstance(event, events.PaceAnswered)] == ["fast"]
    assert not list(telling([row for block in stored.blocks() for row in event_rows(block)]))
    summary = stored.summary()
    assert (summary.mode, summary.controller, summary.levels) == (None, None, [])
    assert (summary.eeg.steered, summary.eeg.changed, summary.answers) == (None, None, ["fast"]) and summary.missed


def test_a_lost_line_that_began_a_block_uncovers_nothing(blind):
    rewrite(blind, lambda event: [] if event["type"] == "block" else [event])
    assert not list(telling(to_plain(list(StoredSession(blind).events()))))


def test_a_blind_session_is_checked_but_not_played_back(blind, cli):
    with pytest.raises(GameError, match="blind study"):
        replay_plan(StoredSession(blind))
    checked = cli("replay", blind, "--headless", "--json")
    assert checked["same"] and not list(telling(checked))


def test_only_the_studys_own_record_unblinds_a_session(blind):
    for study, still_blind in (("other", True), ("abc123", False)):
        (studies_folder() / study).mkdir(parents=True)
        (studies_folder() / study / UNBLINDED).write_text("{}")
        assert StoredSession(blind).summary().blind == still_blind


def test_a_blind_broadcast_holds_an_answer_and_not_what_came_of_it():
    answer = events.PaceAnswered("fast", "rest", 0, None, 3, "Down to level 3.", "said_too_fast")
    assert broadcast_fields(answer, blind=True) == {"pace": "fast", "place": "rest"}
    assert broadcast_fields(answer, blind=False)["level"] == 3


@pytest.mark.parametrize(
    "event",
    [
        events.SignalLost("lost", "SECRET"),
        events.Deviated("no_video", "SECRET"),
        events.ControllerFailed(0, "mine", "staircase", "SECRET"),
        events.CameraChanged("lost", "file", "both", "SECRET"),
    ],
    ids=lambda event: event.type,
)
def test_free_text_is_neither_exported_nor_broadcast(event):
    assert "SECRET" not in str([exported_fields(event), broadcast_fields(event, blind=False)])


@pytest.mark.parametrize("change", [{"t": -1}, {"t": None}, {"tick": "3"}, {"type": "unheard_of"}, {"since": 1e300}])
def test_a_line_of_the_wrong_shape_is_dropped(change):
    event = events.PlayerAbsent(300, 120, {"failure": 2}, t=5.0)
    assert parse_event(encode(event)) == event
    assert parse_event(encode({**to_plain(event), **change})) is None
