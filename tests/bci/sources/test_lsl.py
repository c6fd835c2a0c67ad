"""Each publisher, imitated on loopback LSL, is found and read rightly."""

import re
import sys
import time
from itertools import cycle
from time import perf_counter

import numpy as np
import pytest

from bci.devices import Overrides
from bci.errors import BciError
from bci.monitor import Monitor
from bci.sources import discover, open_source
from tests.support.publishers import (
    BLUEMUSE,
    EMOTIV,
    EPOC,
    MUSE,
    MUSELSL,
    OPENBCI,
    UNICORN,
    Program,
    Stage,
    Tape,
    amplitudes,
    wait_for,
)


def numbered(count):
    return tuple(f"Ch{number + 1}" for number in range(count))


def spectra(numbers, _, count):
    return np.random.default_rng(int(numbers[0])).gamma(2, 3, (count, len(numbers)))


PLAYER = Program(
    "MNE-LSL-Player", 4, 200, range(3), "eeg", ("Fp1", "T3", "O2", "TRIGGER"), "0", ("eeg", "eeg", "eeg", "stim"),
    scale=1e-6,
)  # fmt: skip
BRIDGE = Program("Petal_eeg", 5, 256, range(4), labels=(*(f"EEG_{site}" for site in MUSE), "AUX_1"), offset=725)
CASES = {
    "EmotivPRO": (
        [
            EMOTIV,
            Program("EmotivDataStream-EEG-Quality", 14, 128, range(14), "EEG-Quality", EPOC),
            Program("EmotivDataStream-Motion", 12, 64, type="Motion"),
        ],
        "emotiv",
        EPOC,
    ),
    "old EmotivPRO": ([EMOTIV.but(columns=18, labels=EMOTIV.labels[:-1], sfreq=256)], "emotiv", EPOC),
    "muselsl": (
        [MUSELSL, Program("Muse", 3, 64, type="PPG", source_id=MUSELSL.source_id), Program("Muse", 3, 52, type="ACC")],
        "muse",
        MUSE,
    ),
    "BlueMuse": ([BLUEMUSE], "muse", MUSE),
    "OpenBCI GUI": (
        [
            OPENBCI,
            Program("obci_eeg2", 125, 25, range(125), declared=250, signal=spectra, burst=1),
            Program("obci_eeg3", 8, 250, range(8), signal=spectra),
        ],
        "cyton",
        numbered(8),
    ),
    "Ganglion": ([Program("obci_eeg1", 4, 200, range(4))], "ganglion", numbered(4)),
    "Unicorn": ([Program("my lab", 17, 250, range(8), "Data", offset=2e5, burst=1)], "unicorn", UNICORN),
    "split Unicorn": (
        [Program("lab_EEG", 8, 250, range(8), "Data"), Program("lab_ACC", 3, 250, type="Data")],
        "unicorn",
        UNICORN,
    ),
    "mne-lsl in volts": ([PLAYER], "unknown", ("Fp1", "T7", "O2")),
    "mne-lsl without a type": (
        [PLAYER.but(type="", unit="-6", scale=1), Program("Cursor", 2, 120, type="", labels=("left", "top"))],
        "unknown",
        ("Fp1", "T7", "O2"),
    ),
    "volts called microvolts": ([PLAYER.but(unit="microvolts")], "unknown", ("Fp1", "T7", "O2")),
    "microvolts called volts": ([PLAYER.but(scale=1)], "unknown", ("Fp1", "T7", "O2")),
    "Muse bridge": ([BRIDGE], "muse", MUSE),
    "bridge without labels or rate": ([BRIDGE.but(name="Bridge", labels=(), declared=0)], "muse", MUSE),
    "a counter on channel 1": ([Program("Amp", 9, 250, range(1, 9))], "unknown", numbered(9)[1:]),
    "a clock of its own": ([OPENBCI.but(clock=lambda: perf_counter() + 86_400)], "cyton", numbered(8)),
    "stamps in milliseconds": ([OPENBCI.but(clock=lambda: time.time() * 1000)], "cyton", numbered(8)),
}


@pytest.fixture
def publish():
    with Stage() as stage:
        yield stage


def listen(spec, overrides=None, seconds=0.5):
    tape = Tape()
    monitor = Monitor(open_source(spec, clock=perf_counter, overrides=overrides), clock=perf_counter, sink=tape)
    try:
        info = monitor.connect()
        wait_for(lambda: monitor.step() or (tape.chunks and tape.data.shape[1] > seconds * info.sfreq))
    finally:
        monitor.stop()
    return info, tape


def refusal(spec):
    with pytest.raises(BciError) as caught:
        open_source(spec, clock=perf_counter).open()
    return str(caught.value)


@pytest.mark.parametrize("case", CASES)
def test_auto_finds_the_channels_units_rate_and_clock(publish, case):
    programs, device, channels = CASES[case]
    for program in programs:
        publish(program)
    before = perf_counter()
    info, tape = listen("auto")
    program = programs[0]
    assert (info.name, info.device, info.channels, info.sfreq) == (program.name, device, channels, program.sfreq)
    assert amplitudes(tape.data, info.sfreq) == pytest.approx(10 + np.arange(len(channels)), abs=0.5)
    assert tape.data.mean() == pytest.approx(program.offset, abs=2)
    assert before - 0.3 < tape.times.min() < tape.times.max() < perf_counter()


