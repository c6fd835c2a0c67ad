"""BrainFlow opens some headsets directly, with no other program."""

import re
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from bci.devices import Overrides, identify
from bci.errors import BciError
from bci.installation import is_bundle, reinstall_advice
from bci.sources.base import Candidate, Clock, SourceInfo, UnconfirmedHeadset
from bci.sources.brainflow_library import MIN_VERSION, board_descriptions, is_outdated, load_brainflow, prepare_board
from bci.sources.feed import Feed, LiveSource, Samples
from bci.sources.mapping import Layout
from bci.sources.retiming import PacketCounter
from bci.translatable import Translatable

_ALIASES = {"PLAYBACK": "PLAYBACKFILE", "MUSE": "MUSE2", "DAISY": "CYTONDAISY"}
_USUAL = "muse_2, muse_s, muse_2016, cyton, cyton_daisy, ganglion, ganglion_native, unicorn, crown, synthetic, playback"
_DONGLES = {"CYTON": (0x0403, 0x6015), "CYTON_DAISY": (0x0403, 0x6015), "GANGLION": (0x2458, 0x0001)}
"""When no serial port is given, it is found by its dongle's USB vendor and product."""
_COUNTERS = {
    r"SYNTHETIC|CYTON(_WIFI)?": PacketCounter(256),
    r"CYTON_DAISY": PacketCounter(256, step=2),  # Two packets make one sample, which carries the even number.
    r"GANGLION(_NATIVE)?": PacketCounter(100, samples=2),  # The hundreds tell only how the packet is compressed.
    r"MUSE_(2|S|2016)(_BLED)?": PacketCounter(2**16, samples=12),
    r"UNICORN": PacketCounter(2**24),  # It counts on without wrapping, in a float that is exact up to here.
}
"""These are the counters that BrainFlow's source explains. An Athena's also counts the packets of other sensors."""
_STAMPED_BY_THE_HEADSET = r"CROWN|NOTION_\d"
_FIRST_IN_RANGE = r"MUSE_.*|GANGLION(_NATIVE)?|CROWN|NOTION_\d|BRAINBIT.*|CALLIBRI_.*|BRAINALIVE|AAVAA_.*"
"""Unless one is named, BrainFlow takes the first such headset that answers, and never says which that was."""
_NEED_THEIR_MAKERS_LIBRARY = r"UNICORN|BRAINBIT.*|CALLIBRI_.*|ANT_NEURO_.*|GFORCE_.*|SYNCHRONI_.*|OB[35]000_.*"
_BUFFER_SECONDS = 60


