"""The monitor, stepped by hand, survives every fault."""

import time
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bci
from bci.errors import BciError
from bci.monitor import Monitor
from bci.sources import Chunk, open_source
from bci.sources.delivery import RateCheck
from bci.sources.replay import ReplaySource
from bci.sources.windowing import ChunkWindower
from tests.support.publishers import Tape, wait_for
from tests.support.scripted import Dial, Scripted, simulate, simulated_blocks


@pytest.fixture(scope="module")
def model():
    return bci.train(simulated_blocks({"low": 0.1, "high": 0.9}))


@pytest.fixture
def rig(model):
    dial, tape = Dial(), Tape()
    source = Scripted(dial, engagement=0.9)
    monitor = Monitor(source, model, clock=dial, sink=tape)
    dial.run(monitor, 5.3)
    assert monitor.status.usable
    return dial, source, monitor, tape


FAULTS = {
    "stall": ("silent", True),
    "death": ("off", True),
    "half the rate": ("halved", True),
    "zeros": ("spoil", lambda data: data.fill(0)),
    "NaN": ("spoil", lambda data: data.fill(np.nan)),
    "infinity": ("spoil", lambda data: data.fill(np.inf)),
    "a library's own error": ("spoil", lambda data: 1 / 0),
}


@pytest.mark.parametrize("seconds", [3, 12])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_stops_the_steering_within_three_seconds_and_the_signal_returns(rig, fault, seconds):
    dial, source, monitor, _ = rig
    name, value = FAULTS[fault]
    healthy = getattr(source, name)
    setattr(source, name, value)
    dial.run(monitor, 3)
    assert not monitor.status.usable
    assert all(window.engagement is None for window in dial.run(monitor, seconds - 3))
    assert not monitor.status.usable
    setattr(source, name, healthy)
    dial.run(monitor, 5)
    assert (monitor.status.state, monitor.status.usable, monitor.status.problem) == ("live", True, None)
    assert np.mean([window.engagement for window in dial.run(monitor, 20)]) > 0.6


def test_a_stall_becomes_a_loss_and_the_gap_is_on_record(rig):
    dial, source, monitor, tape = rig
    source.silent = True
    states = [(dial.run(monitor, 2), monitor.status.state)[1] for _ in range(4)]
    assert states == ["stalled", "stalled", "lost", "lost"]
    source.silent = False
    dial.run(monitor, 3)
    assert len(tape.connections) == 2
    assert 8 <= np.diff(tape.times).max() < 9.2


def test_one_electrode_off_does_not_waste_the_others(rig):
    dial, source, monitor, _ = rig
    source.spoil = lambda data: data[1].fill(187_500)
    windows = dial.run(monitor, 22)[2:]
    assert {window.states[1] for window in windows} == {"railed"}
    assert np.mean([window.engagement for window in windows]) > 0.6


@pytest.mark.parametrize("step", [0.01, 0.37, 2.5])
def test_live_and_offline_estimates_agree_whatever_the_chunks(model, step):
    recording, dial = simulate(0.5, 10, seed=7), Dial()
    recording.data[:, 300:420] = np.nan
    monitor = Monitor(ReplaySource(recording, "r", dial), model, clock=dial)
    for dial.now in (*np.arange(0, 10, step), 10):
        monitor.step()
    windows, offline = monitor.poll(), list(model.estimate(recording))
    assert [window.time for window in windows] == pytest.approx(range(1, 11))
    assert [window.engagement for window in windows] == pytest.approx([each.engagement for each in offline])
    assert not windows[2].usable


def test_a_model_of_another_montage_is_refused_and_the_signal_is_still_judged(model):
    dial = Dial()
    monitor = Monitor(Scripted(dial, channels=("TP9", "AF7", "AF8", "TP10")), model, clock=dial)
    windows = dial.run(monitor, 3.5)
    assert monitor.status.refusal
    assert [(window.estimate, window.usable) for window in windows] == [(None, True)] * 3


def test_the_model_and_the_sink_can_change(rig):
    dial, _, monitor, old = rig
    new, heard = Tape(), len(old.chunks)
    monitor.set_model(None)
    monitor.set_sink(new)
    assert [window.estimate for window in dial.run(monitor, 2)] == [None, None]
    assert (len(old.chunks), new.connections, new.data.shape) == (heard, old.connections, (14, 256))
    assert np.array_equal(monitor.recent(), np.hstack([old.data, new.data])[:, -5 * 128 :])


def test_a_missing_headset_is_reported_by_step_and_raised_by_connect():
    source = Scripted(dial := Dial())
    source.off = True
    monitor = Monitor(source, clock=dial)
    assert dial.run(monitor, 3) == []
    assert (monitor.status.state, monitor.status.problem) == ("connecting", "It is switched off.")
    with pytest.raises(BciError, match="switched off"):
        monitor.connect()


