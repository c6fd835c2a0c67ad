"""A lab's pipeline in the game: trained by name, failing in play, and missing."""

from importlib import import_module

import pytest

import bci
from bci.plugins import PIPELINES
from game.store.players.models import Origin, site_models
from game.store.players.pooled_models import erase_pooled
from game.store.players.roster import require_player
from game.study.loading import load_protocol
from tests.support.eeg import session
from tests.support.plugins import LAB_PIPELINE, install_plugin
from tests.support.sessions import play


@pytest.fixture
def lab(tmp_path, monkeypatch):
    return import_module(install_plugin(tmp_path, monkeypatch, PIPELINES, "lab", LAB_PIPELINE))


def test_play_goes_on_when_a_trained_plugin_raises(lab, cli):
    brief = ["--eeg", "simulated", "--headless", "--runs", 2, "--minutes", 0.2, "--json"]
    assert cli("train", "--player", "Ann", "--pipeline", "lab", *brief)["pipeline"] == "lab"
    player = require_player("Ann")
    assert play(player, "simulated", minutes=0.1).summary.eeg.mean_engagement is not None
    lab.broken = True
    summary = play(player, "simulated", minutes=0.1).summary
    assert summary.complete and summary.eeg.mean_engagement is None


def test_a_protocol_may_name_a_plugin(lab, tmp_path):
    path = tmp_path / "own.toml"
    tasks = (f'[[block]]\nkind = "fixation"\nseconds = 5\nlabel = "{label}"\n' for label in ("low", "high"))
    path.write_text(f'format = 1\ntitle = "Own"\n{"".join(tasks)}[[block]]\nkind = "train"\npipeline = "lab"\n')
    assert load_protocol(str(path)).block[-1].pipeline == "lab"


def test_a_pooled_model_is_erased_though_its_plugin_is_gone(lab, monkeypatch):
    site = site_models()
    for people in ("ab", "abc"):  # The second replaces the first, whose file stays.
        blocks = [block for seed, name in enumerate(people) for block in session(1, 3, person=name, seed=seed)]
        site.put(bci.train(blocks, "lab"), Origin())
    monkeypatch.setattr("bci.models.pipelines.plugin_names", lambda group: [])
    assert len(list(site.folder.glob("*.model"))) == 2
    erase_pooled(site.cards())
    assert not list(site.folder.glob("*.model"))
