"""BrainFlow's boards are opened and read rightly. Only its synthetic and playback boards are ever opened."""

import gc
import subprocess
import sys
import time
from contextlib import closing
from time import perf_counter
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from bci.errors import BciError
from bci.monitor import Monitor
from bci.sources import boards, open_source
from bci.sources.base import UnconfirmedHeadset
from tests.support.publishers import MUSE, UNICORN, Tape, amplitudes, eeg, wait_for


def recorded(folder, columns, first_eeg, n_channels, stamp_column, sfreq):
    """As BrainFlow saves it: tabs, no header, a counter first."""
    numbers = np.arange(3 * sfreq)
    rows = np.zeros((columns, len(numbers)))
    rows[0], rows[stamp_column] = numbers % 256, 1.7e9 + numbers / sfreq
    rows[first_eeg : first_eeg + n_channels] = eeg(numbers, sfreq, n_channels)
    np.savetxt(path := folder / "raw, first.csv", rows.T, "%.6f", "\t")
    return path


@pytest.mark.parametrize(
    ("board", "layout", "device", "channels"),
    [
        ("muse_2", (8, 1, 4, 6, 256), "muse", MUSE),
        ("UNICORN_BOARD", (19, 0, 8, 17, 250), "unicorn", UNICORN),
        ("0", (24, 1, 8, 22, 250), "cyton", tuple(f"Ch{number}" for number in range(1, 9))),
        ("ganglion", (15, 1, 4, 13, 200), "ganglion", ("Ch1", "Ch2", "Ch3", "Ch4")),
    ],
)
def test_each_board_is_read_by_its_own_rows(tmp_path, board, layout, device, channels):
    spec = f"brainflow:playback,file={recorded(tmp_path, *layout)},master_board={board}"
    source = open_source(spec, clock=perf_counter)
    try:
        info = source.open()
        time.sleep(0.2)
        chunk = source.read()
    finally:
        source.close()
    assert (info.device, info.channels, info.sfreq, info.simulated) == (device, channels, layout[-1], False)
    assert info.replayed
    assert amplitudes(chunk.data, info.sfreq) == pytest.approx(10 + np.arange(len(channels)), abs=0.6)
    assert -2 < chunk.stamps[-1] + chunk.offset - perf_counter() < 0


def test_the_playback_board_drives_a_session(cli, tmp_path):
    spec = f"brainflow:playback,file={recorded(tmp_path, 8, 1, 4, 6, 256)},master_board=muse_2"
    result = cli("play", "--player", "Ann", "--eeg", spec, "--minutes", 0.075, "--headless", "--json")
    assert result["eeg"]["usable"] >= 4, "the file holds three seconds, and loops"


def test_the_synthetic_board_drives_a_session_and_is_called_simulated(cli):
    result = cli("play", "--player", "Ann", "--eeg", "brainflow:synthetic", "--minutes", 0.03, "--headless", "--json")
    assert result["eeg"]["windows"] >= 1
    assert result["eeg"]["simulated"]


@pytest.mark.parametrize(
    ("detail", "cause"),
    [
        ("nonsense", "no board 'nonsense'"),
        ("emotiv", "EmotivPRO"),
        ("dreem", "no live stream"),
        ("emotibit", "no EEG channels"),
        ("synthetic,port=3", "serial_port"),
        ("synthetic,timeout=soon", "whole number"),
        ("playback,file=x.csv", "master_board"),
        ("playback,file=x.csv,master_board=cyton", "no file"),
    ],
)
def test_a_wrong_board_or_setting_is_refused_before_anything_opens(detail, cause):
    with pytest.raises(BciError, match=cause):
        open_source(f"brainflow:{detail}", clock=perf_counter)


def test_a_file_of_another_board_is_refused(tmp_path):
    path = recorded(tmp_path, 8, 1, 4, 6, 256)
    with pytest.raises(BciError, match=r"8 columns.*24"):
        open_source(f"brainflow:playback,file={path},master_board=cyton", clock=perf_counter)


@pytest.fixture
def asked_for(monkeypatch):
    """Records each board that is asked for, and opens the synthetic board in its place."""
    asked, prepare = [], boards.prepare_board

    def prepare_synthetic(board, parameters):
        asked.append(parameters)
        return prepare(-1, parameters)

    monkeypatch.setattr(boards, "prepare_board", prepare_synthetic)
    monkeypatch.setattr(boards, "Feed", lambda inlet, *_: SimpleNamespace(info=inlet.layout, close=inlet.close))
    return asked


@pytest.mark.parametrize(
    ("detail", "advice"), [("muse_s", "Muse app"), ("crown", "OSC"), ("cyton,serial_port=COM3", "dongle")]
)
def test_one_error_code_gets_the_advice_for_its_board(monkeypatch, detail, advice):
    not_ready = boards.load_brainflow().BrainFlowError("unable to prepare streaming session", 7)
    monkeypatch.setattr(boards, "prepare_board", Mock(side_effect=not_ready))
    with pytest.raises(BciError, match=f"BOARD_NOT_READY.*{advice}"):
        open_source(f"brainflow:{detail}").open()


