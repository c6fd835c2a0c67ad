import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import resample_poly

import bci
from tests.support.artefacts import with_artefacts
from tests.support.eeg import EPOC, engagement, session, simulated
from tests.support.plain_model import PlainModel


@pytest.fixture(scope="module")
def model():
    return bci.train(session(channels=EPOC, effect=0.4))


def fresh(label="high", seconds=10):
    return simulated(label, seconds, channels=EPOC, seed=7, effect=0.4)


def accuracy(model, change):
    low, high = (engagement(model, change(fresh(label, 20))) for label in ("low", "high"))
    return np.mean([low < 0.5, high > 0.5])


def test_one_estimate_a_second(model):
    estimates = model.estimate(fresh(seconds=3.9))
    assert [each.time for each in estimates] == [1, 2, 3]
    assert (
        estimates[0].engagement
        == estimates[0].probabilities["high"]
        == pytest.approx(1 - estimates[0].probabilities["low"])
    )
    assert model.estimate(fresh(seconds=0.5)) == []


@given(st.lists(st.integers(0, 512), max_size=10).map(sorted))
def test_live_equals_offline_whatever_the_chunks(model, cuts):
    recording = with_artefacts(fresh(seconds=4), np.random.default_rng(1))
    recording.data[:, 140:200], recording.data[3, 300:305] = np.nan, np.nan
    stream = model.stream(EPOC, 128)
    live = [each.engagement for chunk in np.split(recording.data, cuts, axis=1) for each in stream.push(chunk)]
    np.testing.assert_allclose(np.array(live, dtype=float), engagement(model, recording), atol=1e-9)


def test_equals_pyriemann_and_scikit_learn(model):
    plain, recording = PlainModel(model), fresh("flow", 4)
    expected = [plain.engagement(window) for window in np.split(recording.data, 4, axis=1)]
    np.testing.assert_allclose(engagement(model, recording), expected, atol=1e-9)


def test_offsets_drift_mains_and_gamma_change_nothing(model):
    recording, time = fresh("flow"), np.arange(1280) / 128
    rubbish = -245_000 + 40 * time + 200 * np.sin(2 * np.pi * 50.1 * time) + 30 * np.sin(2 * np.pi * 36 * time)
    dirty = replace(recording, data=recording.data + np.outer(np.linspace(0, 1, 14), rubbish))
    np.testing.assert_allclose(engagement(model, dirty), engagement(model, recording), atol=0.01)


@pytest.mark.parametrize(("fault", "reason"), [(np.nan, "missing"), (0.0, "flat")])
def test_a_gap_costs_only_its_own_windows(model, fault, reason):
    recording = fresh()
    expected = engagement(model, recording)
    recording.data[:, 256:512], expected[2:4] = fault, np.nan
    np.testing.assert_allclose(engagement(model, recording), expected)
    assert reason in model.estimate(recording)[2].reason


def test_a_second_of_muscle_gives_no_estimate(model):
    recording = fresh(seconds=1)
    assert (
        model.estimate(replace(recording, data=recording.data + np.random.default_rng(0).normal(0, 50, (14, 128))))[
            0
        ].engagement
        is None
    )


@pytest.mark.parametrize("fault", [np.nan, 0.0, 187_500.0, np.random.default_rng(0).normal(0, 60, 2560)])
def test_one_bad_channel_does_not_waste_the_rest(model, fault):
    def spoil(recording):
        recording.data[6] = fault
        return recording

    assert accuracy(model, spoil) > 0.9


@pytest.mark.parametrize("gain", [0.05, 5])
def test_a_signal_on_another_scale_gets_no_answer(model, gain):
    assert np.isnan(engagement(model, replace(fresh(), data=fresh().data * gain))).all()


def test_channels_are_matched_by_name(model):
    recording = fresh("flow")
    names = [f"EEG {name.upper()}".replace("T7", "T3") for name in reversed(EPOC)]
    other = bci.Recording(np.vstack([recording.data[::-1], recording.data[:1] * 9]), 128, [*names, "Cz"])
    np.testing.assert_allclose(engagement(model, other), engagement(model, recording))


def test_a_missing_channel_is_spared_and_another_headset_refused(model):
    assert accuracy(model, lambda each: bci.Recording(each.data[1:], 128, EPOC[1:])) > 0.9
    assert "AF3" in model.stream(EPOC[1:], 128).notes[0]
    with pytest.raises(bci.BciError, match=r"needs the channels .* TP9"):
        model.stream(["TP9", "AF7", "AF8", "TP10"], 128)


def test_the_channel_that_matters_cannot_be_spared():
    blocks = session(effect=0)
    for block in blocks[1::2]:
        block.recording.data[2] += 30 * np.sin(2 * np.pi * 20 * np.arange(1280) / 128)
    model, recording = bci.train(blocks), blocks[1].recording
    with pytest.raises(bci.BciError, match="O1"):
        model.stream(["AF3", "F4", "O2"], 128)
    recording.data[2] = 0
    assert np.isnan(engagement(model, recording)).all()


def test_another_rate_is_taken_by_the_default_and_refused_by_the_others(model):
    recording = fresh("flow")
    faster = bci.Recording(resample_poly(recording.data, 250, 128, axis=1), 250, EPOC)
    np.testing.assert_allclose(engagement(model, faster), engagement(model, recording), atol=0.1)
    with pytest.raises(bci.BciError, match="too slow"):
        model.stream(EPOC, 32)
    with pytest.raises(bci.BciError, match="250 Hz meets 128 Hz"):
        bci.train(session(1, channels=EPOC), "csp").estimate(faster)


def test_adapt_undoes_a_new_days_gains(model):
    def later(recording):
        return replace(recording, data=recording.data * np.linspace(1.5, 3, 14)[:, None])

    adapted = model.adapt(later(simulated("low", 15, channels=EPOC, seed=8, effect=0.4)))
    assert accuracy(model, later) < 0.75 and accuracy(adapted, later) > 0.9
    assert (adapted.accuracy, adapted.trusted) == (model.accuracy, True)
    assert adapted.id != model.id
    with pytest.raises(bci.BciError, match="2 s of usable signal"):
        model.adapt(fresh("low", 2))


def test_the_default_needs_no_heavy_library(tmp_path):
    script = (
        "import sys, bci; from tests.support.eeg import session;"
        "blocks = session(2, 3); bci.train(blocks).save(sys.argv[1]);"
        "assert bci.load_model(sys.argv[1]).estimate(blocks[0].recording);"
        "print([name for name in ('scipy', 'sklearn', 'mne', 'joblib') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "a"], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"
