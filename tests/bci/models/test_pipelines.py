"""One contract, over every kind of pipeline."""

import numpy as np
import pytest
from mne.decoding import CSP
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid

import bci
from bci.models import PIPELINES
from bci.models.estimators import make_estimator
from bci.models.published import LEARNERS
from bci.models.selection import Mrmr, ReliefElbow, elbow
from bci.models.spatial import FilterBankCsp
from bci.signal.windows import cut
from tests.support.eeg import FOUR, engagement, session, simulated

MAIN = [name for name, pipeline in PIPELINES.items() if not pipeline.variant]


@pytest.mark.parametrize("name", [*MAIN, "ahmed-inverse-alpha-svm", "mallapragada-three-betas-knn"])
def test_learns_adapts_saves_and_streams(name, tmp_path):
    pipeline = PIPELINES[name]
    blocks = session(1, 7 * pipeline.hop, effect=1.2)
    if pipeline.whole:
        blocks = [bci.Block(block.recording, block.label) for block in session(3, 2, effect=1.2)]
    model = bci.train(blocks, name).adapt(simulated("low", 8, seed=5, effect=1.2))
    low, high = (simulated(label, 7, seed=6, effect=1.2) for label in ("low", "high"))
    assert engagement(model, low).mean() < 0.5 < engagement(model, high).mean()
    assert (model.accuracy, model.trusted, model.pipeline) == (None, False, name)

    model.save(tmp_path / "a.model")
    loaded = bci.load_model(tmp_path / "a.model")
    assert (loaded.id, loaded.estimate(high)) == (model.id, model.estimate(high))

    if not model.causal:
        with pytest.raises(bci.BciError, match="cannot run live"):
            model.stream(FOUR, 128)
        return
    high.data[1, 300:420] = np.nan
    stream = model.stream(FOUR, 128)
    live = [each for chunk in np.split(high.data, [0, 1, 13, 128, 129, 700], axis=1) for each in stream.push(chunk)]
    assert [each.time for each in live] == list(np.arange(pipeline.window, 7.1, pipeline.hop))
    np.testing.assert_allclose([each.engagement for each in live], engagement(model, high), atol=1e-9)


@pytest.mark.parametrize("name", ["default", "ahmed-ica-svm", "amprimo-short-lda", "natalizio-csp", "mallapragada-knn"])
def test_is_a_scikit_learn_estimator(name):
    length = round(128 * PIPELINES.get(name, PIPELINES["tangent-bank"]).window)

    def epochs(seed):
        recordings = (
            simulated(label, 12 * length / 128, seed=[seed, len(label)], effect=1.2) for label in ("low", "high")
        )
        return np.concatenate([cut(each.data, length, length) for each in recordings]), np.repeat(["low", "high"], 12)

    assert clone(make_estimator(name, 128, FOUR)).fit(*epochs(0)).score(*epochs(1)) > 0.85


def test_the_grids_are_the_published_ones():
    assert len(ParameterGrid(LEARNERS["ahmed-forest-full"]()[0].grid)) == 3 * 4 * 3 * 3 * 2
    assert len(ParameterGrid(LEARNERS["ahmed-svm"]()[0].grid)) == 4 * 2 + 4  # a linear kernel has no gamma
    assert {pipeline.learner for pipeline in PIPELINES.values()} == {None, *LEARNERS}


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(bci.BciError, match="natalizio-csp"):
        bci.train(session(1, 2), "natalizo-csp")


def test_csp_finds_mnes_filters():
    rng = np.random.default_rng(0)
    labels = np.repeat([0, 1], 20)
    sources = rng.normal(size=(40, 5, 128)) * np.array([[3, 2, 1, 1, 1], [1, 1, 1, 2, 3]])[labels, :, None]
    epochs = rng.normal(size=(5, 5)) @ sources
    ours = FilterBankCsp(1).fit_transform((epochs @ epochs.swapaxes(1, 2) / 128)[:, None], labels)
    theirs = CSP(2, component_order="alternate").fit_transform(epochs, labels)
    assert np.abs(np.corrcoef(ours.T, theirs.T)[:2, 2:]).max(axis=1) == pytest.approx([1, 1], abs=1e-4)


def test_selectors_find_what_matters():
    rng = np.random.default_rng(0)
    labels, table = np.tile([0, 1], 60), rng.normal(size=(120, 8))
    table[:, 2] += 3 * labels
    table[:, 5] += 2 * labels
    assert set(ReliefElbow().fit(table, labels).get_support(indices=True)) == {2, 5}
    table[:, 0] = table[:, 2] + rng.normal(0, 0.3, 120)  # relevant, but it adds nothing
    first, second = Mrmr(2).fit(table, labels).ranking_
    assert (first in (0, 2), second) == (True, 5)
    assert elbow(np.array([0.1, 9, 8, 0.2, 7, 0, 0.1])) == 3
