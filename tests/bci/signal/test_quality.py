import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from bci import BciError
from bci.signal.quality import STATES, assess
from tests.support.eeg import FOUR, simulated

TIME = np.arange(256) / 256


def tone(frequency, amplitude):
    return amplitude * np.sin(2 * np.pi * frequency * TIME)


@pytest.mark.parametrize(
    ("spoil", "state", "sound"),
    [
        (lambda x: x + 4200 + 30 * TIME, "good", True),
        (lambda x: x + 150 * np.exp(-(((TIME - 0.5) / 0.08) ** 2)), "good", True),
        (lambda x: np.where((TIME > 0.5) & (TIME < 0.55), np.nan, x), "good", True),
        (lambda x: np.where(TIME > 0.7, np.nan, x), "missing", False),
        (lambda x: x + np.inf, "missing", False),
        (lambda x: 0 * x + 4200, "flat", False),
        (lambda x: x * 1e-6, "flat", False),
        (lambda x: 0 * x - 187_500, "railed", False),
        (lambda x: np.clip(x + tone(3, 1500), -1000, 1000), "railed", False),
        (lambda x: x + tone(3, 400), "noisy", False),
        (lambda x: x + tone(50, 100), "mains", True),
        (lambda x: x + tone(60, 5000), "mains", False),
        (lambda x: x + tone(38, 40), "muscle", True),
        (lambda x: x + np.random.default_rng(0).normal(0, 150, 256), "muscle", False),
    ],
)
def test_a_fault_is_named_and_costs_only_its_channel(spoil, state, sound):
    window = simulated("high", 1, sfreq=256).data
    window[1] = spoil(window[1])
    quality = assess(window, 256, FOUR)
    assert quality.states == ("good", state, "good", "good")
    assert quality.sound == (True, sound, True, True)
    assert quality.usable


def test_snr_is_the_rhythms_over_the_fast_band_and_mains():
    window = [tone(10, 20) + tone(38, 2), tone(10, 20) + tone(50, 20), tone(6, 10) + tone(20, 10) + tone(40, 10)]
    assert assess(window, 256, "abc").snr == pytest.approx([20, 0, 10 * np.log10(2)], abs=0.05)


def test_only_the_stated_mains_counts():
    window = [tone(10, 20) + tone(60, 100)]
    assert [assess(window, 256, "a", mains).states[0] for mains in (50, 60)] == ["good", "mains"]


def test_a_lost_packet_of_zeros_is_bridged():
    window = simulated("high", 1, sfreq=256).data + 800
    window[:, 100:112] = 0
    assert assess(window, 256, FOUR).states == ("good",) * 4
    window[:, 100:200] = 0
    assert assess(window, 256, FOUR).states == ("missing",) * 4


def test_a_window_needs_half_of_its_channels():
    window = simulated("high", 1).data
    window[:2] = 0
    assert assess(window, 128, FOUR).usable
    window[2] = 0
    assert not assess(window, 128, FOUR).usable


@given(arrays(float, (2, 64), elements=st.floats()))
def test_any_numbers_get_a_state(window):
    assert set(assess(window, 64, "ab").states) <= set(STATES)


def test_a_transposed_window_is_refused():
    with pytest.raises(BciError, match="one row per channel"):
        assess(np.zeros((128, 4)), 128, FOUR)
