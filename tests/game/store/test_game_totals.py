"""A summary holds each game's totals and its trials by speed, from which the histories of ability are made."""

import shutil
from collections import Counter
from pathlib import Path

from game.analysis.ability.histories import game_histories
from game.rules.ladder import load_ladder
from game.store.players.roster import add_player, require_player
from game.store.sessions.blinding import masked_summary
from game.store.sessions.events import Inputs, OutcomeSeen, PlayerAbsent
from game.store.sessions.game_totals import BlockTally
from tests.support.sessions import first_game, play, play_by_hand
from tests.support.storing import PLAYER


def test_trials_are_counted_by_speed_without_those_of_an_absence():
    tally = BlockTally(first_game(play(add_player("Ann"), minutes=0.01, ladder="gentle")))
    for event in (
        OutcomeSeen(10, 1, "success", "ring", {}),
        OutcomeSeen(20, 2, "success", "ring", {"level": 1}),
        OutcomeSeen(30, 2, "failure", "missed", {}),
        OutcomeSeen(40, 2, "penalty", "balloon", {}),
        OutcomeSeen(100, 2, "failure", "missed", {}),
        PlayerAbsent(120, 60, {"failure": 1}),
        Inputs(180, []),
    ):
        tally.add(event)
    totals = tally.totals()
    assert totals.trials == ((0.6, 2, 0), (0.75, 0, 1))
    assert (totals.seconds, totals.collected, totals.missed, totals.hits, totals.best_run) == (2, 2, 1, 1, 2)


def test_released_sessions_get_their_totals_from_their_logs(home):
    shutil.unpack_archive(Path(__file__).parents[2] / "stored/1/data-folder.zip", home)
    player = require_player(PLAYER)
    flights = [each for each in player.sessions() if each.purpose == "play"]
    assert flights
    for flight in flights:
        (totals,), speeds = flight.games, load_ladder(flight.game, flight.ladder).speeds
        outcomes = [each for block in player.session(flight.session).blocks() for each in block.outcomes]
        won = Counter(speeds[each.level - 1] for each in outcomes if each.kind == "success")
        assert {each.speed: each.successes for each in totals.trials if each.successes} == won
        assert (totals.seconds, totals.collected, totals.missed) == (flight.seconds, flight.collected, flight.missed)


def test_histories_keep_a_bot_apart_and_leave_out_what_is_excluded_or_blind():
    ann = add_player("Ann")
    bot = play(ann, minutes=0.2).summary
    assert game_histories(ann.sessions())["plane"].sessions[0].bot
    own, excluded = (play_by_hand(ann, minutes=0.2).summary for _ in range(2))
    ann.exclude(excluded.session)
    assert [each.session for each in game_histories(ann.sessions())["plane"].sessions] == [own.session]
    assert [each.session for each in game_histories(ann.sessions(), bots=True)["plane"].sessions] == [bot.session]
    assert game_histories([masked_summary(own)]) == {}