def test_a_name_picks_the_eeg_among_its_namesakes(publish):
    for program in (*CASES["muselsl"][0], EMOTIV):
        publish(program)
    assert listen("lsl:muse", seconds=0)[0].channels == MUSE


def test_several_headsets_are_named_and_each_can_be_chosen(publish):
    for program in (MUSELSL, MUSELSL.but(source_id="MuseB", offset=300), EMOTIV):
        publish(program)
    specs = [candidate.spec for candidate in discover().candidates]
    assert specs == ["lsl:EmotivDataStream-EEG", f"lsl:Muse,id={MUSELSL.source_id}", "lsl:Muse,id=MuseB"]
    message = refusal("auto")
    assert all(spec in message for spec in specs)
    assert listen(specs[2])[1].data.mean() == pytest.approx(300, abs=2)


def test_without_a_headset_it_says_what_it_saw_and_what_to_try(publish):
    assert re.search("No LSL stream is in sight.*paid EmotivPRO licence", discover().problem)
    publish(Program("EmotivDataStream-Motion", 12, 64, type="Motion"))
    for message in (refusal("auto"), refusal("lsl:EmotivDataStream-EEG")):
        assert "EmotivDataStream-Motion (Motion, 12 channels, 64 Hz)" in message
        assert "paid EmotivPRO licence" in message


def test_a_stream_that_sends_nothing_is_not_connected(publish, monkeypatch):
    monkeypatch.setattr("bci.sources.feed.FIRST_SAMPLE_SECONDS", 0.3)
    publish(MUSELSL).paused = True
    assert "Muse was found but sends no samples" in refusal("auto")


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        (Program("obci_eeg1", 8, 250, range(8), signal=spectra), "TimeSeriesRaw"),
        (Program("Big", 300, 128, range(300)), "limit of 256"),
        (Program("Slow", 4, 10, range(4), burst=1), "too slow"),
        (Program("Bands", 2, 128, range(2), labels=("Alpha", "Beta")), "no EEG channels"),
    ],
)
def test_what_is_not_eeg_is_refused(publish, program, cause):
    publish(program)
    assert cause in refusal(f"lsl:{program.name}")


def test_overrides_outrank_the_stream(publish):
    publish(Program("obci_eeg1", 4, 250, range(4), declared=200, scale=1e-3))
    info, tape = listen("lsl", Overrides("Fp1,-,O1,O2", "mV", 250, 60))
    assert (info.channels, info.sfreq, info.mains) == (("Fp1", "O1", "O2"), 250, 60)
    assert amplitudes(tape.data, 250) == pytest.approx([10, 12, 13], abs=0.5)


def test_a_stream_that_dies_is_found_again_and_its_neighbour_is_not_taken(publish, monkeypatch):
    monkeypatch.setattr("bci.monitor.RETRY_SECONDS", 0.05)
    mine, tape = publish(MUSELSL), Tape()
    monitor = Monitor(open_source("auto", clock=perf_counter), clock=perf_counter, sink=tape)
    monitor.start()
    try:
        wait_for(lambda: monitor.status.usable)
        publish(MUSELSL.but(source_id="MuseB", offset=300))
        mine.close()
        wait_for(lambda: "was not found" in (monitor.status.problem or ""))
        assert (monitor.status.state, monitor.status.usable) == ("lost", False)
        publish(MUSELSL)
        wait_for(lambda: monitor.status.usable)
    finally:
        monitor.stop()
    assert len(tape.connections) == 2
    assert np.abs(tape.data).max() < 50
    assert np.diff(tape.times).max() > 0.5, "the gap is on record"


def test_lost_packets_of_muselsl_and_bluemuse_become_gaps(publish):
    for program, filler in ((MUSELSL, 0), (BLUEMUSE, np.nan)):
        every_other = cycle([1, filler])
        publish(program).spoil = lambda data, factors=every_other: np.vstack([data[0] * next(factors), data[1:]])
        data = listen(f"lsl:{program.name}", seconds=1)[1].data
        assert np.isnan(data).mean(axis=1) == pytest.approx([0.5, 0, 0, 0], abs=0.1)


def test_a_broken_library_is_a_problem_and_no_crash(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    monitor = Monitor(open_source("auto", clock=perf_counter), clock=perf_counter)
    monitor.step()
    assert monitor.status.state == "connecting"
    assert "LSL library could not be loaded" in monitor.status.problem
    assert discover().problem == monitor.status.problem


def test_half_the_samples_or_none_stop_the_steering_until_they_return(publish):
    publisher = publish(MUSELSL)
    monitor = Monitor(open_source("auto", clock=perf_counter), clock=perf_counter)
    monitor.start()
    try:
        wait_for(lambda: monitor.status.usable)
        for share, state in ((0.5, "irregular"), (0, "stalled")):
            publisher.share = share
            wait_for(lambda state=state: monitor.status.state == state)
            assert not monitor.status.usable
        publisher.share = 1
        wait_for(lambda: monitor.status.usable)
    finally:
        monitor.stop()