@pytest.mark.parametrize(
    ("detail", "other_info"),
    [
        ("ganglion,serial_port=COM3", "fw:auto"),
        ("ganglion_native", "fw:auto"),
        ("ganglion_native,other_info=fw:2", "fw:2"),
        ("muse_2", ""),
    ],
)
def test_a_ganglion_is_asked_for_its_firmware_on_both_routes(asked_for, detail, other_info):
    with closing(open_source(f"brainflow:{detail}")) as source:
        source.open()
    assert [parameters.other_info for parameters in asked_for] == [other_info]


@pytest.mark.parametrize(
    ("detail", "asks"),
    [
        ("muse_2", True),
        ("muse_2,serial_number=Muse-7A3F", False),
        ("crown", True),
        ("ganglion,serial_port=COM3,serial_number=Ganglion-1", True),
        ("ganglion,serial_port=COM3,mac_address=00:55:da:b0:00:01", False),
        ("cyton,serial_port=COM3", False),
    ],
)
def test_a_board_that_takes_the_first_headset_in_range_reconnects_only_when_asked(asked_for, detail, asks):
    with closing(open_source(f"brainflow:{detail}")) as source:
        source.open()
        if asks:
            with pytest.raises(UnconfirmedHeadset, match="someone else's") as question:
                source.open()
            assert len(asked_for) == 1
            source.choose(*question.value.candidates)
        source.open()
    assert len(asked_for) == 2


@pytest.mark.parametrize("version", ["5.21.0", "5.22.1", "5.22.2"])
def test_a_muse_athena_is_refused_by_a_release_that_lacks_or_misreads_it(monkeypatch, version):
    assert open_source("brainflow:muse_s_athena").live
    monkeypatch.setattr("bci.sources.brainflow_library.metadata.version", lambda _: version)
    with pytest.raises(BciError, match=r"true scale.*5\.23 or later"):
        open_source("brainflow:muse_s_athena")
    assert open_source("brainflow:muse_2").live


def test_a_refused_second_open_does_not_end_the_first():
    with closing(open_source("brainflow:synthetic")) as first:
        first.open()
        with closing(open_source("brainflow:synthetic")) as second, pytest.raises(BciError, match="still in use"):
            second.open()
        gc.collect()
        first.read()
        wait_for(first.read)


def test_making_a_source_does_not_call_brainflow_whose_mutex_a_search_may_hold(monkeypatch, tmp_path):
    shim = boards.load_brainflow()
    monkeypatch.setattr(shim.BoardControllerDLL, "get_instance", native := Mock(side_effect=AssertionError))
    for detail in ("muse_2", "cyton", f"playback,file={recorded(tmp_path, 8, 1, 4, 6, 256)},master_board=muse_2"):
        open_source(f"brainflow:{detail}").close()
    assert not native.called


def test_brainflow_loads_without_setuptools():
    absent = "import sys; sys.modules.update(pkg_resources=None, setuptools=None)"
    code = f"{absent}; import bci; bci.open_source('brainflow:synthetic').open()"
    result = subprocess.run([sys.executable, "-W", "error", "-c", code], capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_loss_in_a_played_back_cyton_is_filled_from_its_counter(tmp_path):
    numbers = np.delete(np.arange(1024), range(150, 157))
    rows = np.zeros((24, len(numbers)))
    rows[0], rows[1:9], rows[22] = numbers % 256, eeg(numbers, 250, 8), 1.7e9 + (numbers // 120 + 1) * 0.48
    np.savetxt(path := tmp_path / "bursts.csv", rows.T, "%.6f", "\t")
    monitor = Monitor(open_source(f"brainflow:playback,file={path},master_board=cyton"), sink=(tape := Tape()))
    with monitor:
        wait_for(lambda: tape.chunks and tape.data.shape[1] > 300)
    assert np.flatnonzero(np.isnan(tape.data[0, :300])).tolist() == list(range(150, 157))
    assert np.median(np.diff(tape.times)) == pytest.approx(1 / 250, rel=0.03)


def test_a_dongle_is_found_among_the_serial_ports(monkeypatch):
    ports = [SimpleNamespace(device="COM1", vid=None, pid=None), SimpleNamespace(device="COM7", vid=1027, pid=24597)]
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    assert boards._find_port(0x0403, 0x6015) == "COM7"
    with pytest.raises(BciError, match="COM1, COM7"):
        boards._find_port(0x2458, 0x0001)


def test_a_broken_library_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "brainflow", None)
    with pytest.raises(BciError, match="then pip install brainflow"):
        open_source("brainflow:synthetic", clock=perf_counter)
