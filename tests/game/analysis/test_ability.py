"""Ability and its changes, on trials whose counts follow from arithmetic."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.analysis.ability.change import Direction, Series, day_to_day_spread, judge, judge_game
from game.analysis.ability.estimate import AbilityHistory, Trials, level_of


def played(skill, levels=None, trials=200):
    """Return the expected counts of a player whose odds of success are 4 × (skill / level)³."""
    levels = levels or [max(1, round(skill) + step) for step in (-1, 0, 1)]
    successes = [round(trials / (1 + (level / skill) ** 3 / 4)) for level in levels]
    return [Trials(level, right, trials - right) for level, right in zip(levels, successes, strict=True)]


def history(*sessions):
    return AbilityHistory(sessions, 1, 14)


@given(st.floats(1.5, 13))
def test_ability_is_the_speed_of_80_percent_success(skill):
    ability = history(played(skill)).of_session(0)
    assert ability.speed == pytest.approx(skill, rel=0.08)
    assert ability.low < skill < ability.high


@pytest.mark.parametrize("session", [played(7, [2]), played(7, trials=2), []], ids=["too easy", "short", "empty"])
def test_the_interval_is_wide_when_play_says_little(session):
    ability = history(session).of_session(0)
    assert ability.low < 7 < ability.high and ability.high > 2 * ability.low


def test_a_lifted_limit_is_no_rise_for_someone_who_got_worse():
    sessions = [played(7, [3])] * 12 + [played(5.5)] * 12
    assert all(judge_game(history(*sessions[:count])).headline.direction != Direction.ROSE for count in range(1, 25))


def test_a_sudden_fall_after_a_rise_is_named_although_it_ends_where_it_began():
    verdict = judge_game(history(*map(played, [3.7] * 4 + [4.5, 5.2, 5.8] + [6.3] * 10 + [3.7] * 3)))
    assert verdict.headline.direction == Direction.FELL
    assert verdict.headline.ratio == pytest.approx(3.7 / 6.3, rel=0.1)


@pytest.mark.parametrize(
    ("skills", "direction"),
    [([5] * 4, Direction.UNKNOWN), ([5] * 12, Direction.STEADY), ([4] * 6 + [6] * 6, Direction.ROSE)],
)
def test_a_verdict_needs_enough_sessions(skills, direction):
    assert judge_game(history(*map(played, skills))).headline.direction == direction


def test_the_same_dip_is_a_fall_only_for_a_player_who_is_usually_even():
    even, uneven = [6] * 12, [4, 9] * 6
    assert day_to_day_spread(history(*map(played, uneven))) > 3 * day_to_day_spread(history(*map(played, even)))
    assert judge_game(history(*map(played, [*even, 4, 4, 4]))).headline.direction == Direction.FELL
    assert judge_game(history(*map(played, [*uneven, 4, 4, 4]))).headline.direction == Direction.UNKNOWN


def test_short_legs_together_show_a_fall_that_none_shows_alone():
    leg = history(*(played(skill, trials=8) for skill in [6] * 10 + [4] * 3))
    assert judge_game(leg, among=4).headline.direction != Direction.FELL
    assert judge([Series(leg, range(13))] * 4).headline.direction == Direction.FELL


def test_a_speed_becomes_a_fractional_level():
    assert [level_of(speed, [2, 4, 8]) for speed in (1, 3, 6, 16)] == [0.5, 1.5, 2.5, 6]
