import numpy as np
import pytest
from mne.time_frequency import psd_array_multitaper, psd_array_welch

from bci.signal import features, spectra
from bci.signal.ica import cleaning_matrix
from tests.support.eeg import FOUR, simulated

TIME = np.arange(1280) / 128


def tone(frequency, amplitude):
    return amplitude * np.sin(2 * np.pi * frequency * TIME)


def test_multitaper_matches_mne():
    data = simulated("low", 1).data
    expected, _ = psd_array_multitaper(data, 128, bandwidth=4, normalization="full", verbose="error")
    np.testing.assert_allclose(spectra.multitaper(data, 128).density[:, 1:-1], expected[:, 1:-1], rtol=1e-6)


def test_welch_matches_mne():
    data = simulated("low", 9).data
    expected, _ = psd_array_welch(data, 128, n_fft=192, n_overlap=48, window="hann", verbose="error")
    np.testing.assert_allclose(spectra.welch(data, 128).density, expected, rtol=1e-6)


def test_indices_of_three_tones():
    wave = (tone(6, 2) + tone(10, 4) + tone(20, 6))[None]  # powers 2, 8 and 18
    assert features.engagement_indices(wave, 128)[0] == pytest.approx([18 / 10, 18 / 8, 1 / 8], rel=0.02)
    assert features.engagement_index(wave, 128)[0] == pytest.approx([18 / 10])
    assert features.fft_power(wave, 128, [(4, 8), (8, 12), (12, 30)])[0] == pytest.approx([2, 8, 18])


def test_the_waveform_of_a_sine():
    rms, kurtosis, top, bottom, activity, mobility, complexity, form, crest, impact, _ = features.waveform(tone(3, 10))
    assert [rms, kurtosis, top, bottom, activity] == pytest.approx([10 / np.sqrt(2), 1.5, 10, -10, 50])
    assert [mobility, complexity] == pytest.approx([2 * np.sin(np.pi * 3 / 128), 1], rel=0.01)
    assert [form, crest, impact] == pytest.approx([np.pi / np.sqrt(8), np.sqrt(2), np.pi / 2], rel=0.01)


def test_approximate_entropy_of_a_period_and_of_a_coin():
    assert features.approximate_entropy(np.tile([85.0, 80, 89], 100)) == pytest.approx(0, abs=1e-4)
    coin = np.random.default_rng(0).integers(2, size=1000).astype(float)
    assert features.approximate_entropy(coin) == pytest.approx(np.log(2), abs=0.01)


def test_rhythms_of_four_tones():
    found = features.rhythms(tone(16 / 3, 2) + tone(10, 4) + tone(14, 2) + tone(20, 4), 128)
    theta, alpha, _, smr, beta, _ = found[:6]
    assert [theta, alpha, smr, beta] == pytest.approx([2, 8, 2, 10], rel=0.01)
    assert found[7] == pytest.approx(8 / 20, rel=0.01)
    assert found[12:16] == pytest.approx([10, 2 / 8, 10 / 10, 12 / 2], rel=0.01)


def test_summary_over_epochs():
    mean, median, mode, lower, upper, spread = features.summary(np.array([[0.0], [2.5], [2.5], [5], [10]]))
    assert [mean, median, mode, lower, upper, spread] == pytest.approx([4, 2.5, 2.5, 2.5, 5, np.sqrt(11.5)])


def test_samples_over_250_microvolts_are_dropped():
    wave = tone(10, 10)
    wave[100] = 900
    assert features.single_channel_set(wave[None], 128, summarised=False)[0, 2] == pytest.approx(10)


@pytest.mark.parametrize("against", ["blinks", "muscle"])
def test_ica_removes_the_artefact_and_keeps_the_rest(against):
    rng = np.random.default_rng(0)
    brain = rng.normal(size=(4, 3)) @ (
        simulated("low", 10).data[:3] * rng.uniform(0.2, 1.5, (3, 20)).repeat(64, axis=1)
    )
    blinks = np.outer([1, 0.5, 0.1, 0], 200 * np.exp(-(((TIME % 3.3 - 1) / 0.08) ** 2)))
    muscle = np.outer([0, 0.1, 0, 1], np.diff(rng.laplace(0, 20, 1281)))
    artefact = blinks if against == "blinks" else muscle
    cleaning = cleaning_matrix(brain + artefact, 128, FOUR, against)
    assert (cleaning @ artefact).std() < 0.15 * artefact.std()
    assert (cleaning @ brain - brain).std() < 0.3 * brain.std()