def test_the_thread_leaves_the_sink_alone_once_stopped():
    def hurried():
        return 20 * time.perf_counter()

    tape = Tape()
    monitor = Monitor(open_source("simulated", clock=hurried), clock=hurried, sink=tape)
    monitor.start()
    wait_for(lambda: monitor.status.usable)
    monitor.stop()
    heard = len(tape.chunks)
    time.sleep(0.05)
    assert len(tape.chunks) == heard > 0


@given(st.integers(1, 256), st.sampled_from([0.5, 1.0, 2.0]))
def test_the_delivered_rate_is_judged_whatever_the_burst(burst, share):
    check = RateCheck(256)
    problems = [check.add_arrival(time, burst) for time in np.arange(0, 10, burst / 256 / share)]
    assert not any(problems) if share == 1 else ("fewer" if share < 1 else "more") in problems[-1]


@given(st.lists(st.integers(1, 299), unique=True), st.integers(1, 299))
def test_no_window_joins_the_sides_of_a_gap_and_no_sample_is_lost(cuts, gap):
    numbers = np.arange(300.0)
    stamps, windower = numbers / 64 + 5 * (numbers >= gap), ChunkWindower(1, 64, 5)
    parts = zip(np.split(numbers, sorted(cuts)), np.split(stamps, sorted(cuts)), strict=True)
    windows = [data[0] for values, times in parts for _, data in windower.add(Chunk(values[None], times, 0))]
    assert not any((window < gap).any() and (window >= gap).any() for window in windows)
    kept = np.concatenate(windows)
    assert kept[np.isfinite(kept)].tolist() == list(range(300 - (300 - gap) % 64))


def test_a_program_gets_engagement_by_iterating_and_leaving_the_block_ends_the_thread(model):
    source = bci.open_source("simulated", clock=lambda: 50 * time.perf_counter(), engagement=lambda: 0.9)
    with bci.Monitor(source, model) as monitor:
        windows = list(islice(monitor, 20))
    assert np.diff([window.time for window in windows]) == pytest.approx(1)
    assert np.mean([window.engagement for window in windows]) > 0.6
    assert all(window.time > windows[-1].time for window in monitor), "a stopped monitor gives the rest, and ends"
    wait_for(lambda: not monitor._thread.is_alive())
    with pytest.raises(BciError, match="stopped"):
        monitor.start()


def test_entering_a_monitor_raises_without_a_headset_or_with_a_model_that_does_not_fit(model):
    off, muse = Scripted(dial := Dial()), Scripted(dial, channels=("TP9", "AF7", "AF8", "TP10"))
    off.off = True
    for source, cause in ((off, "switched off"), (muse, "AF3"), ("lsl", "open_source"), (None, "open_source")):
        with pytest.raises(BciError, match=cause), bci.Monitor(source, model, clock=dial):
            pass


def test_a_model_that_lacks_channels_says_so_in_the_status(model):
    monitor = Monitor(Scripted(dial := Dial(), channels=model.channels[:-1]), model, clock=dial)
    dial.run(monitor, 1)
    assert "without AF4" in monitor.status.model_notes[0]


def test_a_model_that_raises_is_set_aside_and_the_headset_stays_connected(rig, monkeypatch):
    dial, _, monitor, tape = rig
    monkeypatch.setattr("bci.models.Stream.push", lambda *_: 1 / 0)
    assert [window.estimate for window in dial.run(monitor, 3)] == [None] * 3
    assert (monitor.status.state, len(tape.connections)) == ("live", 1)
    assert "ZeroDivisionError" in monitor.status.refusal


@pytest.mark.parametrize("speed", [2, 5, 1000])
@pytest.mark.parametrize(("slept", "backlog"), [(3, 3), (20, 20), (600, 60), (600, 0), (0, 4)])
def test_a_backlog_after_sleep_is_not_blamed_on_the_rate(slept, backlog, speed):
    """On some systems the clock stands still in sleep, so that a backlog comes without a silence before it."""
    catching_up = np.arange(16 * backlog * speed // (speed - 1)) / 16 / speed
    after = np.concatenate([catching_up, backlog / (speed - 1) + np.arange(1, 160) / 16])
    check = RateCheck(256)
    assert not any(check.add_arrival(now, 16) for now in np.concatenate([np.arange(160) / 16, 10 + slept + after]))


def test_a_wrong_rate_is_still_found_after_a_sleep():
    check = RateCheck(256)
    problems = [check.add_arrival(now, 32) for now in np.concatenate([np.arange(16) / 16, 5 + np.arange(320) / 16])]
    assert "Far more" in problems[-1]


def test_after_this_computer_has_slept_the_headset_is_given_time_to_answer(rig):
    dial, source, monitor, tape = rig
    source.silent = True
    dial.now += 30
    dial.run(monitor, 1)
    assert (monitor.status.state, monitor.status.usable) == ("stalled", False)
    source.silent = False
    dial.run(monitor, 3)
    assert (monitor.status.state, monitor.status.usable, len(tape.connections)) == ("live", True, 1)


def test_a_models_path_in_place_of_the_model_is_refused_with_the_remedy():
    with pytest.raises(BciError, match="load_model"):
        Monitor(open_source("simulated"), "ann.model")
