import numpy as np
import pytest

from benchmarks.engagement_check import verdicts
from game.analysis.engagement_check import PlayedStretch, PlaySeries, check_engagement


def session(seed, foresees_lapses=False, foresees_answers=False, stretches=60):
    """Return ten minutes at one level, with three lapses and an answer after each of four legs."""
    rng = np.random.default_rng(seed)
    engagement, lapses = rng.normal(0.6, 0.05, stretches), rng.choice(range(2, stretches), 3, replace=False)
    engagement[lapses - 1] -= 0.2 * foresees_lapses
    answers = [(end, bool(rng.integers(2))) for end in range(15, stretches + 1, 15)]
    for end, right in answers:
        engagement[end - 6 : end] += (0.1 if right else -0.1) * foresees_answers
    successes = np.where(np.isin(range(stretches), lapses), 3, 8)
    return PlaySeries(
        [PlayedStretch(5, won, 10 - won, each) for won, each in zip(successes, engagement, strict=True)], answers
    )


@pytest.mark.parametrize("planted", [{"foresees_lapses": True}, {"foresees_answers": True}])
def test_engagement_that_foresees_lapses_or_answers_passes(planted):
    check = check_engagement(session(seed, **planted) for seed in range(4))
    assert (check.verdict, check.minutes, check.answers, check.lapses) == ("predicts", 40, 16, 12)
    assert check.sentence.startswith("In 40 minutes of play, the EEG predicted")


def test_engagement_that_points_the_wrong_way_does_not_pass():
    assert check_engagement(session(seed, -1, -1) for seed in range(4)).p > 0.9


def test_p_values_of_an_unrelated_signal_are_uniform():
    values = np.array([check_engagement([session(2 * each), session(2 * each + 1)]).p for each in range(150)])
    assert np.mean(values <= 0.05) <= 0.1 and values.mean() == pytest.approx(0.5, abs=0.07)


def test_a_signal_that_follows_speed_in_a_closed_loop_seldom_passes():
    assert [verdicts(number, "speed", (3,))[0] for number in range(15)].count("predicts") <= 2


def test_a_constant_signal_does_not_pass():
    flat = [
        PlaySeries([each._replace(engagement=0.9) for each in one.stretches], one.answers)
        for one in map(session, range(3))
    ]
    assert check_engagement(flat).p == 1


@pytest.mark.parametrize(
    "series",
    [
        [],
        [session(0, True, True, stretches=45)],
        [PlaySeries([PlayedStretch(5, 8, 2, None)] * 200, [(15, True), (30, False)] * 5)],
        [PlaySeries([PlayedStretch(5, 8, 2, 0.1 * (each % 7)) for each in range(200)], [(15, True)] * 10)],
    ],
    ids=["no play", "too short", "no estimates", "no lapses and always content"],
)
def test_it_says_when_there_is_not_enough_play(series):
    assert "not enough play yet" in check_engagement(series).sentence
