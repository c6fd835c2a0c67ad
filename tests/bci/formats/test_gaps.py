"""These tests show that gaps are found where samples were lost and nowhere else, and that markers keep their time."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from bci.formats.counters import count_losses
from bci.formats.reading import read_with_details
from tests.support import exports as x

N = 2500
ROW = np.arange(N)
EEG = x.noise(8, N)
TIMES = 100 + ROW / 250
SITES = ["Fz", "Cz"]
COUNTERS = {
    "0 to 255": (ROW % 256, 1),
    "0 to 127": (ROW % 128, 1),
    "1 to 100": (ROW % 100 + 1, 1),
    "in twos": (ROW * 2 % 256, 1),
    "never wraps": (ROW + 5000, 1),
    "two samples a packet": (ROW // 2 % 100 + 101, 2),
    "twelve samples a packet, 16 bits": ((ROW // 12 + 65_500) % 65_536, 12),
}


def read_xdf(tmp_path, times, keep=ROW, markers=()):
    streams = [x.xdf_stream(1, "EEG", 250, times[keep], EEG[:2, keep], SITES)]
    streams += [x.xdf_stream(2, "Markers", 0, markers, ["go"] * len(markers))]
    return read_with_details(x.xdf(tmp_path / "a.xdf", *streams))


def lost_rows(recording):
    return np.flatnonzero(np.isnan(recording.data[0])).tolist()


@given(st.sampled_from(list(COUNTERS)), st.integers(1, 90), st.integers(1, 5))
def test_a_counter_shows_how_many_samples_were_lost_and_where(name, first, packets):
    counter, size = COUNTERS[name]
    first = first * size if size > 2 else first * 14  # some losses lie across a wrap
    losses = count_losses(np.delete(counter, range(first, first + packets * size)).astype(float))
    assert {row: count for row, count in enumerate(losses.missing) if count} == {first: packets * size}


@pytest.mark.parametrize(
    "counter",
    [
        *(counter for counter, _ in COUNTERS.values()),
        np.where(ROW == 700, 9, ROW % 256),
        np.where(ROW == 700, np.nan, ROW % 256),
        np.where((ROW > 700) & (ROW < 704), np.nan, ROW % 256),
        np.array([*range(700), 701, 700, *range(702, N)]) % 256,
        np.array([*range(700), 699, *range(700, N)]) % 256,
        np.array([*range(5000, 6000), *range(1, 900)]),
        np.array([0, *np.repeat(range(101, 201), 2)] * 5),
        np.array([*range(128), *range(129), *range(128), *range(128), *range(128)]),
        np.array([*range(128), 230] * 5),
    ],
    ids=[
        *COUNTERS,
        "damaged",
        "blank",
        "blanks",
        "swapped",
        "twice",
        "began again",
        "ganglion",
        "128 now and then",
        "battery",
    ],
)
def test_a_counter_that_lost_nothing_shows_no_loss(counter):
    assert count_losses(counter.astype(float)).missing.sum() == 0


@pytest.mark.parametrize(
    "lost", [range(0), range(1020, 1028), range(1016, 1024), range(600, 601), range(600, 800), range(600, 1200)]
)
def test_bursts_hide_no_loss_from_the_counter_and_a_late_one_invents_none(tmp_path, lost):
    arrival = x.UNIX + (ROW // 120 + 1) * 0.48 + 0.025 * np.isin(ROW // 120, (3, 20))
    rows = x.lines([ROW % 256, *EEG, *[0.0] * 13, arrival, np.where(ROW == 2000, 5, 0)], "\t")
    recording, _, warnings = read_with_details(x.write(tmp_path / "a.csv", np.delete(rows, lost).tolist()))
    assert (recording.sfreq, lost_rows(recording), recording.markers) == (250, list(lost), [(8.0, "5")])
    assert len(warnings) == bool(lost)


@pytest.mark.parametrize("times", [[], [x.stamps(EEG, 250)]], ids=["without times", "with times"])
def test_a_counter_that_begins_again_makes_no_gap(tmp_path, times):
    counter = np.where(ROW < 700, ROW, ROW - 700) % 256
    rows = ["%OpenBCI Raw EEG Data", *x.lines([counter, *EEG, 0, 0, 1, *times])]
    recording, _, warnings = read_with_details(x.write(tmp_path / "a.txt", rows))
    assert (recording.n_samples, "begins again in 1 place" in warnings[0]) == (N, True)


def test_the_counter_of_an_edf_or_xdf_shows_losses_too(tmp_path):
    keep = np.delete(np.arange(1005), range(400, 405))
    columns, labels = np.vstack([keep % 128, EEG[:2, keep]]), ["COUNTER", *SITES]
    stream = x.xdf_stream(1, "EEG", 250, TIMES[:1000], columns, labels)
    for path in (x.edf(tmp_path / "a.edf", columns, 250, labels), x.xdf(tmp_path / "a.xdf", stream)):
        assert lost_rows(read_with_details(path).recording) == list(range(400, 405))


@pytest.mark.parametrize(("chunk", "jitter"), [(1, 0.002), (1, 0.02), (10, 0.01), (40, 0.01), (50, 0.05), (125, 0.03)])
@pytest.mark.parametrize("seed", range(3))
def test_jitter_makes_no_gap_hides_no_long_one_and_moves_no_marker(tmp_path, chunk, jitter, seed):
    times = TIMES + np.random.default_rng(seed).normal(0, jitter, N)[ROW // chunk]
    recording, _, warnings = read_xdf(tmp_path, times, markers=[103.0, 107.0])
    assert (recording.n_samples, warnings) == (N, [])
    assert_allclose([marker.time for marker in recording.markers], [3, 7], atol=max(0.004, jitter * chunk**0.5 / 4))
    gapped = read_xdf(tmp_path, times, np.delete(ROW, range(1000, 1500))).recording
    assert abs(gapped.n_samples - N) <= 2 * jitter * 250 + 1


@pytest.mark.parametrize("size", [0.2, 2, 3600])
def test_markers_on_a_steady_clock_keep_their_time_when_the_eegs_steps_back(tmp_path, size):
    recording, _, warnings = read_xdf(tmp_path, TIMES - size * (ROW >= 1250), markers=[101.0, 106.0])
    assert (recording.n_samples, recording.markers) == (N, [(1.0, "go"), (6.0, "go")])
    assert "steps back" in warnings[0]


@pytest.mark.parametrize(("size", "times"), [(2, [1, 4.5, 5.5, 9]), (3600, [1, 6]), (3600, [6, 7])])
def test_markers_keep_their_time_when_their_clock_steps_back_too(tmp_path, size, times):
    markers = [100.0 + time - size * (time > 5) for time in times]
    recording = read_xdf(tmp_path, TIMES - size * (ROW >= 1250), markers=markers).recording
    assert_allclose([marker.time for marker in recording.markers], times)


@pytest.mark.parametrize("ticks", [1e3, 1e6])
def test_an_xdf_stream_may_be_stamped_in_a_finer_unit(tmp_path, ticks):
    recording = read_xdf(tmp_path, TIMES * ticks, np.delete(ROW, range(500, 750)), [106 * ticks]).recording
    assert (lost_rows(recording), recording.markers) == (list(range(500, 750)), [(6.0, "go")])


@pytest.mark.parametrize(
    ("title", "stamps"),
    [
        ("timestamp", 7_000_000 + ROW * 4000),
        ("timestamp", 2_000_000_000 + ROW * 4000),  # as large as Unix seconds
        ("timestamp", 1_500_000_000_000 + ROW * 4000),  # as large as Unix milliseconds
        ("timestamp", round(x.UNIX) * 10**6 + ROW * 4000),
        ("timestamp", (2**32 - 5_000_000 + ROW * 4000) % 2**32),
        ("time", ROW * 4_000_000),
        ("time", ROW * 4),
        ("Time (µs)", ROW * 4000),
        ("micros", ROW * 4000),
    ],
)
def test_stamps_may_be_in_any_unit(tmp_path, title, stamps):
    rows = [f"{title},Fz,Cz", *x.lines([stamps, *EEG[:2]])]
    recording = read_with_details(x.write(tmp_path / "a.csv", rows)).recording
    assert (recording.sfreq, recording.n_samples) == (250, N)
    assert (recording.start_time is not None) == (stamps[0] > 1e15)
