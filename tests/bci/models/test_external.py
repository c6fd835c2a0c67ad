"""A caller's own classifier, and a plug-in's."""

import subprocess
import sys

import numpy as np
import pytest
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import LeaveOneGroupOut, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import bci
from bci.models import evaluate
from bci.plugins import PIPELINES, PluginError
from bci.signal.windows import cut
from tests.support.eeg import FOUR, engagement, session, simulated
from tests.support.plugins import LAB_PIPELINE, install_plugin


@pytest.fixture
def lab(tmp_path, monkeypatch):
    return install_plugin(tmp_path, monkeypatch, PIPELINES, "Lab_MDM", LAB_PIPELINE)


def test_evaluating_a_classifier_equals_scikit_learns_cross_validation():
    blocks, classifier = session(effect=0.5), make_pipeline(Covariances(), MDM())
    epochs = np.concatenate([cut(block.recording.data, 128, 128) for block in blocks])
    labels, runs = np.repeat([[block.label, block.run] for block in blocks], 10, axis=0).T
    expected = cross_val_score(classifier, epochs, labels, groups=runs, cv=LeaveOneGroupOut()).mean()
    assert 0.5 < expected < 1
    assert evaluate(blocks, classifier).accuracy_1s == pytest.approx(expected)
    assert bci.train(blocks, classifier).accuracy == pytest.approx(expected)
    assert not hasattr(classifier[-1], "classes_")


def test_a_classifier_of_scikit_learns_own_parts_is_saved(tmp_path):
    model = bci.train(session(1), DummyClassifier(strategy="constant", constant=1))
    model.save(tmp_path / "a")
    assert engagement(bci.load_model(tmp_path / "a"), simulated("low", 2)).tolist() == [0, 0]


@pytest.mark.parametrize(
    "classifier",
    [
        make_pipeline(Covariances(), MDM()),
        make_pipeline(FunctionTransformer(lambda epochs: epochs.std(axis=-1)), RidgeClassifier()),
    ],
)
def test_other_code_runs_but_is_not_saved(classifier, tmp_path):
    model = bci.train(session(1, effect=1), classifier)
    assert engagement(model, simulated("low", seed=3, effect=1)).mean() < 0.5
    with pytest.raises(bci.BciError, match=r"barnstorm\.pipelines"):
        model.save(tmp_path / "a")
    assert not list(tmp_path.iterdir())


def test_a_window_with_a_bad_channel_is_kept_from_the_classifier():
    recording = simulated("low", 2)
    recording.data[0, :128] = 0
    first, second = bci.train(session(1), make_pipeline(Covariances(), MDM())).estimate(recording)
    assert "flat" in first.reason and second.engagement is not None


@pytest.mark.parametrize(("pipeline", "words"), [(RidgeClassifier(), "n_epochs, n_channels"), (3, "pipeline's name")])
def test_what_is_no_classifier_of_epochs_is_refused(pipeline, words):
    with pytest.raises(bci.BciError, match=words):
        bci.train(session(1, 2), pipeline)


def test_a_plugins_model_is_saved_and_its_absence_is_named(lab, tmp_path, monkeypatch):
    model, recording = bci.train(session(1), "lab-mdm"), simulated("high", 3)
    model.save(tmp_path / "a")
    loaded = bci.load_model(tmp_path / "a")
    assert (loaded.pipeline, loaded.id, loaded.estimate(recording)) == ("Lab_MDM", model.id, model.estimate(recording))
    monkeypatch.undo()
    with pytest.raises(PluginError, match="'Lab_MDM', which is not installed"):
        bci.load_model(tmp_path / "a")


def test_a_file_cannot_bring_code_that_its_plugin_lacks(lab, tmp_path, monkeypatch):
    bci.train(session(1), "lab-mdm").save(tmp_path / "a")
    monkeypatch.setattr(sys.modules[lab], "plugin", RidgeClassifier)
    with pytest.raises(bci.BciError, match=f"{lab}.differences"):
        bci.load_model(tmp_path / "a")


def test_a_plugin_that_raises_live_costs_only_those_estimates(lab):
    stream, second = bci.train(session(1), "lab-mdm").stream(FOUR, 128), simulated("high", 1).data
    sys.modules[lab].broken = True
    (failed,) = stream.push(second)
    assert failed.engagement is None and "Lab_MDM" in failed.reason and "out of order" in failed.reason
    sys.modules[lab].broken = False
    assert stream.push(second)[0].engagement is not None


def test_the_models_package_loads_on_first_use():
    script = (
        "import sys, bci; assert 'bci.models' not in sys.modules; bci.models.evaluate;"
        "assert 'sklearn' not in sys.modules; bci.models.estimators.make_estimator"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
