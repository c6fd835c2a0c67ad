"""The simulated players are what the docs say they are."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from game.simulation.answers import answer
from game.simulation.families import FAMILIES
from game.simulation.players import Player
from game.simulation.playing import Path, oracle
from game.simulation.signals import SIGNALS, Estimates, response


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_traits_keep_to_their_ranges(family):
    for number in range(30):
        player = Player(family, 0, number)
        at_skill, at_preference = family.success(np.array([1, player.preference]), player.steepness)
        assert at_skill == pytest.approx(0.8) and at_preference >= 0.6
        assert family.speeds[1] <= player.skill <= family.speeds[7] and 2 / 3 <= player.preference <= 1.5


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
@pytest.mark.parametrize("signal", ["peaked", "flat"])
def test_eeg_is_80_percent_right_over_one_second_and_under_90_over_ten(family, signal):
    single, ten = [], []
    for number in range(60):
        day = Player(replace(family, bias=0), 0, number).day(1, 20)
        bored_and_in_flow = replace(day, challenge=np.tile(np.log([0.5, 1]), (len(day.attention), 1)))
        estimates = Estimates(bored_and_in_flow, SIGNALS[signal])
        for level, sign in ((1, -1), (2, 1)):
            scores = sign * (np.array([estimates.at(stretch, level) for stretch in range(0, 120, 3)], float) - 0.5)
            single += list(scores[~np.isnan(scores)] > 0)
            ten += list(np.nansum(scores[~np.isnan(scores).all(axis=1)], axis=1) > 0)
    assert np.mean(single) == pytest.approx(0.8, abs=0.02)
    assert np.mean(single) < np.mean(ten) < 0.9


def test_in_flow_is_near_the_preferred_speed_or_the_nearest_level():
    day = Player(FAMILIES["tuning"], 0, 0).day(1, 1)
    challenge = np.log(np.arange(1, 15) / np.array([[1.45], [8]]))
    assert [list(np.flatnonzero(row) + 1) for row in replace(day, challenge=challenge).in_flow] == [[2], [7, 8, 9]]


def test_averaging_over_preferences_keeps_the_expectation():
    days = [Player(FAMILIES["tuning"], 0, number).day(1, 0.2) for number in range(800)]
    at_skill = [(day, np.array([round(day.player.skill)])) for day in days]
    own, averaged = (np.mean([Path(*each, informed).in_flow for each in at_skill]) for informed in (True, False))
    assert own == pytest.approx(averaged, abs=0.04)  # over two standard errors


def test_the_measures_of_a_path():
    day = Player(FAMILIES["tuning"], 0, 0).day(1, 1)
    day = replace(day, success=np.tile([0.4, 0.9, 0.45], (6, 1)))
    path = Path(day, np.array([1, 2, 3, 3, 2, 3]), informed=True)
    assert path.changes_per_minute == 4
    assert list(path.under(0.5)) == [False, False, True, True, False, True]  # no level is easier than 1
    assert path.recovery_seconds(1 / 3) == 20


def test_the_oracle_walks_to_flow_and_stays():
    path = oracle(Player(FAMILIES["weibull"], 0, 1).day(1, 20), 14)
    assert np.abs(np.diff(path.levels)).max() == 1 and path.in_flow[13:].all()


@pytest.mark.parametrize(
    ("style", "challenge", "shares"),
    [
        ("honest", 1.5, (0.05, 0.05, 0.9)),
        ("honest", -1.5, (0.9, 0.05, 0.05)),
        ("polite", 1.5, (0, 1, 0)),
        ("random", 1.5, (1 / 3, 1 / 3, 1 / 3)),
    ],
)
def test_answers_follow_their_style_with_skips_and_slips(style, challenge, shares):
    day = Player(FAMILIES["probit"], 0, 0).day(1, 1)
    days = (replace(day, number=number, challenge=day.challenge * 0 + challenge) for number in range(1000))
    said = Counter(answer(each, [3] * 6, style) for each in days)
    expected = [150, *(850 * share for share in shares)]
    assert [said[pace] for pace in (None, "slow", "right", "fast")] == pytest.approx(expected, abs=40)


def test_the_speed_following_signal_rises_with_speed_whatever_the_preference():
    day = Player(FAMILIES["weibull"], 0, 0).day(1, 1)
    signal = response(day, SIGNALS["speed-task"])
    assert (np.diff(signal) > 0).all()
    assert (signal == response(replace(day, challenge=day.challenge + 0.3), SIGNALS["speed-task"])).all()
