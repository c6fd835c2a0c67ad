"""What Grab-Drag-Drop and Cargo Hold both promise to sessions."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from game.errors import GameError
from game.rules.base import Assists, BotTraits
from game.rules.bots import at_skill
from game.rules.ladder import load_ladder
from tests.support.trials import FIDGETING, counted, hold, play, start, success_rate

both = pytest.mark.parametrize("name", ["grab", "blocks"])


@both
@settings(max_examples=15)
@given(script=FIDGETING, level=st.integers(1, 14), smoothing=st.integers(0, 2), practice=st.booleans())
def test_any_controls_replay_exactly_and_are_counted_once(name, script, level, smoothing, practice):
    games = [start(name, level, assists=Assists(smoothing), practice=practice) for _ in range(2)]
    first, second = ([each for controls, ticks in script for each in hold(game, controls, ticks)] for game in games)
    assert first == second
    kinds = [outcome.kind for outcome in first]
    assert (kinds.count("success"), kinds.count("failure")) == (games[0].successes, games[0].failures)
    begun = sum(outcome.name in ("request", "piece") for outcome in first)
    assert begun - games[0].successes - games[0].failures in (0, 1)
    assert not (practice and games[0].failures)
    assert all(json.loads(json.dumps(outcome.detail)) == outcome.detail for outcome in first)


@both
@pytest.mark.parametrize("skill", [2, 7, 14])
def test_the_bot_succeeds_four_times_in_five_at_its_skill(name, skill):
    # Three standard errors of 150 trials.
    assert success_rate(name, skill, skill, 150) == pytest.approx(0.8, abs=0.1)


@both
def test_success_falls_with_the_level_and_with_slowness(name):
    easy, matched, hard, hardest = (success_rate(name, level, 7, 100) for level in (3, 7, 10, 14))
    assert easy > matched > hard > hardest
    assert success_rate(name, 7, BotTraits(7, slowness=2), 100) < matched - 0.1


@both
@pytest.mark.parametrize("skill", [0.1, 60])
def test_a_skill_beyond_the_ladder_still_plays(name, skill):
    assert (success_rate(name, 8, skill, 20) > 0.6) == (skill > 8)


@both
def test_doing_nothing_earns_nothing(name):
    game = start(name, 14)
    hold(game, ticks=3000)
    assert game.successes == 0 < game.failures


@both
@pytest.mark.parametrize("ladder", ["standard", "gentle"])
def test_practice_waits_and_a_slow_trembling_player_finishes_it(name, ladder):
    game = start(name, ladder=ladder, practice=True)
    assert not counted(hold(game, ticks=3600))
    assert game.waiting
    play(name, game, BotTraits(2, tremor=35, slowness=2))
    assert game.done
    assert game.successes >= 3
    assert game.failures == 0


@both
def test_winding_down_settles_the_trial_in_sight_and_starts_no_other(name):
    game = start(name, 10)
    hold(game, ticks=70)
    game.wind_down()
    assert not game.done
    assert [outcome.kind for outcome in hold(game, ticks=900)] == ["failure"]
    assert game.done


@both
def test_the_gentle_ladder_starts_well_below_the_standard_one(name):
    gentle, standard = load_ladder(name, "gentle").speeds, load_ladder(name).speeds
    assert gentle[0] < 0.6 * standard[0] < standard[0] < gentle[-1]


@both
@pytest.mark.parametrize(
    ("options", "words"), [({"practise": True}, "practice"), ({"practice": "no"}, "true or false")]
)
def test_a_wrong_option_is_refused_with_the_remedy(name, options, words):
    with pytest.raises(GameError, match=words):
        start(name, **options)


@pytest.mark.parametrize(("skill", "value"), [(0, 0.25), (1, 1), (1.5, 2), (3, 8), (4, 16)])
def test_a_quantity_between_and_beyond_levels_is_geometric(skill, value):
    assert at_skill([1, 4, 8], skill) == pytest.approx(value)
