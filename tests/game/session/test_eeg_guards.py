"""Only a trusted model of this very signal has a say, and the session counts what that changed."""

from dataclasses import replace

import pytest

import bci
from bci.sources.simulated import SimulatedSource
from game.session.context import Evidence
from game.session.difficulty import DifficultyControl
from game.store.players.models import Origin
from game.store.players.roster import add_player
from game.store.sessions.events import DecisionMade
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.stand_ins import stand_ins
from game.store.sessions.tally import count_changed
from tests.support.protocols import flatten
from tests.support.scripted import simulated_blocks
from tests.support.sessions import differences, first_game, play, play_by_hand

SIMULATED = Origin("simulated", simulated=True)


@pytest.fixture(scope="module")
def model():
    return bci.train(simulated_blocks({"low": 0.1, "high": 0.9}))


def owner(model, origin=SIMULATED):
    player = add_player("Ann")
    player.models.put(model, origin)
    return player


def disguise(monkeypatch, **changes):
    """Have the simulated headset pass for another source."""
    opened = SimulatedSource.open
    monkeypatch.setattr(SimulatedSource, "open", lambda source: replace(opened(source), **changes))


def decisions(session):
    return [event for event in session.stored().events() if isinstance(event, DecisionMade)]


def test_an_untrusted_model_well_above_chance_has_no_say(model, monkeypatch):
    monkeypatch.setattr(type(model), "accuracy", 0.65, raising=False)
    monkeypatch.setattr(type(model), "trusted", False, raising=False)
    session = play(owner(model), "simulated", skill=8)
    assert session.summary.eeg.mean_engagement is not None
    assert [(each.eeg, each.observation.engagement) for each in decisions(session)] == [(None, ())] * 3
    assert (session.summary.eeg.steered, session.summary.eeg.changed) == (0, 0)


@pytest.mark.parametrize(
    ("origin", "serves"),
    [
        (Origin("simulated"), True),
        (SIMULATED, False),
        (Origin("simulated", stand_ins=stand_ins(replayed_eeg=True)), False),
        (Origin("simulated", stand_ins=stand_ins(bot=True)), False),
    ],
    ids=["own", "simulated", "replayed", "bot"],
)
def test_only_a_persons_own_model_serves_a_real_headset(model, monkeypatch, origin, serves):
    disguise(monkeypatch, simulated=False)
    assert play_by_hand(owner(model, origin), eeg="simulated", minutes=0.05).summary.eeg.trusted == serves


def test_a_real_model_does_not_serve_a_simulated_headset(model):
    assert not play(owner(model, Origin("simulated")), "simulated", minutes=0.05).summary.eeg.trusted


def test_a_released_card_is_judged_by_the_session_that_trained_it(model, monkeypatch):
    player = add_player("Ann")
    training = play_by_hand(player, eeg="replay:tests/stored/1/eeg.csv", minutes=0.01)
    player.models.put(model, Origin("simulated", session=training.folder.name))
    disguise(monkeypatch, simulated=False)
    assert not play_by_hand(player, eeg="simulated", minutes=0.05).summary.eeg.trusted


def test_a_model_of_replayed_eeg_does_not_replace_the_players_own(model):
    player = owner(model, Origin("simulated"))
    player.models.put(model, Origin("simulated", stand_ins=stand_ins(replayed_eeg=True)))
    assert len(player.models.cards()) == 2


def test_the_estimates_from_before_a_signal_was_lost_are_dropped(model, monkeypatch):
    flatten(monkeypatch, 16, 25)
    before, lost, _ = decisions(play(owner(model), "simulated"))
    assert any(before.observation.engagement) and lost.observation.engagement == ()


def run_idol(engagement):
    """Return six decisions of IDOL, for a player who always succeeds."""
    control = DifficultyControl(ControlSetup("adaptive", 3, "idol"), range(1, 15))
    made = []
    for _ in range(6):
        while not control.tick():
            pass
        control.count(["success"] * 10)
        made.append(control.decide(0, Evidence(bci.EegEvidence(0.9, "flow"), [engagement] * 10)))
    return made


def test_changed_counts_the_decisions_that_a_controller_without_eeg_would_not_make():
    made, without_eeg = run_idol(0.9), bci.make_controller("idol", range(1, 15), 3)
    expected = [without_eeg.update(bci.Observation(each.observation.level, 10, 10)).level for each in made]
    assert [each.level_without_eeg for each in made] == expected
    assert count_changed(made) == sum(each.level != level for each, level in zip(made, expected, strict=True)) > 0


def test_eeg_without_a_usable_window_changes_nothing():
    assert count_changed(run_idol(None)) == 0


def test_the_twin_carries_a_state_of_its_own_that_never_had_eeg(model):
    player = owner(model)
    first, second = (play(player, "simulated", skill=8, minutes=1, controller="flow") for _ in range(2))
    control = first_game(second).control
    assert first_game(first).control.twin is None
    assert "sense" in control.state["learned"] and "sense" not in control.twin.state["learned"]
    assert second.summary.eeg.changed == count_changed(decisions(second)) and differences(second) == []
