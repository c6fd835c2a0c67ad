"""Samples whose stamps are arrival times get the times at which they were taken, and losses come from the counter."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci.devices import Overrides
from bci.monitor import Monitor
from bci.sources.feed import Feed
from bci.sources.retiming import PacketCounter, Retimer
from game.store.sessions.eeg import encode_chunk, encode_header, read_stretches
from tests.support.bursts import BOARDS, DELAY, Board, ImitatedInlet

WINDOWS_CYTON = BOARDS["Cyton on Windows"]


@pytest.fixture(autouse=True)
def without_waiting(monkeypatch):
    monkeypatch.setattr("bci.sources.feed.time.sleep", lambda _: None)


def assert_every_sample_is_in_its_place(inlet, within=0.020):
    numbers, errors = inlet.receive()
    arrived = np.isin(np.arange(len(numbers)), inlet.numbers)
    assert len(numbers) > inlet.numbers[-1] - 130
    assert np.array_equal(numbers, np.where(arrived, np.arange(len(numbers)), np.nan), equal_nan=True)
    assert inlet.n_filled == np.count_nonzero(~arrived)
    assert np.nanmax(np.abs(errors)) < within


@pytest.mark.parametrize("drift", [-0.005, 0.005])
@pytest.mark.parametrize("board", BOARDS)
def test_samples_land_within_20_ms_through_bursts_jitter_and_drift(board, drift):
    assert_every_sample_is_in_its_place(ImitatedInlet(BOARDS[board], 12, drift=drift, jitter=0.008))


def test_a_cyton_at_its_real_pace_stays_within_20_ms_for_ten_minutes():
    """Its 120 samples every 0.478 s are 0.4 % more than the declared 250 per second."""
    assert_every_sample_is_in_its_place(ImitatedInlet(WINDOWS_CYTON, 600, drift=120 / 0.478 / 250 - 1, jitter=0.008))


@pytest.mark.parametrize("late", [0.025, 0.3, 1.024, 3.0])
@pytest.mark.parametrize("board", ["Cyton on Windows", "Ganglion", "Muse"])
def test_a_late_burst_or_a_backlog_invents_no_loss(board, late):
    assert_every_sample_is_in_its_place(ImitatedInlet(BOARDS[board], 10, held=(4.8, 4.806 + late)), within=0.002)


@pytest.mark.parametrize("packets", [1, 21, 100, 256, 300, 1100])
@pytest.mark.parametrize("board", BOARDS)
def test_a_loss_is_counted_exactly_even_over_whole_cycles_of_the_counter(board, packets):
    imitated = BOARDS[board]
    length = min(packets * imitated.packet, 9 * imitated.sfreq // 12 * 12)
    start = 720 if packets == 256 else 756  # Within a burst, only the counter can show where the loss lies.
    inlet = ImitatedInlet(imitated, (start + length) / imitated.sfreq + 2.5, np.arange(start, start + length))
    assert_every_sample_is_in_its_place(inlet)


def test_a_ganglion_with_firmware_2_has_no_loss_at_its_uncompressed_packets():
    """Its packet 0 holds one sample, and packets 101 to 200 hold two each."""
    board = Board("ganglion", 200, lambda n: np.where(n % 201, 100 + (n % 201 + 1) // 2, 0), burst=3)
    assert_every_sample_is_in_its_place(ImitatedInlet(board, 8, np.arange(403, 409)))


@pytest.mark.parametrize(
    ("board", "counter"),
    [
        ("Cyton", lambda n: n % 600 % 256),
        ("Cyton", lambda n: np.where(n == 900, 7, n % 256)),
        ("Cyton", lambda n: 0 * n),
        ("Daisy on Windows", lambda n: 2 * np.where(n == 300, 299, n) % 256),
        ("Muse", lambda n: n % 1200 // 12),
        ("Muse", lambda n: n % 256),
    ],
    ids=["restarts", "corrupt once", "stuck", "half a Daisy sample lost", "Muse restarts", "not the board's usual"],
)
def test_a_faulty_counter_invents_no_loss(board, counter):
    assert_every_sample_is_in_its_place(ImitatedInlet(BOARDS[board].but(counter=counter), 8))


@pytest.mark.parametrize("step", [-3600, -2.048, 2.048, 3600])
def test_setting_the_computers_clock_invents_no_loss(step):
    inlet = ImitatedInlet(BOARDS["Cyton"], 8)
    inlet.stamps[1000:] += step
    numbers, errors = inlet.receive()
    assert numbers.tolist() == list(range(len(numbers)))
    assert np.abs(errors[-250:]).max() < 0.020


@pytest.mark.parametrize("seconds", [1, 4.5, 30])
@pytest.mark.parametrize("name", ["muse_2", "muse_s_athena"])
def test_a_muses_dropout_is_a_gap_although_its_stamps_show_none(name, seconds):
    lost = np.arange(768, 768 + round(256 * seconds / 12) * 12)
    numbers, errors = ImitatedInlet(BOARDS["Muse"].but(name=name), seconds + 6, lost).receive()
    assert np.nanmax(numbers) > lost[-1] + 256
    assert np.nanmax(np.abs(errors)) < 0.020


def test_filled_in_samples_do_not_hide_that_half_are_lost():
    inlet = ImitatedInlet(BOARDS["Cyton"], 6, np.arange(200, 1500, 2))
    feed = Feed(inlet, inlet.dial, Overrides())
    source = SimpleNamespace(live=True, clock=inlet.dial, open=lambda: feed.info, read=feed.read)
    monitor = Monitor(source)
    while inlet.dial.now < 5.5:
        monitor.step()
    assert (monitor.status.state, monitor.status.usable) == ("irregular", False)


def test_stored_eeg_keeps_the_recovered_times(tmp_path):
    inlet = ImitatedInlet(WINDOWS_CYTON, 30, np.arange(3000, 3300), drift=0.004, jitter=0.008)
    feed = Feed(inlet, inlet.dial, Overrides())
    chunks = filter(None, [feed.read() for _ in range(55)])
    (path := tmp_path / "eeg.raw").write_bytes(encode_header(feed.info) + b"".join(encode_chunk(c, 0) for c in chunks))
    (stretch,) = read_stretches(path)
    events = np.arange(1, 25, 0.1)
    assert np.searchsorted(stretch.times, events + DELAY) / inlet.rate == pytest.approx(events, abs=0.020)
    assert np.isnan(stretch.recording.data[0]).sum() == 300


def test_bunched_stamps_of_an_lsl_stream_are_spread_without_a_counter():
    inlet = ImitatedInlet(WINDOWS_CYTON, 30, drift=0.004, jitter=0.008)
    inlet.layout = replace(inlet.layout, kind="lsl", stamped_on_arrival=False, counters=())
    assert_every_sample_is_in_its_place(inlet)


@given(
    st.lists(st.tuples(st.integers(1, 60), st.floats(-2, 3), st.integers(0, 300)), max_size=20),
    st.sampled_from([None, PacketCounter(256), PacketCounter(100, samples=2), PacketCounter(2**16, samples=12)]),
)
def test_whatever_the_stamps_and_counter_do_samples_come_out_once_and_in_order(pulls, counter):
    retimer, sent, stamp, value, received = Retimer(100, 1, counter), 0, 0.0, 0, []
    for count, step, jump in [*pulls, *[(12, 0.12, 0)] * 40]:
        numbers, stamp, value = np.arange(sent, sent + count), stamp + step, value + jump
        values = (value + numbers // (counter.samples if counter else 1)).astype(float)
        part = retimer.add(numbers[None].astype(float), np.full(count, stamp), values, sent / 100)
        assert np.isfinite(part.stamps).all()
        assert np.isnan(part.columns).sum() == part.n_filled
        sent, received = sent + count, received + part.columns[np.isfinite(part.columns)].tolist()
    assert received == list(range(len(received)))
    assert len(received) > sent - 150
