"""Headsets that BrainFlow opens directly, with no other program."""

import re
import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from bci.devices import Overrides, identify
from bci.errors import BciError
from bci.recording import Array
from bci.sources.base import Candidate, Clock
from bci.sources.feed import Feed, LiveSource
from bci.sources.mapping import Layout

_ALIASES = {"PLAYBACK": "PLAYBACKFILE", "MUSE": "MUSE2", "DAISY": "CYTONDAISY"}
_USUAL = "muse_2, muse_s, muse_2016, cyton, cyton_daisy, ganglion, ganglion_native, unicorn, crown, synthetic, playback"
_DONGLES = {"CYTON": (0x0403, 0x6015), "CYTON_DAISY": (0x0403, 0x6015), "GANGLION": (0x2458, 0x0001)}
"""USB vendor and product, by which a serial port is found when none is given."""
_BUFFER_SECONDS = 60


def load_brainflow() -> ModuleType:
    try:
        from brainflow import board_shim

        board_shim.BoardShim.disable_board_logger()  # which also loads the native library
    except Exception as error:  # OSError or ImportError, or whatever its loader meets
        raise BciError(
            f"The BrainFlow library could not be loaded ({error}). "
            "Install it again with: python -m pip install --force-reinstall brainflow"
        ) from error
    return board_shim


class BoardSource(LiveSource):
    """`detail` is BOARD[,key=value…]: a name or number of BrainFlow's, and fields of its BrainFlowInputParams."""

    def __init__(self, detail: str, clock: Clock, overrides: Overrides) -> None:
        self._shim, self.clock, self._overrides = load_brainflow(), clock, overrides
        name, *settings = re.split(r",\s*(?=\w+\s*=)", detail)
        self._board = self._find_board(name)
        self._settings = dict(self._setting(each) for each in settings)
        self._playback = self._board == self._shim.BoardIds.PLAYBACK_FILE_BOARD
        self._master = self._find_master()
        self._description = self._shim.BoardShim.get_board_descr(self._master)
        if not self._description.get("eeg_channels"):
            raise BciError(f"BrainFlow's board {self._master.name} has no EEG channels. Choose one of {_USUAL}.")
        if self._board == self._shim.BoardIds.UNICORN_BOARD and sys.platform == "darwin":
            raise BciError("BrainFlow cannot open a Unicorn on macOS. Stream it over LSL from another computer.")

    def choose(self, candidate: Candidate) -> None:
        """Do nothing, since a board offers no candidates."""

    def _connect(self) -> Feed:
        parameters = self._shim.BrainFlowInputParams()
        vars(parameters).update(self._settings)
        if not parameters.serial_port and (dongle := _DONGLES.get(self._board.name.removesuffix("_BOARD"))):
            parameters.serial_port = _find_port(*dongle)
        board = self._shim.BoardShim(self._board, parameters)
        wire = _BoardWire(board, self._description, self._layout())
        try:
            board.prepare_session()
            if self._playback:
                board.config_board("loopback_true")
            board.start_stream(_BUFFER_SECONDS * self._description["sampling_rate"])
        except self._shim.BrainFlowError as error:
            wire.close()
            raise BciError(self._failure(str(error).partition(":")[0])) from error
        return Feed(wire, self.clock, self._overrides)

    def _find_board(self, name: str) -> Any:
        plain = re.sub(r"[^A-Z\d]|BOARD$", "", name.strip().upper())
        for board in self._shim.BoardIds:
            known = board.name.removesuffix("_BOARD").replace("_", "")
            numbered = name.strip() == str(board.value)
            if (numbered or known == _ALIASES.get(plain, plain)) and board != self._shim.BoardIds.NO_BOARD:
                return board
        if re.search("emotiv|epoc|insight|dreem", name, re.IGNORECASE):
            device = identify(name="dreem" if "dreem" in name.lower() else "emotiv")
            raise BciError(f"BrainFlow cannot open that headset. {device.advice}")
        raise BciError(f"BrainFlow has no board {name!r}. Write BOARD[,key=value…], with a board such as {_USUAL}.")

    def _setting(self, text: str) -> tuple[str, str | int]:
        key, _, value = (part.strip() for part in text.partition("="))
        defaults = vars(self._shim.BrainFlowInputParams())
        if key not in defaults:
            raise BciError(f"BrainFlow has no setting {key!r}. Choose from {', '.join(defaults)}.")
        if key == "master_board":
            return key, self._find_board(value).value
        if isinstance(defaults[key], int) and not re.fullmatch(r"[0-9]{1,9}", value):
            raise BciError(f"BrainFlow's {key} must be a whole number, not {value!r}. Write for example {key}=15.")
        return key, type(defaults[key])(value)

    def _find_master(self) -> Any:
        """The board whose signal arrives, which for playback is the one that was recorded."""
        if not self._playback and self._board != self._shim.BoardIds.STREAMING_BOARD:
            return self._board
        if "master_board" not in self._settings:
            raise BciError("Say which board made the signal, as in brainflow:playback,file=FILE,master_board=cyton.")
        master = self._shim.BoardIds(self._settings["master_board"])
        if self._playback:
            columns = self._shim.BoardShim.get_board_descr(master).get("num_rows")
            _check_playback(Path(str(self._settings.get("file", ""))), columns)
        return master

    def _layout(self) -> Layout:
        name, count = self._description["name"], len(self._description["eeg_channels"])
        labels = self._description.get("eeg_names", "").split(",")
        notes: tuple[str, ...] = ()
        if len(labels) != count:
            labels = [""] * count
        elif identify(name=name).key == "cyton":  # its owner places the electrodes
            notes, labels = (f"OpenBCI's usual places are {', '.join(labels)}.",), [""] * count
        simulated = self._master == self._shim.BoardIds.SYNTHETIC_BOARD
        sfreq = self._description["sampling_rate"]
        return Layout("brainflow", name, sfreq, tuple(labels), ("",) * count, ("uV",) * count, simulated, notes)

    def _failure(self, code: str) -> str:
        """One code means "not found" for several boards, so the advice goes by the board."""
        name = self._description["name"]
        if code == "ANOTHER_BOARD_IS_CREATED_ERROR":
            return f"The {name} is still in use. Wait a moment, or close the other program that uses it."
        device = identify(name=name)
        advice = device.advice if device.key != "unknown" else "Switch it on, and check the settings that it needs."
        if sys.platform == "darwin":
            advice += " For Bluetooth, allow this program in System Settings, Privacy & Security, Bluetooth."
        if sys.platform == "linux" and "PORT" in code and device.key in ("cyton", "ganglion"):
            advice += " To use a serial port, you must be in the group dialout."
        return f"BrainFlow could not open the {name} ({code}). {advice}"


