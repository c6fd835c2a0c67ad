import numpy as np
import pytest

from game.rules.ladder import load_ladder
from game.session.plans.pooling import pool_players
from game.session.plans.training import TrainingOptions, flow_training_plan, training_plan
from game.session.replay import replay_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.players.roster import add_player
from game.store.players.settings import Calibration
from game.store.sessions.events import EegWindow, ModelUsed
from tests.support.sessions import play, run_plan, stepped_rig

BRIEF = TrainingOptions(seconds=20)


@pytest.fixture
def trained():
    player = add_player("Ann")
    return player, run_plan(training_plan(BRIEF), player, eeg="simulated")


def answering(plan, player, answers, engagement=None):
    """Runs a plan on the simulated headset, and gives each kind of question its answer."""
    with stepped_rig("simulated") as rig, Session(plan, player, rig) as session:
        rig.engagement = engagement or rig.engagement
        session.watchers.append(
            lambda: session.block.kind in answers and session.block.choose(answers[session.block.kind])
        )
        run_headless(session)
    return session


def test_the_guided_calibration_alternates_and_its_model_steers(trained):
    player, session = trained
    labelled = [(block.label, block.run) for block in session.stored().blocks() if block.label]
    assert [run for _, run in labelled] == [1, 1, 2, 2, 3, 3, 4, 4]
    assert [label for label, _ in labelled] in (["high", "low"] * 4, ["low", "high"] * 4)
    assert session.result.model.trusted
    adaptive, performance = (
        play(player, "simulated", skill=6, minutes=1, mode=mode) for mode in ("adaptive", "performance")
    )
    assert adaptive.summary.eeg.steered > 0 == performance.summary.eeg.steered
    assert performance.summary.eeg.mean_engagement is not None
    assert run_plan(replay_plan(adaptive.stored()), add_player("Viewer")).result.differences == []


def test_stored_eeg_scores_again_as_it_did_live(trained):
    stored = play(trained[0], "simulated").stored()
    (used,), (stretch,) = [event for event in stored.events() if isinstance(event, ModelUsed)], stored.eeg()
    live = [event for event in stored.events() if isinstance(event, EegWindow)]
    offline = stored.model(used.id).estimate(stretch.recording)
    np.testing.assert_allclose([each.engagement for each in offline], [each.engagement for each in live], atol=1e-4)
    np.testing.assert_allclose([stretch.time_at(each.time) for each in offline], [each.end for each in live], atol=0.01)


def test_a_failed_training_is_offered_one_retry_and_keeps_the_trusted_model(trained):
    player, first = trained
    second = answering(training_plan(TrainingOptions(seconds=12)), player, {"retry": "again"}, lambda: 0.5)
    kinds = [block.kind for block in second.stored().blocks()]
    assert (kinds.count("retry"), kinds.count("work")) == (1, 2)
    assert not second.result.model.trusted and not second.result.stored
    assert [card.id for card in player.models.cards()] == [first.result.model.id]


def test_an_untrusted_model_gives_estimates_but_does_not_steer():
    player = add_player("Ann")
    answering(training_plan(TrainingOptions(seconds=12)), player, {}, lambda: 0.5)
    eeg = play(player, "simulated", skill=8, minutes=1).summary.eeg
    assert (eeg.steered, eeg.trusted) == (0, False)
    assert eeg.mean_engagement is not None


def test_rated_flights_are_counterbalanced_and_alike_ratings_change_nothing():
    player = add_player("Ann")
    player.set_calibration("plane", "standard", Calibration(1, 4, 8))
    plan = flow_training_plan(player, load_ladder("plane"), TrainingOptions(runs=3, seconds=12))
    rated = answering(plan, player, {})
    flights = [block for block in rated.stored().blocks() if block.kind == "game"]
    for position in range(3):
        assert {block.game.level for block in flights[position::3]} == {1, 4, 8}
    assert all((block.label == "high") == (block.name == "optimal") for block in flights)
    assert rated.result.model.kind == "flow"
    alike = answering(plan, player, {"rating": "absorbed"})
    assert "rated alike" in alike.result.problem
    assert [card.id for card in player.models.cards()] == [rated.result.model.id]


def test_a_pooled_model_serves_a_newcomer_after_a_rest():
    players = [add_player(name) for name in "abc"]
    for seed, player in enumerate(players):
        run_plan(training_plan(BRIEF), player, eeg="simulated", seed=seed)
    assert pool_players(players).model.pooled
    session = play(add_player("New"), "simulated", skill=8, minutes=1)
    assert [block.seconds for block in session.stored().blocks() if block.label == "baseline"] == [pytest.approx(15)]
    assert session.summary.eeg.steered > 0
    # The newcomer rests as the pooled players did.
    assert [block.settings["scanning"] for block in session.stored().blocks() if block.label == "baseline"] == [True]