class BoardSource(LiveSource):
    """This source reads a BrainFlow board.

    `detail` is BOARD[,key=value…]: a name or number of BrainFlow's, and fields of its BrainFlowInputParams. Making a
    source never waits for another board's search.
    """

    def __init__(self, detail: str, clock: Clock, overrides: Overrides) -> None:
        self._shim, self.clock, self._overrides = load_brainflow(), clock, overrides
        self._spec = f"brainflow:{detail}"
        name, *settings = re.split(r",\s*(?=\w+\s*=)", detail)
        if re.search("athena|^67$", name.strip(), re.IGNORECASE) and is_outdated():
            raise BciError(
                Translatable(
                    "This release of BrainFlow cannot read a Muse Athena at its true scale, which needs {version} or "
                    "later. {reinstall}",
                    version=MIN_VERSION,
                    reinstall=reinstall_advice("brainflow"),
                )
            )
        self._board = self._find_board(name)
        self._settings = dict(self._parse_setting(each) for each in settings)
        self._playback = self._board == self._shim.BoardIds.PLAYBACK_FILE_BOARD
        self._master = self._find_master()
        self._description = board_descriptions(self._shim).get(self._master, {})
        if not self._description.get("eeg_channels"):
            raise BciError(
                Translatable(
                    "BrainFlow's board {master} has no EEG channels. Choose one of {usual}.",
                    master=self._master.name,
                    usual=_USUAL,
                )
            )
        if self._board == self._shim.BoardIds.UNICORN_BOARD and sys.platform == "darwin":
            raise BciError(
                Translatable("BrainFlow cannot open a Unicorn on macOS. Stream it over LSL from another computer.")
            )
        if is_bundle() and re.fullmatch(_NEED_THEIR_MAKERS_LIBRARY, _short_name(self._board)):
            raise BciError(
                Translatable(
                    "This copy of Barnstorm cannot connect directly to the {name}, since its maker's library may not "
                    "be passed on. Start an LSL stream in the headset's own program, and connect to that.",
                    name=self._description["name"],
                )
            )
        self._unidentified: SourceInfo | None = None

    def choose(self, candidate: Candidate) -> None:
        """Allow one more connection to the first headset in range."""
        self._unidentified = None

    def _connect(self) -> Feed:
        if self._unidentified:
            raise UnconfirmedHeadset(
                Translatable(
                    "The connection to the {name} was lost. BrainFlow would take the first one in range, which "
                    "may be someone else's. Connect again when yours is ready, or give its serial_number, so "
                    "that it is found again by itself.",
                    name=self._description["name"],
                ),
                (Candidate(self._spec, self._unidentified),),
            )
        feed = Feed(self._start(), self.clock, self._overrides)
        if re.fullmatch(_FIRST_IN_RANGE, _short_name(self._board)) and not self._is_named():
            self._unidentified = feed.info
        return feed

    def _is_named(self) -> bool:
        by_dongle = re.fullmatch(r"GANGLION|.*_BLED", _short_name(self._board))  # These go by the address.
        return bool(self._settings.get("mac_address") or (self._settings.get("serial_number") and not by_dongle))

    def _start(self) -> "_BoardInlet":
        with ExitStack() as on_failure:
            try:
                board = prepare_board(self._board, self._parameters())
                inlet = _BoardInlet(board, self._description, self._layout())
                on_failure.callback(inlet.close)
                if self._playback:
                    board.config_board("loopback_true")
                board.start_stream(_BUFFER_SECONDS * self._description["sampling_rate"])
            except self._shim.BrainFlowError as error:
                raise BciError(self._explain_failure(str(error).partition(":")[0])) from error
            on_failure.pop_all()
        return inlet

    def _parameters(self) -> Any:
        parameters, board = self._shim.BrainFlowInputParams(), _short_name(self._board)
        vars(parameters).update(self._settings)
        if not parameters.serial_port and (dongle := _DONGLES.get(board)):
            parameters.serial_port = _find_port(*dongle)
        # Without this the dongle does not open at all, and both routes decode firmware 2 as if it were firmware 3.
        if board in ("GANGLION", "GANGLION_NATIVE") and not parameters.other_info:
            parameters.other_info = "fw:auto"
        return parameters

    def _find_board(self, name: str) -> Any:
        plain = re.sub(r"[^A-Z\d]|BOARD$", "", name.strip().upper())
        for board in self._shim.BoardIds:
            known = _short_name(board).replace("_", "")
            numbered = name.strip() == str(board.value)
            if (numbered or known == _ALIASES.get(plain, plain)) and board != self._shim.BoardIds.NO_BOARD:
                return board
        if re.search("emotiv|epoc|insight|dreem", name, re.IGNORECASE):
            device = identify(name="dreem" if "dreem" in name.lower() else "emotiv")
            raise BciError(Translatable("BrainFlow cannot open that headset. {advice}", advice=device.advice))
        raise BciError(
            Translatable(
                "BrainFlow has no board {name!r}. Write BOARD[,key=value…], with a board such as {usual}.",
                name=name,
                usual=_USUAL,
            )
        )

    def _parse_setting(self, text: str) -> tuple[str, str | int]:
        key, _, value = (part.strip() for part in text.partition("="))
        defaults = vars(self._shim.BrainFlowInputParams())
        if key not in defaults:
            raise BciError(
                Translatable(
                    "BrainFlow has no setting {key!r}. Choose from {names}.", key=key, names=", ".join(defaults)
                )
            )
        if key == "master_board":
            return key, self._find_board(value).value
        if isinstance(defaults[key], int) and not re.fullmatch(r"[0-9]{1,9}", value):
            raise BciError(
                Translatable(
                    "BrainFlow's {key} must be a whole number, not {value!r}. Write for example {key}=15.",
                    key=key,
                    value=value,
                )
            )
        return key, type(defaults[key])(value)

    def _find_master(self) -> Any:
        """Return the board whose signal arrives, which for playback is the one that was recorded."""
        if not self._playback and self._board != self._shim.BoardIds.STREAMING_BOARD:
            return self._board
        if "master_board" not in self._settings:
            raise BciError(
                Translatable("Say which board made the signal, as in brainflow:playback,file=FILE,master_board=cyton.")
            )
        master = self._shim.BoardIds(self._settings["master_board"])
        if self._playback:
            columns = board_descriptions(self._shim).get(master, {}).get("num_rows")
            _check_playback(Path(str(self._settings.get("file", ""))), columns)
        return master

    def _layout(self) -> Layout:
        name, count = self._description["name"], len(self._description["eeg_channels"])
        labels = self._description.get("eeg_names", "").split(",")
        notes: tuple[str, ...] = ()
        if len(labels) != count:
            labels = [""] * count
        elif identify(name=name).key == "cyton":  # its owner places the electrodes
            notes, labels = (
                (Translatable("OpenBCI's usual places are {names}.", names=", ".join(labels)),),
                [""] * count,
            )
        simulated = self._master == self._shim.BoardIds.SYNTHETIC_BOARD
        board = _short_name(self._master)
        counters = [counter for boards, counter in _COUNTERS.items() if re.fullmatch(boards, board)]
        return Layout(
            "brainflow",
            name,
            self._description["sampling_rate"],
            tuple(labels),
            types=("",) * count,
            units=("uV",) * count,
            simulated=simulated,
            notes=notes,
            replayed=self._playback,
            stamped_on_arrival=not re.fullmatch(_STAMPED_BY_THE_HEADSET, board),
            counters=(*counters, PacketCounter(256)) if counters else (),
        )

    def _explain_failure(self, code: str) -> str:
        """Return advice that goes by the board, since one code means "not found" for several."""
        name = self._description["name"]
        if code == "ANOTHER_BOARD_IS_CREATED_ERROR":
            return Translatable(
                "The {name} is still in use. Wait a moment, or close the other program that uses it.", name=name
            )
        device = identify(name=name)
        advice = (
            device.advice
            if device.key != "unknown"
            else Translatable("Switch it on, and check the settings that it needs.")
        )
        if sys.platform == "darwin":
            advice = Translatable(
                "{advice} For Bluetooth, allow this program in System Settings, Privacy & Security, Bluetooth.",
                advice=advice,
            )
        if sys.platform == "linux" and "PORT" in code and device.key in ("cyton", "ganglion"):
            advice = Translatable("{advice} To use a serial port, you must be in the group dialout.", advice=advice)
        return Translatable(
            "BrainFlow could not open the {name} ({code}). {advice}", name=name, code=code, advice=advice
        )