class _BoardWire:
    def __init__(self, board: Any, description: dict[str, Any], layout: Layout) -> None:
        self._board, self.layout = board, layout
        self._eeg, self._stamps = description["eeg_channels"], description["timestamp_channel"]

    def pull(self) -> tuple[Array, Array]:
        rows = self._board.get_board_data()
        return rows[self._eeg], rows[self._stamps]

    def clock_offsets(self) -> list[float]:
        return []

    def close(self) -> None:
        with suppress(load_brainflow().BrainFlowError):  # it never opened, or has gone already
            self._board.release_session()


def _find_port(vendor: int, product: int) -> str:
    from serial.tools.list_ports import comports

    ports = comports()
    dongles = [port.device for port in ports if (port.vid, port.pid) == (vendor, product)]
    if len(dongles) == 1:
        return str(dongles[0])
    raise BciError(
        f"{len(dongles) or 'No'} OpenBCI dongles were found among the serial ports "
        f"({', '.join(port.device for port in ports) or 'there are none'}). "
        "Plug in one dongle, or name its port, as in brainflow:cyton,serial_port=COM3."
    )


def _check_playback(path: Path, columns: int | None) -> None:
    if not path.is_file():
        raise BciError(f"There is no file {str(path)!r} to play back. Name one that BrainFlow saved, with file=FILE.")
    with path.open("rb") as file:
        found = len(re.split(rb"[\t,]", file.readline(2**16).strip()))
    if found != columns:
        raise BciError(
            f"{path.name} has {found} columns, and that board's files have {columns}. "
            "Give the master_board that recorded it, or use replay:FILE, which reads any recording."
        )
