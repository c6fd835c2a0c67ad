"""The player's word on the pace is heard at once, logged, replayed and shared."""

import pytest

from bci.control import Decision
from bci.control.reasons import word_reason
from game.analysis.export.events import event_rows
from game.session.controller_runner import ControllerRunner
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Session
from game.store.players.roster import add_player
from game.store.players.settings import Prescription
from game.store.sessions.events import DecisionMade, PaceAnswered, Paused
from tests.support.sessions import differences, play, play_by_hand, stepped_rig


@pytest.fixture
def player():
    return add_player("Ann")


@pytest.fixture
def short_legs(monkeypatch):
    monkeypatch.setattr("game.session.plans.play.LEG_MINUTES", 0.25)


def asking_in_a_pause(pace, *ticks):
    def ask(session):
        for _ in range(ticks.count(session.block.ticks)):
            session.block.answer(pace)

    return ask


@pytest.mark.parametrize("game", ["plane", "grab", "blocks"])
def test_slower_in_a_pause_slows_every_game_at_once_and_replays(player, game):
    session = play_by_hand(player, game=game, level=5, minutes=0.25, each_tick=asking_in_a_pause("fast", 0, 240))
    (block,) = session.stored().blocks()
    assert [(each.tick, each.observation.level, each.level) for each in block.of(PaceAnswered)] == [
        (0, 5, 4),
        (240, 4, 3),
    ]
    (decision,) = block.of(DecisionMade)
    assert (decision.observation.level, decision.observation.seconds) == (3, 6)
    assert (session.summary.answers, len(session.summary.levels)) == (["fast", "fast"], 1)
    assert differences(session) == []


def test_answers_stay_within_the_prescribed_limits(player):
    player.prescription = Prescription(lowest=3, highest=5)
    slower = play_by_hand(player, level=4, minutes=0.05, each_tick=asking_in_a_pause("fast", 9, 9, 9))
    faster = play_by_hand(player, level=4, minutes=0.05, each_tick=asking_in_a_pause("slow", 9, 9, 9))
    levels = [[each.level for each in session.stored().blocks()[0].of(PaceAnswered)] for session in (slower, faster)]
    assert levels == [[3, 3, 3], [5, 5, 5]]


@pytest.mark.parametrize(("level", "skill", "pace", "step"), [(12, 2, "fast", -1), (1, 12, "slow", 1)])
def test_a_bot_answers_at_a_rest_and_the_next_leg_follows(player, short_legs, level, skill, pace, step):
    session = play(player, level=level, skill=skill)
    _, rest, second = session.stored().blocks()
    (answer,) = rest.of(PaceAnswered)
    assert (answer.pace, answer.place) == (pace, "rest")
    assert second.game.level == answer.level == session.summary.levels[0] + step
    assert differences(session) == []
    (row,) = [row for row in event_rows(rest) if row["trial_type"] == f"pace/{pace}"]
    assert (row["level"], row["detail"]["place"]) == (answer.level, "rest")


def test_replay_notices_an_answer_that_was_altered(player, short_legs):
    session = play(player, level=2, skill=12)
    log = session.folder / "events.jsonl"
    log.write_text(log.read_text().replace('"pace":"slow"', '"pace":"fast"'))
    assert differences(session)


def test_a_rest_can_be_left_without_an_answer(player, short_legs):
    session = play_by_hand(player, minutes=0.5)
    assert session.stored().blocks()[1].settings["asks"] and session.summary.answers == []


def test_fixed_and_yoked_play_never_ask(player, short_legs):
    source = play(add_player("Bo"), level=12, skill=2)
    for options in ({"mode": "fixed", "level": 12}, {"yoke": source.stored()}, {"controller": "fixed"}):
        offered = []
        session = play_by_hand(
            player,
            minutes=0.5,
            each_tick=lambda session, offered=offered: offered.append(getattr(session.block, "offers_pace", False)),
            **options,
        )
        assert not session.stored().blocks()[1].settings["asks"] and not any(offered)


def test_a_controller_that_is_sure_does_not_ask(player, short_legs, monkeypatch):
    monkeypatch.setattr("game.session.controller_runner.should_ask", lambda controller: False)
    assert play(player, level=12, skill=2).summary.answers == []


@pytest.mark.parametrize(("skill", "pauses"), [(None, ["lapse"]), (4, [])])
def test_a_long_lapse_offers_a_rest_to_a_person_and_not_to_a_bot(player, monkeypatch, skill, pauses):
    monkeypatch.setattr(ControllerRunner, "update", lambda _, seen: Decision(seen.level, True, "", offer_rest=True))
    with stepped_rig(skill=skill) as rig, Session(play_plan(player, PlayOptions()), player, rig) as session:
        for _ in range(601):
            session.tick()
    assert [each.reason for each in session.stored().blocks()[0].of(Paused)] == pauses


def test_each_reason_is_stored_as_a_code_that_gives_its_sentence(player):
    decisions = play(player, level=9).stored().blocks()[0].of(DecisionMade)
    assert len(decisions) == 3 and all(word_reason(each.code, each.values) == each.reason for each in decisions)
