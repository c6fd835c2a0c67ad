"""These tests show the rules that live streams and files share: what is EEG, its unit, and which zeros are lost."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci import BciError, Overrides
from bci.losses import LossMask, mask_losses
from bci.screening import screen_columns
from bci.streams import describe_channels, find_montage, refuse_spectra
from bci.units import choose_scale
from tests.support import exports as x

ROW = np.arange(1000)
EEG = x.noise(4, 1000)


def montage(columns, name="amp", overrides=None, labels=None):
    labels = labels or [""] * len(columns)
    return find_montage(name, labels, [""] * len(columns), np.array(columns, dtype=float), 250, overrides)


@pytest.mark.parametrize(
    ("column", "kind"),
    [
        (ROW % 256, "COUNTER"),
        (ROW * 2 % 256, "COUNTER"),
        (ROW // 12, "COUNTER"),
        (np.round(ROW % 128 / 0.5128) * 0.5128, "COUNTER"),
        (np.full(1000, x.UNIX), "CLOCK"),
        (np.round(ROW / 256, 3), "CLOCK"),
        (np.repeat([40, 54, 61, 48], 250), "CODES"),
        (ROW % 100 == 7, "CODES"),
    ],
)
def test_counters_clocks_scores_and_flags_are_not_eeg(column, kind):
    kinds = screen_columns({0: "", 1: ""}, np.array([column, EEG[0]]), 256)
    assert {row: found.name for row, found in kinds.items()} == {0: kind}


@pytest.mark.parametrize(
    "column",
    [
        np.zeros(1000),
        np.round(EEG[0] / 20 + 512),
        np.where(ROW < 950, 0, EEG[0] + 800),
        np.where(ROW % 200 < 100, 187_500, -187_500),
        EEG[0] * 1e-6 + ROW * 1e-4,
        20 * np.sin(ROW / 400),
    ],
    ids=["unused", "coarse counts", "starts late", "rail to rail", "drifting volts", "slow sine"],
)
def test_poor_eeg_is_still_eeg(column):
    assert screen_columns({0: "", 1: ""}, np.array([column, EEG[1]]), 250) == {}


@pytest.mark.parametrize("labels", [None, ["Ch1", "Ch2", "Ch3", "Ch4", "Ch5"], ["Fp1", "Fp2", "C3", "C4", "Oz"]])
def test_a_counter_on_channel_1_is_left_out_within_a_third_of_a_second(labels):
    found = montage([ROW[:80], *EEG[:, :80]], labels=labels)
    assert list(found.names) == [1, 2, 3, 4]
    assert "is a counter" in found.note


def test_names_for_every_column_overrule_the_screening():
    assert list(montage([ROW % 256, *EEG], overrides=Overrides("-,C3,C4,O1,O2")).names) == [0, 1, 2, 3, 4]


def test_sixteen_channels_and_a_trigger_are_no_unicorn():
    found = montage([*x.noise(16, 1000), ROW == 500])
    assert (found.device.key, list(found.names)) == ("unknown", list(range(16)))


@pytest.mark.parametrize(("name", "columns"), [("obci_eeg1", 125), ("obci_eeg2", 8), ("amp", 64), ("amp_FFT", 4)])
def test_spectra_are_refused_under_any_name(name, columns):
    with pytest.raises(BciError, match="spectra"):
        refuse_spectra(name, np.abs(x.noise(columns, 100)))


def test_many_channels_on_an_offset_are_no_spectra():
    assert refuse_spectra("amp", x.noise(32, 100) + 4200) is None


@pytest.mark.parametrize(
    "listed",
    [
        "<channels><channel><label>Fz</label></channel><channel><label>EOG</label></channel></channels>",
        "<channels><channel><name>Fz</name></channel><channel><Label>EOG</Label></channel></channels>",
        "<channel><name>Fz</name></channel><channel><name>EOG</name></channel>",
        '<channels><channel label="Fz"/><channel name="EOG"/></channels>',
        "<labels><label>Fz</label><label>EOG</label></labels>",
    ],
)
def test_labels_are_found_under_any_usual_tag(listed):
    info = ElementTree.fromstring(f"<info><name>amp</name><desc>{listed}</desc></info>")
    assert describe_channels(info, 3).labels == ("Fz", "EOG", "")


@pytest.mark.parametrize(
    ("values", "declared", "factor", "warning"),
    [
        (EEG + 50_000, None, 1, None),
        (EEG / 1e3, 1e3, 1e3, None),
        (EEG / 1e6, None, 1e6, "read as volts"),
        (EEG / 1e6 + 0.03 * np.sin(ROW / 400) + 0.2, None, 1e6, "read as volts"),
        (EEG / 1e6, 1e3, 1e6, "read as volts"),
        (EEG, 1e6, 1, "read as µV"),
        (EEG / 1e3, None, 1, "too small for EEG"),
        (EEG * 1e3, None, 1, "too large for EEG"),
        (EEG + 9e6, None, 1, "too large for EEG"),
    ],
)
def test_a_unit_is_checked_against_the_size_of_the_signal(values, declared, factor, warning):
    scale = choose_scale(values, [declared] * 4, 250)
    assert scale.factors.tolist() == [factor] * 4
    assert warning in scale.warning if warning else scale.warning is None


def test_no_unit_is_chosen_while_nothing_moves():
    assert choose_scale(np.zeros((2, 100)), [None, None], 250) is None


@given(
    st.lists(st.tuples(st.integers(0, 1), st.integers(1, 90), st.integers(1, 14)), max_size=6),
    st.lists(st.integers(1, 119), unique=True),
)
def test_runs_of_eight_zeros_are_lost_in_a_file_and_however_chunks_cut_a_stream(runs, cuts):
    data = np.ones((3, 120))
    for row, start, length in runs:
        data[row, start : start + length] = 0
    expected = data.copy()
    for row in expected:
        edges = np.flatnonzero(np.diff(row == 0, prepend=False)).reshape(-1, 2)
        for start, stop in edges[edges[:, 1] - edges[:, 0] >= 8]:
            row[start:stop] = np.nan
    mask, waiting, settled = LossMask(3), data[:, :0], []
    for part in np.split(data, sorted(cuts), axis=1):
        waiting = np.hstack([waiting, part])
        settled.append(mask.settle(waiting))
        waiting = waiting[:, settled[-1].shape[1] :]
    mask_losses(data)
    assert np.array_equal(np.hstack(settled), expected, equal_nan=True)
    assert np.array_equal(data, expected, equal_nan=True)


def test_an_unused_input_stays_flat_and_one_row_of_zeros_is_lost_only_off_an_offset():
    for offset, lost in ((0, []), (5000, [40])):
        data = np.vstack([EEG + offset, np.zeros(1000)])
        data[:, 40] = 0
        mask_losses(data)
        assert np.flatnonzero(np.isnan(data).any(axis=0)).tolist() == lost
