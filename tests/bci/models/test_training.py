from dataclasses import replace

import numpy as np
import pytest

import bci
from bci.models import evaluate
from tests.support.artefacts import with_artefacts, with_tremor
from tests.support.eeg import EPOC, FOUR, engagement, session, simulated


def changed(blocks, change, labels=("low", "high", "baseline")):
    return [replace(block, recording=change(block.recording)) if block.label in labels else block for block in blocks]


def test_a_real_contrast_in_three_runs_is_trusted():
    blocks, steps = session(effect=0.5), []
    model = bci.train(blocks, progress=lambda done, total: steps.append(done / total))
    assert (model.trusted, model.kind, model.classes, model.notes) == (True, "task", ("high", "low"), ())
    assert model.accuracy == evaluate(blocks).accuracy_1s
    assert steps == sorted(steps) and steps[-1] == 1
    assert model.id == bci.train(blocks).id != bci.train(blocks[:4]).id


@pytest.mark.parametrize(
    ("options", "pipeline", "words"),
    [
        ({"runs": 1}, "default", "Not validated"),
        ({"runs": 2}, "default", "3 runs"),
        ({"seconds": 3}, "default", "30 usable windows"),
        ({"effect": 0}, "default", "needs 72 %"),
        ({"effect": 1.2}, "mallapragada-ica-knn", "offline"),
    ],
)
def test_what_is_not_trusted(options, pipeline, words):
    failed = bci.train(session(**options), pipeline)
    assert not failed.trusted and words in failed.verdict


@pytest.mark.parametrize("n_channels", [1, 2, 64])
def test_works_from_1_to_64_channels(n_channels):
    assert bci.train(session(3, 6, channels=[f"E{n}" for n in range(n_channels)], effect=1)).trusted


def test_learns_from_raw_signal():
    rng = np.random.default_rng(0)

    def raw(recording):
        data = with_artefacts(recording, rng).data + 80 * np.sin(2 * np.pi * 60 * np.arange(recording.n_samples) / 250)
        data[:, 900:1100], data[3] = np.nan, 187_500
        data[5] = data[4]  # bridged by gel
        return replace(recording, data=data)

    model = bci.train(changed(session(3, 15, channels=EPOC, sfreq=250), raw))
    assert model.trusted and "FC5" not in model.channels and "FC5" in model.notes[0]


@pytest.mark.parametrize("effect", [0, 0.1])
def test_probabilities_are_calibrated(effect):
    found = evaluate(session(4, 60, effect=effect)).to_json()
    assert found["accuracy_1s"] < 0.85 and found["calibration_error"] < 0.08


def test_flow_between_two_other_states():
    model = bci.train(session(labels=("boredom", "flow", "anxiety"), effect=1), kind="flow")
    assert model.trusted and model.kind == "flow"
    means = [engagement(model, simulated(label, seed=9, effect=1)).mean() for label in ("boredom", "flow", "anxiety")]
    assert means[1] > 0.7 and max(means[0], means[2]) < 0.2
    assert model.adapt(simulated("rest")) is model  # it has seen no rest to compare with


def test_a_pooled_model_serves_a_newcomer_after_a_rest():
    def person(seed, runs=1, labels=("baseline", "low", "high")):
        head = np.random.default_rng(seed).normal(size=(4, 4)) * (0.3 + seed / 4)
        blocks = session(runs, 15, labels, f"p{seed}", seed, effect=0.5)
        return changed(blocks, lambda each: replace(each, data=head @ each.data))

    model = bci.train([*person(0), *person(1), *person(2), *person(3, 2, ("low", "high"))])
    assert model.pooled and model.trusted and "people" in model.verdict and model.classes == ("high", "low")
    rest, low, high = (block.recording for block in person(4))
    model = model.adapt(rest)
    assert np.mean([engagement(model, low) < 0.5, engagement(model, high) > 0.5]) > 0.85
    assert not bci.train([*person(0), *person(1)]).trusted


def test_a_tremor_only_at_work_is_warned_of_and_matched_movement_unmasks_it():
    rng = np.random.default_rng(0)

    def shake(recording):
        return with_tremor(recording, rng, 5.5, [20, 10, -10, 15])

    fooled = bci.train(changed(session(3, 20, effect=0), shake, ["high"]))
    assert fooled.trusted and fooled.tremor and "5.5 Hz" in fooled.notes[0]
    matched = bci.train(changed(session(3, 20, effect=0), shake))
    assert not matched.trusted and not matched.tremor


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ([], "two states"),
        (session(labels=("high", "baseline")), "two states"),
        ([simulated("low")], "bci.Block"),
        (session(seconds=0.5), "shorter than 1 s"),
        (changed(session(), lambda each: replace(each, data=each.data * 1e-6)), "µV"),
        (changed(session(), lambda each: replace(each, data=each.data * np.nan), ["high"]), "labelled high hold no"),
        (changed(session(), lambda each: replace(each, channels=list("abcd")), ["high"]), "one headset"),
        (session(1, 1, channels=[f"E{n}" for n in range(129)]), "limit of 128"),
    ],
)
def test_bad_input_is_refused_in_words(blocks, words):
    with pytest.raises(bci.BciError, match=words):
        bci.train(blocks)


def test_copies_of_one_run_are_not_three_runs():
    model = bci.train([replace(block, run=run) for run in range(3) for block in session(1)])
    assert model.accuracy is None and "4 of the blocks" in model.notes[0]


def test_blocks_may_differ_in_channel_order():
    turned = changed(session(), lambda each: bci.Recording(each.data[::-1], 128, FOUR[::-1]), ["high"])
    assert bci.train(turned).id == bci.train(session()).id
