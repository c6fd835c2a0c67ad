"""BrainFlow. Only its synthetic and playback boards are ever opened."""

import sys
import time
from time import perf_counter
from types import SimpleNamespace

import numpy as np
import pytest

from bci.errors import BciError
from bci.sources import boards, open_source
from tests.support.publishers import MUSE, UNICORN, amplitudes, eeg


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


@pytest.mark.parametrize(
    ("detail", "advice"), [("muse_s", "Muse app"), ("crown", "OSC"), ("cyton,serial_port=COM3", "dongle")]
)
def test_one_error_code_gets_the_advice_for_its_board(monkeypatch, detail, advice):
    source, shim = open_source(f"brainflow:{detail}", clock=perf_counter), boards.load_brainflow()

    def not_ready():
        raise shim.BrainFlowError("unable to prepare streaming session", 7)

    absent = SimpleNamespace(prepare_session=not_ready, release_session=not_ready)
    monkeypatch.setattr(source, "_shim", SimpleNamespace(**{**vars(shim), "BoardShim": lambda *_: absent}))
    with pytest.raises(BciError, match=f"BOARD_NOT_READY.*{advice}"):
        source.open()


def test_a_dongle_is_found_among_the_serial_ports(monkeypatch):
    ports = [SimpleNamespace(device="COM1", vid=None, pid=None), SimpleNamespace(device="COM7", vid=1027, pid=24597)]
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    assert boards._find_port(0x0403, 0x6015) == "COM7"
    with pytest.raises(BciError, match="COM1, COM7"):
        boards._find_port(0x2458, 0x0001)


def test_a_broken_library_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "brainflow", None)
    with pytest.raises(BciError, match="force-reinstall brainflow"):
        open_source("brainflow:synthetic", clock=perf_counter)
