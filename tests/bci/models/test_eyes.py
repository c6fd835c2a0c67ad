"""Simulated eye movement must not get a model trusted, nor move a trusted model's estimates."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
from sklearn.pipeline import make_pipeline

import bci
from bci.models import evaluate
from bci.models.eyes import EyeRemover, frontal_derivations
from bci.models.trust import EyeCheck
from tests.support.artefacts import with_eye_movement
from tests.support.eeg import EPOC, engagement, session, simulated
from tests.support.plain_model import PlainModel

FRONTAL, MUSE = ("Fp1", "Fp2", "F7", "F8"), ("TP9", "AF7", "AF8", "TP10")
BOTH = ["sideways", "vertical"]
STORED = Path(__file__).parents[2] / "stored" / "1"


def moved(blocks, kinds=BOTH, labels=("high",), microvolts=40):
    return with_eye_movement(blocks, np.random.default_rng(0), kinds, microvolts, labels)


@pytest.mark.parametrize(
    ("channels", "kinds", "label"),
    [(EPOC, ["sideways"], "high"), (EPOC, ["vertical"], "low"), (FRONTAL, BOTH, "high"), (MUSE, BOTH, "low")],
)
def test_saccades_alone_are_learnt_only_with_the_eyes_left_in_and_are_never_trusted(channels, kinds, label):
    blocks = moved(session(3, 20, channels=channels, effect=0), kinds, [label])
    default, released = bci.train(blocks), bci.train(blocks, "tangent-bank")
    assert default.accuracy < 0.65 and not default.trusted
    assert released.accuracy > 0.72 and (released.trusted, released.coded_verdict.code) == (False, "eyes")
    assert default.eyes_accuracy > 0.8 and "Eye movement alone" in default.notes[0]


def test_eye_movement_is_removed_from_channels_without_names():
    blocks = moved(session(3, 20, channels=FRONTAL, effect=0))
    model = bci.train([replace(block, recording=replace(block.recording, channels=list("abcd"))) for block in blocks])
    assert model.accuracy < 0.65 and model.eyes_accuracy > 0.8


@pytest.mark.parametrize(
    ("channels", "pipeline"), [(["Fp1"], "default"), (FRONTAL, make_pipeline(Covariances(), MDM()))]
)
def test_a_model_that_cannot_lose_the_eyes_is_refused_for_them(channels, pipeline):
    quiet = session(3, 20, channels=channels, effect=0)
    for block in quiet:
        block.recording.data[:] /= 2
    model = bci.train(moved(quiet, ["vertical"]), pipeline)
    assert model.accuracy > 0.72
    assert model.coded_verdict.code == "eyes" and "cannot be told from eye movement" in model.verdict


def test_a_pooled_model_of_saccades_is_not_trusted():
    rng, labels = np.random.default_rng(0), ("baseline", "low", "high")
    people = (session(1, 20, labels, f"p{seed}", seed, channels=EPOC, effect=0) for seed in range(4))
    model = bci.train([block for own in people for block in with_eye_movement(own, rng, BOTH, 40, ["high"])])
    assert model.eyes_accuracy > 0.8 and not model.trusted


def test_a_real_contrast_is_trusted_beside_saccades_and_does_not_need_them(tmp_path):
    model = bci.train(moved(session(3, 20, channels=EPOC, effect=0.3)))
    assert model.trusted and model.eyes_accuracy > 0.9 and f"{int(100 * model.eyes_accuracy)} %" in model.verdict
    low, high = session(1, 20, seed=5, channels=EPOC, effect=0.3)
    restless = moved([low], labels=["low"])[0].recording
    assert np.mean([engagement(model, restless) < 0.5, engagement(model, high.recording) > 0.5]) > 0.85
    np.testing.assert_allclose(
        PlainModel(model).engagement(high.recording.data[:, :128]), engagement(model, high.recording)[0], atol=1e-9
    )
    model.save(tmp_path / "a")
    loaded = bci.load_model(tmp_path / "a")
    assert (loaded.verdict, loaded.estimate(restless)) == (model.verdict, model.estimate(restless))


@pytest.mark.parametrize("seen_in_training", [True, False])
def test_nothing_of_a_large_slow_source_is_left(seen_in_training):
    rng = np.random.default_rng(0)
    signals = rng.normal(size=(200, 6, 4, 12))
    brain, labels = signals @ signals.swapaxes(-1, -2) / 12, np.tile([0, 1], 100)
    step = np.multiply.outer([750, 125, 42, 25, 15, 10], np.outer([1, -1, 0.4, -0.4], [1, -1, 0.4, -0.4]))
    remover = EyeRemover.fit(brain + seen_in_training * step, labels, ["F7", "F8", "Fp1", "Fp2"])
    once, twice = (remover.transform(brain[:5] + size * step)[:, 1:] for size in (1, 2))
    np.testing.assert_allclose(once, twice, atol=0.1)
    assert np.abs(once[0] - once[1]).max() > 0.3  # the windows' own signal is kept


def test_the_derivations_follow_the_montage():
    assert frontal_derivations(FRONTAL).T.tolist() == [[0, 0, 1, -1], [0.5, 0.5, -0.5, -0.5]]
    assert frontal_derivations(["O1", "O2", "Ch3"]).shape == (3, 0)


@pytest.mark.parametrize(
    ("check", "passed"),
    [
        (EyeCheck(0.55, 0.6, 10, 0.9, False), True),
        (EyeCheck(0.65, 0.75, 100, 0.9, False), True),
        (EyeCheck(0.85, 0.75, 100, 0.0, False), False),
        (EyeCheck(0.65, 0.75, 20, 0.0, False), False),  # 2.2 standard errors
        (EyeCheck(0.99, 0.5, 5, 0.1, True), True),
        (EyeCheck(0.99, 1.0, 5, 0.6, True), False),
        (EyeCheck(0.7, 0.6, 100, 0.6, True), True),  # 2 standard errors
        (EyeCheck(0.7, 0.57, 100, 0.6, True), False),
    ],
)
def test_when_a_model_can_be_told_from_the_eyes(check, passed):
    assert check.passed(2) == passed


def test_a_rest_with_other_eye_movement_does_not_pass_for_gain():
    model = bci.train(moved(session(3, 20, channels=FRONTAL, effect=0.3), labels=["low", "high"]))
    play = simulated("flow", 20, channels=FRONTAL, seed=3, effect=0.3)
    adapted = model.adapt(simulated("low", 15, channels=FRONTAL, seed=4, effect=0.3))
    assert abs(engagement(adapted, play).mean() - engagement(model, play).mean()) < 0.1


def test_the_posterior_choice_reads_the_back_and_still_checks_the_front():
    blocks = moved(session(channels=EPOC))
    model = bci.train(blocks, "natalizio", sensors="posterior")
    assert model.channels == ("P7", "O1", "O2", "P8") and model.eyes_accuracy > 0.8
    assert evaluate(blocks, "natalizio", sensors="posterior").accuracy_1s == model.accuracy
    whole = bci.train(session(1, channels=MUSE), sensors="posterior")
    assert whole.channels == MUSE and "back of the head" in whole.notes[0]
    with pytest.raises(bci.BciError, match="'posterior'"):
        bci.train(blocks, sensors="back")


def test_a_released_model_keeps_its_name_and_verdict_and_has_no_eye_score(tmp_path):
    model = bci.load_model(STORED / "tangent-bank.model")
    model.save(tmp_path / "a")
    for each in (model, bci.load_model(tmp_path / "a")):
        assert (each.id, each.eyes_accuracy, each.trusted) == ("d19478cf5819d36a", None, True)
