"""These tests cover source names, the simulated headset, replay, and the pieces that live sources share."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import welch

import bci
from bci.devices import Overrides
from bci.errors import BciError
from bci.sources import open_source
from bci.sources.clocks import ClockMap
from bci.sources.feed import Feed, Samples
from bci.sources.mapping import ChannelMap, Layout
from bci.sources.replay import ReplaySource
from tests.support.scripted import Dial, simulate, simulated_blocks


@pytest.mark.parametrize("spec", ["", "muse", "lsl:", "replay:", "brainflow", "none:x", "simulated:2", "auto:x"])
def test_a_wrong_source_is_refused_with_the_right_forms(spec):
    with pytest.raises(BciError, match="lsl:NAME"):
        open_source(spec, clock=Dial())


def test_sources_are_light_to_import():
    heavy = "{'pylsl', 'brainflow', 'scipy', 'sklearn', 'mne'}"
    code = f"import sys, bci.monitor, bci.sources; sys.exit(len({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_simulated_signal_depends_on_its_seed_and_not_on_how_it_is_read():
    source = open_source("simulated", clock=(dial := Dial()), seed=3, engagement=lambda: 0.4)
    source.open()
    chunks = [source.read() for dial.now in np.linspace(0, 40, 997)]
    data = np.hstack([chunk.data for chunk in chunks if chunk])
    assert np.array_equal(data, simulate(0.4, 40, seed=3).data)
    assert abs(np.corrcoef(data[6], simulate(0.4, 40, seed=4).data[6])[0, 1]) < 0.2


def test_simulated_alpha_falls_and_frontal_theta_rises_with_engagement():
    (hertz, resting), (_, engaged) = (welch(simulate(level, 120, seed=1).data, 128, nperseg=128) for level in (0, 1))
    occipital, frontal = 6, 2
    assert hertz[4 + resting[occipital, 4:].argmax()] == 10
    assert engaged[occipital, 10] < 0.5 * resting[occipital, 10]
    assert engaged[frontal, 6] > 1.3 * resting[frontal, 6]


@pytest.mark.parametrize("seed", range(3))
def test_the_simulated_brain_is_separable_but_not_perfectly(seed):
    model = bci.train(simulated_blocks({"low": 0.1, "high": 0.9}, seed=seed))
    assert model.trusted
    assert 0.77 < model.accuracy < 0.93


def test_a_replayed_recording_starts_again_at_its_end(shared):
    path = shared / "eeg/sam40/p01/run1-rest.edf"
    recording, source = bci.read(path), open_source(f"replay:{path}", clock=(dial := Dial()))
    info = source.open()
    dial.now = 2 * recording.seconds
    assert (list(info.channels), info.simulated, info.replayed) == (recording.channels, False, True)
    assert np.array_equal(source.read().data, np.tile(recording.data, 2))


@pytest.mark.parametrize("simulated", [False, True])
def test_a_replayed_recording_is_simulated_if_its_file_is(simulated):
    info = ReplaySource(replace(simulate(0.5, 2, seed=1), simulated=simulated), "a.edf", Dial()).open()
    assert (info.simulated, "no brain made it" in " ".join(info.notes)) == (simulated, simulated)


def test_a_missing_recording_is_refused_at_once(tmp_path):
    with pytest.raises(BciError, match=r"gone\.edf"):
        open_source(f"replay:{tmp_path / 'gone.edf'}", clock=Dial())


@pytest.mark.parametrize("drift", [-2e-4, 0, 2e-4])
def test_a_foreign_clock_is_followed_through_jitter_and_drift(drift):
    clocks, times = ClockMap(), np.arange(0, 1800, 0.1)
    stamps = 1.7e9 + times * (1 + drift)
    for stamp, now in zip(stamps, times + np.random.default_rng(0).exponential(0.02, len(times)), strict=True):
        clocks.add_arrival(stamp, now)
    assert stamps[-1] + clocks.offset([0.0]) == pytest.approx(times[-1], abs=0.004)


@pytest.mark.parametrize(("catches_up", "offset"), [(True, 0), (False, 3)])
def test_a_backlog_keeps_its_times_and_a_sender_that_stays_behind_is_followed(catches_up, offset):
    clocks = ClockMap()
    for stamp in np.arange(0, 9, 0.1):
        clocks.add_arrival(stamp, stamp if stamp < 7 else 10.0 + (stamp - 7) * (0.01 if catches_up else 1))
    assert clocks.offset([0.0]) == pytest.approx(offset)


def test_a_known_clock_leaves_out_the_time_on_the_way():
    clocks = ClockMap()
    clocks.add_arrival(100.0, 5.06)
    assert clocks.offset([0.0, -95.0]) == -95.0


class JumpingInlet:
    """Sends 10 samples a pull at 100 Hz, and its clock jumps in the middle of one."""

    layout = Layout("lsl", "Amp", 100, ("Cz",), ("",), ("uV",))

    def __init__(self, dial, jump):
        self._dial, self._jump, self.sent = dial, jump, 0

    def pull(self):
        numbers = np.arange(self.sent, self.sent + 10)
        self.sent, self._dial.now = self.sent + 10, numbers[-1] / 100
        return Samples(1.0 + numbers[None], 5000 + numbers / 100 + np.where(numbers >= 105, self._jump, 0))

    def clock_offsets(self):
        return []


@pytest.mark.parametrize("jump", [-3600, 3600])
def test_times_stay_true_when_the_senders_clock_is_set(jump):
    feed = Feed(JumpingInlet(dial := Dial(), jump), dial, Overrides())
    chunks = [feed.read() for _ in range(15)]
    numbers = np.concatenate([chunk.data[0] for chunk in chunks]) - 1
    assert numbers.tolist() == list(range(len(numbers)))
    assert np.concatenate([chunk.stamps + chunk.offset for chunk in chunks]) == pytest.approx(numbers / 100, abs=0.06)


def test_a_stream_that_starts_with_zeros_has_its_units_checked_later():
    mapping = ChannelMap(JumpingInlet.layout, np.zeros((1, 50)), 100, Overrides())
    volts = np.random.default_rng(0).normal(0, 20e-6, (1, 50))
    assert mapping.to_microvolts(volts) == pytest.approx(volts * 1e6)


@pytest.mark.parametrize("jump", [np.nan, 1e3 * np.arange(10)])
def test_stamps_that_turn_to_nonsense_give_way_to_the_times_of_arrival(jump):
    feed = Feed(inlet := JumpingInlet(dial := Dial(), jump), dial, Overrides())
    last = [feed.read() for _ in range(80)][-1]
    assert last.data[0, -1] == inlet.sent
    assert last.stamps[-1] + last.offset == pytest.approx(dial.now)
