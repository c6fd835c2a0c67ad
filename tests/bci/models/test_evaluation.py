from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn import metrics as peer

import bci
from bci.formats.manifest import read_manifest
from bci.models import PIPELINES, evaluate, metrics
from bci.models.ranking import rank_features, ranking_curve
from bci.models.results import Evaluation, HeldOut, paired_tests
from tests.support.eeg import EPOC, session, simulated


def result(*people, classes=("high", "low")):
    held = (HeldOut(f"p{n}", labels, probabilities, labels) for n, (labels, probabilities) in enumerate(people))
    return Evaluation(PIPELINES["tangent-bank"], "run", classes, tuple(held))


def right_in(count):
    """Of 100 windows."""
    labels = np.tile([0, 1], 50)
    return labels, np.eye(2)[np.where(np.arange(100) < count, labels, 1 - labels)]


def cohort(n_people, **options):
    return [block for n in range(n_people) for block in session(person=f"p{n}", seed=n, **options)]


@given(st.integers(0, 1000), st.sampled_from([2, 3]))
def test_scores_match_scikit_learn(seed, n_classes):
    rng = np.random.default_rng(seed)
    labels, probabilities = rng.integers(n_classes, size=60), rng.dirichlet(np.ones(n_classes), 60)
    found, called = (
        result((labels, probabilities), classes=("high", "low", "other")[:n_classes]).to_json(),
        probabilities.argmax(1),
    )
    average = {"pos_label": 0} if n_classes == 2 else {"average": "macro"}
    precision, recall, f1, _ = peer.precision_recall_fscore_support(labels, called, **{"average": "binary"} | average)
    auc = np.mean([peer.roc_auc_score(labels == state, probabilities[:, state]) for state in range(n_classes)])
    expected = [
        peer.balanced_accuracy_score(labels, called),
        peer.cohen_kappa_score(labels, called),
        precision,
        recall,
        f1,
        auc,
    ]
    assert [found[key] for key in ("accuracy_1s", "kappa", "precision", "sensitivity", "f1", "auc")] == pytest.approx(
        expected
    )
    assert found["confusion"] == peer.confusion_matrix(labels, called).tolist()


def test_the_thesis_counts():
    counts = np.array([[82.0, 29], [47, 358]])
    assert metrics.kappa(counts) == pytest.approx(0.59, abs=0.005)
    assert metrics.detection(counts, 0).specificity == 358 / 405


def test_an_unusable_window_is_half_right():
    labels, probabilities = right_in(100)
    probabilities[:40] = np.nan
    found = result((labels, probabilities)).to_json()
    assert (found["accuracy_1s"], found["unusable"]) == (pytest.approx(0.8), 40)
    assert found["accuracy_10s"] == pytest.approx(0.8)


def test_people_with_one_state_each_cannot_reward_a_constant_answer():
    always_high = np.tile([1.0, 0], (10, 1))
    assert result(*((np.full(10, state), always_high) for state in (0, 0, 0, 1))).accuracy_1s == 0.5


def test_intervals_and_paired_tests_match_scipy():
    first, second, third = np.array(
        [[80, 70, 90, 60, 76, 84, 66], [78, 66, 84, 52, 66, 72, 80], [60, 48, 66, 34, 48, 54, 34]]
    )
    results = [result(*map(right_in, counts)) for counts in (first, second, third)]
    assert results[0].to_json()["interval_1s"] == pytest.approx(stats.ttest_1samp(first / 100, 0).confidence_interval())
    near, far = paired_tests(results)
    assert (near.p, far.p) == pytest.approx([stats.wilcoxon(second - first).pvalue, 2 * 2 / 2**7])
    assert far.difference == pytest.approx(-0.26)
    assert paired_tests([result(right_in(80)), result(right_in(60))])[0].p is None


def test_shuffling_flatters_and_says_so():
    rng = np.random.default_rng(0)
    blocks = [
        replace(block, recording=replace(block.recording, data=block.recording.data * rng.uniform(0.5, 2, (14, 1))))
        for block in cohort(3, runs=3, seconds=8, channels=EPOC, effect=0)
    ]
    found = evaluate(blocks, split="shuffled")
    assert found.accuracy_1s > 0.9 and found.honest.accuracy_1s < 0.7
    assert found.honest.split == "run" and "flatter" in found.notes[0]


@pytest.mark.parametrize("pipeline", ["default", "natalizio-csp", "amprimo-short-lda"])
def test_nothing_of_a_scored_recording_reaches_the_model_that_scores_it(pipeline):
    blocks = cohort(3, runs=1, labels=("baseline", "low", "high"), effect=0.2)
    swapped = [*blocks[:2], replace(blocks[2], recording=simulated("low", seed=9)), *blocks[3:]]
    before, after = (evaluate(each, pipeline, "person").held_out[0] for each in (blocks, swapped))
    assert set(before.blocks) == {1, 2}
    np.testing.assert_allclose(
        before.probabilities[before.blocks == 1], after.probabilities[after.blocks == 1], atol=1e-9
    )


@pytest.mark.parametrize("pipeline", ["default", "natalizio-index"])
def test_extra_features_join_the_eeg(pipeline):
    def blinks(block, starts, ends):
        assert (ends - starts == 1).all()
        return np.where(starts == 3, np.nan, (block.label == "low") + 0.1 * np.sin(ends))[:, None]

    assert evaluate(session(effect=0), pipeline, extra=blinks).accuracy_1s > 0.85


def test_one_state_against_the_others():
    found = evaluate(session(labels=("boredom", "flow", "anxiety"), effect=1), target="anxiety").to_json()
    assert (found["classes"], found["positive"], found["windows"]) == (["anxiety", "others"], "anxiety", 90)
    assert found["sensitivity"] > 0.8


def test_whoever_cannot_be_scored_is_named():
    found = evaluate([*cohort(2), *session(1, person="once"), *session(labels=["low"], person="calm")])
    assert list(found.by_person) == ["p0", "p1"]
    assert [note.split()[0] for note in found.notes] == ["once", "calm"]
    with pytest.raises(bci.BciError, match="split `person`"):
        evaluate(cohort(2, runs=1), split="run")
    with pytest.raises(bci.BciError, match="two people"):
        evaluate(session(), split="person")


def test_workers_give_the_same_numbers():
    assert evaluate(cohort(2), jobs=2).to_json() == evaluate(cohort(2)).to_json()


def test_the_ranking_and_its_curve():
    blocks = session(2, 25, effect=0)
    for block in blocks[1::2]:
        block.recording.data[2] += 20 * np.sin(2 * np.pi * 20 * np.arange(25 * 128) / 128)
    assert rank_features(blocks, "mallapragada-logistic")[0] == ("O1", 2)
    curve = ranking_curve(blocks, "mallapragada-logistic")
    assert list(curve) == [10, 12] and curve[10].accuracy_1s > 0.8


def test_the_default_meets_its_targets_on_real_eeg(shared):
    blocks = read_manifest(shared / "eeg" / "sam40" / "rest-arithmetic.csv")
    found = evaluate(blocks)
    assert found.accuracy_1s >= 0.73 and found.accuracy_10s >= 0.84
    assert evaluate(blocks, "natalizio-csp").accuracy_1s >= 0.65
