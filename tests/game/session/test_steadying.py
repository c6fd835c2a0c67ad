"""Steadying can change in the middle of a session, which still replays."""

import pytest

from game.store.players.roster import add_player
from game.store.sessions.events import SteadyingChanged
from tests.support.sessions import differences, play_by_hand


def steadying_at(tick):
    def each_tick(session):
        if (session.block.index, session.block.ticks) == (0, tick):
            session.set_smoothing(2)

    return each_tick


@pytest.mark.parametrize("game", ["plane", "grab", "blocks", "figures"])
def test_a_change_takes_effect_is_logged_and_replays(game):
    session = play_by_hand(add_player("Ann"), game=game, level=10, skill=10, minutes=0.4, each_tick=steadying_at(90))
    (block,) = session.stored().blocks()
    assert [(each.tick, each.smoothing) for each in block.of(SteadyingChanged)] == [(90, 2)]
    assert session.summary.assists["smoothing"] == 2
    assert differences(session) == []
    log = session.folder / "events.jsonl"
    log.write_text(log.read_text().replace('"tick":90,"smoothing":2', '"tick":90,"smoothing":0'))
    assert differences(session)


def test_a_change_holds_in_the_legs_that_follow(monkeypatch):
    monkeypatch.setattr("game.session.plans.play.LEG_MINUTES", 0.1)
    session = play_by_hand(add_player("Ann"), game="plane", minutes=0.2, each_tick=steadying_at(90))
    assert [each.tick for block in session.stored().blocks() for each in block.of(SteadyingChanged)] == [90, 0]
    assert differences(session) == []
