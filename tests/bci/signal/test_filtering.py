import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from bci.signal.bank import band_covariances, cosines
from bci.signal.bursts import remove_bursts
from bci.signal.covariance import impute_channels, robust_mean_covariance, rows_and_columns
from bci.signal.filters import CausalFilter, Filters
from bci.signal.windows import Windower, cut
from tests.support.eeg import EPOC, simulated

CUTS = st.lists(st.integers(0, 384), max_size=12).map(sorted)


def power(wave, sfreq, band=(1, 30)):
    return band_covariances(cosines(wave[None], sfreq), [band]).item()


@given(CUTS, st.sampled_from([(128, 128), (192, 64)]))
def test_chunks_give_the_windows_of_the_whole(cuts, shape):
    data, windower = simulated("low", 3).data, Windower(*shape)
    windows = np.concatenate([windower.push(chunk) for chunk in np.split(data, cuts, axis=1)])
    np.testing.assert_array_equal(windows, cut(data, *shape))


@given(CUTS)
def test_chunks_filter_like_the_whole_across_gaps(cuts):
    data, filters = simulated("low", 3).data + 4000, Filters(((4, 8), (8, 12)), notch=True)
    data[0, :30], data[1, 100:150], data[:, 200:212] = np.nan, np.inf, 0
    live = CausalFilter(filters, 128, 4)
    joined = np.concatenate([live.push(chunk) for chunk in np.split(data, cuts, axis=1)], axis=-1)
    np.testing.assert_array_equal(joined, filters.apply(data, 128))
    assert np.abs(joined).max() < 60


def test_the_causal_filter_is_scipys_started_at_rest():
    data, design = simulated("low", 3).data + 4000, signal.butter(4, (0.5, 45), "bandpass", fs=128, output="sos")
    expected = signal.sosfilt(design, data, zi=signal.sosfilt_zi(design)[:, None] * data[:, :1])[0]
    np.testing.assert_allclose(Filters(((0.5, 45),)).apply(data, 128)[0], expected, atol=1e-6)


def test_the_zero_phase_filter_does_not_delay():
    wave = np.sin(2 * np.pi * 10 * np.arange(2560) / 128)
    filtered = Filters(((0.5, 40),), family="cheby1", zero_phase=True).apply(wave[None], 128)[0, 0]
    assert np.corrcoef(wave[600:-600], filtered[600:-600])[0, 1] > 0.999


@pytest.mark.parametrize("sfreq", [128, 220, 250, 500.3])
def test_the_bank_keeps_rhythms_and_nothing_above_30_hz(sfreq):
    time = np.arange(round(sfreq)) / sfreq
    assert 0.85 * 50 < power(10 * np.sin(2 * np.pi * 10.2 * time + 1), sfreq, (8, 12)) <= 50  # the ends are faded
    assert power(4000 + 200 * time, sfreq) < 1e-9
    for frequency in (32, 37.3, 50, 60):
        assert power(np.sin(2 * np.pi * frequency * time + 1), sfreq) < 0.5e-6


@pytest.mark.parametrize("at", [0.0, 0.3, 0.5, 0.9])
def test_a_blink_is_cut_out(at):
    clean = simulated("high", 1, channels=EPOC).data[None] / 2
    blink = 150 * np.outer(np.linspace(1, 0, 14) ** 3, np.exp(-(((np.arange(128) / 128 - at) / 0.08) ** 2)))
    before, blinking = cosines(clean, 128), cosines(clean + blink, 128)
    assert (blinking[0, 0] ** 2).sum() > 10 * (before[0, 0] ** 2).sum()
    assert (remove_bursts(blinking)[0, 0] ** 2).sum() == pytest.approx((before[0, 0] ** 2).sum(), rel=0.6)


def test_half_a_second_of_muscle_is_cut_out():
    clean = simulated("high", 1, channels=EPOC).data[None] / 2
    burst = np.random.default_rng(0).normal(0, 50, (14, 128)) * (np.arange(128) < 64)
    assert (remove_bursts(cosines(clean + burst, 128)) ** 2).sum() == pytest.approx(
        (cosines(clean, 128) ** 2).sum(), rel=0.3
    )


def test_calm_eeg_is_left_alone():
    amplitudes = cosines(cut(simulated("low", 20).data, 128, 128), 128)
    np.testing.assert_array_equal(remove_bursts(amplitudes), amplitudes)


def test_a_lost_channel_is_filled_by_its_regression():
    reference = np.array([[1.0, 0.8], [0.8, 1.0]])
    slope = 0.8 * 0.98  # after the shrinkage
    found = impute_channels(np.where(rows_and_columns(np.array([[False, True]])), np.nan, 4.0), reference)[0]
    np.testing.assert_allclose(found, [[4, 4 * slope], [4 * slope, 4 * slope**2 + 1 - slope**2]])


def test_one_loud_window_hardly_moves_the_typical_covariance():
    covariances = np.array([np.eye(2)] * 49 + [1e4 * np.eye(2)])
    np.testing.assert_allclose(robust_mean_covariance(covariances), np.eye(2), atol=0.05)
