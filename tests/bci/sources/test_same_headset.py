"""After a loss only the same headset is taken up again. Any other is offered as a choice."""

import time

import pytest

from bci.monitor import Monitor
from bci.sources import discover, open_source
from tests.support.publishers import MUSE, MUSELSL, OPENBCI, Program, Stage, Tape, wait_for

AMPLIFIER = Program("Amp", 4, 250, range(4), labels=MUSE, source_id="ours")


@pytest.fixture
def publish():
    with Stage() as stage:
        yield stage


def step_until(monitor, condition):
    wait_for(lambda: monitor.step() or condition(), seconds=30)


def level_after_reconnecting(monitor):
    monitor.set_sink(tape := Tape())
    step_until(monitor, lambda: tape.chunks)
    return tape.data.mean()


@pytest.fixture
def monitor(monkeypatch):
    monkeypatch.setattr("bci.monitor.RETRY_SECONDS", 0)
    monitor = Monitor(open_source("auto"))
    yield monitor
    monitor.stop()


@pytest.mark.parametrize(("ours", "theirs"), [("ours", "theirs"), ("", ""), ("gui", "gui")])
def test_a_namesake_that_ran_beside_ours_is_not_taken_up_until_it_is_chosen(publish, monitor, ours, theirs):
    mine = publish(AMPLIFIER.but(source_id=ours))
    monitor.connect()
    publish(AMPLIFIER.but(source_id=theirs, offset=300))
    monitor.set_sink(tape := Tape())
    began = time.perf_counter()
    step_until(monitor, lambda: tape.chunks and tape.times[-1] > began + 0.1)
    mine.close()
    step_until(monitor, lambda: monitor.status.candidates or len(tape.connections) > 1)
    assert (monitor.status.state, len(tape.connections)) == ("lost", 1)
    assert "someone else's" in monitor.status.problem
    monitor.choose(*monitor.status.candidates)
    assert level_after_reconnecting(monitor) == pytest.approx(300, abs=5)


def test_a_restart_of_ours_is_taken_up_but_one_under_a_new_id_is_only_offered(publish, monitor):
    mine = publish(OPENBCI)
    monitor.connect()
    mine.close()
    step_until(monitor, lambda: monitor.status.state == "lost")
    mine = publish(OPENBCI.but(offset=500))
    assert level_after_reconnecting(monitor) == pytest.approx(500, abs=5)
    mine.close()
    publish(OPENBCI.but(source_id="unit 2"))
    step_until(monitor, lambda: monitor.status.candidates)
    assert [each.spec for each in monitor.status.candidates] == ["lsl:obci_eeg1,id=unit 2"]


def test_twin_streams_are_numbered_and_each_can_be_opened(publish):
    publish(AMPLIFIER), publish(AMPLIFIER.but(offset=300))
    first, second = discover().candidates
    assert (first.start_order, second.start_order) == (1, 2)
    assert first.spec != second.spec
    with Monitor(open_source(second.spec)) as monitor:
        monitor.set_sink(tape := Tape())
        wait_for(lambda: tape.chunks)
    assert tape.chunks[0].data.mean() == pytest.approx(300, abs=30)


def test_the_elder_of_two_twins_can_be_chosen_when_the_monitor_asks(publish, monitor):
    publish(AMPLIFIER.but(offset=300)), publish(AMPLIFIER)
    step_until(monitor, lambda: monitor.status.candidates)
    monitor.choose(monitor.status.candidates[0])
    assert level_after_reconnecting(monitor) == pytest.approx(300, abs=5)


def test_the_last_of_several_headsets_is_not_taken_for_ours(publish, monitor):
    mine, _ = publish(MUSELSL), publish(AMPLIFIER)
    step_until(monitor, lambda: len(monitor.status.candidates) == 2)
    mine.close()
    step_until(monitor, lambda: len(monitor.status.candidates) < 2)
    assert (monitor.status.state, len(monitor.status.candidates)) == ("connecting", 1)


def test_a_choice_holds_a_serial_number_but_no_id_that_is_made_up_at_each_start(publish):
    ids = {"A": "SN-0042", "B": "0b7e3c1a-55d2-4f0e-9a31-7c2d8e6f1b90", "C": "-4611686018427387904", "D": "openbcigui"}
    for name, source_id in ids.items():
        publish(AMPLIFIER.but(name=f"Amp {name}", source_id=source_id))
    specs = [each.spec for each in discover().candidates]
    assert specs == ["lsl:Amp A,id=SN-0042", "lsl:Amp B", "lsl:Amp C", "lsl:Amp D"]