class _BoardInlet:
    """This inlet pulls the EEG rows, stamps and counter from a board whose session is ours."""

    def __init__(self, board: Any, description: dict[str, Any], layout: Layout) -> None:
        self._board, self._description, self.layout = board, description, layout

    def pull(self) -> Samples:
        """Return all that has arrived."""
        rows, row_of = self._board.get_board_data(), self._description
        counter = rows[row_of["package_num_channel"]] if self.layout.counters else None
        return Samples(rows[row_of["eeg_channels"]], rows[row_of["timestamp_channel"]], counter)

    def clock_offsets(self) -> list[float]:
        """Return no offset, since BrainFlow stamps with Unix time."""
        return []

    def close(self) -> None:
        """Release the session, once only: by a second time it could be another's."""
        board, self._board = self._board, None
        with suppress(load_brainflow().BrainFlowError):  # It has gone already.
            if board:
                board.release_session()


def _short_name(board: Any) -> str:
    return str(board.name).removesuffix("_BOARD")


def _find_port(vendor: int, product: int) -> str:
    from serial.tools.list_ports import comports

    ports = comports()
    dongles = [port.device for port in ports if (port.vid, port.pid) == (vendor, product)]
    if len(dongles) == 1:
        return str(dongles[0])
    names = ", ".join(port.device for port in ports) or Translatable("there are none")
    if dongles:
        found = Translatable(
            "{count} OpenBCI dongles were found among the serial ports ({names}).", count=len(dongles), names=names
        )
    else:
        found = Translatable("No OpenBCI dongles were found among the serial ports ({names}).", names=names)
    raise BciError(
        Translatable(
            "{found} Plug in one dongle, or name its port, as in brainflow:cyton,serial_port=COM3.", found=found
        )
    )


def _check_playback(path: Path, columns: int | None) -> None:
    if not path.is_file():
        raise BciError(
            Translatable(
                "There is no file {path!r} to play back. Name one that BrainFlow saved, with file=FILE.", path=str(path)
            )
        )
    with path.open("rb") as file:
        found = len(re.split(rb"[\t,]", file.readline(2**16).strip()))
    if found != columns:
        raise BciError(
            Translatable(
                "{name} has {found} columns, and that board's files have {columns}. Give the master_board that "
                "recorded it, or use replay:FILE, which reads any recording.",
                name=path.name,
                found=found,
                columns=columns,
            )
        )
