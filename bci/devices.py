"""This module holds what is known of each headset, for streams and files alike. A new headset is a row in `DEVICES`."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from bci.channels import canonical
from bci.errors import BciError
from bci.translatable import Translatable

MAX_CHANNELS = 256
MIN_SFREQ, MAX_SFREQ = 64.0, 20_000.0
_USUAL_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048, 4096, 5000)
_MICROVOLTS_IN = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}


@dataclass(frozen=True)
class Device:
    """A device describes one make of headset: its electrodes, its rates, and how to get it to send."""

    key: str
    label: str
    advice: str
    """The advice says how to get this make to send EEG."""
    channels: tuple[str, ...] = ()
    """These are its electrodes in the order sent. There are none where the user places them."""
    rates: tuple[float, ...] = ()
    """These are its sampling rates in Hz, the usual one first."""
    rail: float | None = None
    """The signal clips at ± this many µV."""
    pattern: str = ""
    """Its streams' names match this regular expression, in any letter case."""


_OPENBCI_ADVICE = Translatable(
    "Switch the board on and plug in its dongle. Either connect directly, or in the OpenBCI GUI start the "
    "data stream and send TimeSeriesRaw over LSL from the Networking widget."
)
_EMOTIV_ADVICE = Translatable(
    "Connect the headset in EmotivPRO, then switch on Lab Streaming Layer in its settings and start an EEG "
    "outlet. LSL needs a paid EmotivPRO licence."
)

DEVICES: Mapping[str, Device] = {
    device.key: device
    for device in (
        Device(
            "emotiv",
            "Emotiv EPOC",
            _EMOTIV_ADVICE,
            ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"),
            (128, 256),
            pattern="emotiv|epoc(?!h)",
        ),
        Device("insight", "Emotiv Insight", _EMOTIV_ADVICE, ("AF3", "T7", "Pz", "T8", "AF4"), (128,)),
        Device(
            "muse",
            "Muse",
            Translatable(
                "Switch the Muse on and close the Muse app on your phone. Either connect directly over "
                "Bluetooth, or start a stream in muselsl or BlueMuse."
            ),
            ("TP9", "AF7", "AF8", "TP10"),
            (256, 220, 500),
            rail=1000.0,
            pattern=r"(?<!a)muse(?!um)|\bpetal",
        ),
        Device("ganglion", "OpenBCI Ganglion", _OPENBCI_ADVICE, rates=(200,), pattern="ganglion"),
        Device("cyton", "OpenBCI Cyton", _OPENBCI_ADVICE, (), (250, 125), rail=187_500.0, pattern="cyton|obci|openbci"),
        Device(
            "unicorn",
            "Unicorn Hybrid Black",
            Translatable(
                "Switch the Unicorn on and pair it with its own dongle. Either connect directly (not on macOS), "
                "or press Open and Start in Unicorn LSL."
            ),
            ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"),
            (250,),
            rail=750_000.0,
            pattern=r"unicorn|\bUN-\d{4}",
        ),
        Device(
            "crown",
            "Neurosity Crown",
            Translatable(
                "Put the Crown on the same network as this computer, and switch on LSL or OSC in the Neurosity "
                "console. OSC needs UDP port 9000 open in the firewall."
            ),
            ("CP3", "C3", "F5", "PO3", "PO4", "F6", "C4", "CP4"),
            (256, 250),
            pattern="crown|neurosity",
        ),
        Device(
            "dreem",
            "Dreem",
            Translatable("A Dreem band offers no live stream. Export its recording as EDF and open the file."),
            rates=(250,),
            pattern="dreem",
        ),
        Device(
            "enobio",
            "Neuroelectrics Enobio",
            Translatable("Connect the Enobio in NIC, load a protocol, and switch on its LSL outlet."),
            rates=(500,),
            pattern="enobio",
        ),
        Device(
            "brainbit",
            "BrainBit",
            Translatable(
                "Switch the BrainBit on. Either connect directly over Bluetooth, or start an LSL stream in its program."
            ),
            ("T7", "T8", "O1", "O2"),
            (250,),
            pattern="brainbit",
        ),
        Device("unknown", Translatable("EEG amplifier"), Translatable("Start its program's LSL stream, of type EEG.")),
    )
}


def identify(channels: Iterable[str] = (), name: str = "", sfreq: float | None = None) -> Device:
    """Return the headset with these EEG channels, or else the one that a stream's or board's name points to."""
    found = {canonical(channel) for channel in channels}
    for device in DEVICES.values():
        # A BrainBit's four sites are too common a choice to prove the make.
        if device.channels and found == set(device.channels) and device.key != "brainbit":
            return device
    for device in DEVICES.values():
        if device.pattern and re.search(device.pattern, name, re.IGNORECASE):
            # The OpenBCI GUI gives both boards' streams the same name.
            return DEVICES["ganglion"] if device.key == "cyton" and sfreq in DEVICES["ganglion"].rates else device
    return DEVICES["unknown"]


def snap_rate(measured: float, rates: Sequence[float] = (), tolerance: float = 0.012) -> float:
    """Return the nearest of `rates` (by default the usual ones) if within `tolerance`, else the measured rate."""
    nearest = min(rates or _USUAL_RATES, key=lambda rate: abs(rate - measured))
    return float(nearest) if abs(measured / nearest - 1) <= tolerance else round(measured, 3)


def unit_scale(unit: str | None) -> float | None:
    """Return the µV in one `unit` ("microvolts", "mV", or a power of ten such as "-6"), or None for no voltage."""
    text = (unit or "").strip().lower()
    if re.fullmatch(r"0|-[369]", text):
        return float(10 ** (int(text) + 6))
    text = re.sub(r"volts?$", "v", re.sub(r"[\s_-]", "", text))
    text = re.sub("^(micro|µ|μ|\ufffd)", "u", text).replace("milli", "m").replace("nano", "n")
    return _MICROVOLTS_IN.get(text)


def check_signal(n_channels: int, sfreq: float) -> None:
    """Refuse a number of channels or a sampling rate that lies beyond the stated limits."""
    if n_channels > MAX_CHANNELS:
        raise BciError(
            Translatable(
                "{n_channels} EEG channels are more than the limit of {max_channels}. Use fewer channels.",
                n_channels=n_channels,
                max_channels=MAX_CHANNELS,
            )
        )
    if not sfreq >= MIN_SFREQ:
        raise BciError(
            Translatable(
                "A rate of {sfreq:.4g} Hz is too slow for EEG, which needs at least {min_sfreq:g} Hz. Choose the "
                "raw signal, or give the true rate if this one is wrong.",
                sfreq=sfreq,
                min_sfreq=MIN_SFREQ,
            )
        )
    if sfreq > MAX_SFREQ:
        raise BciError(
            Translatable(
                "A rate of {sfreq:g} Hz is above the limit of {max_sfreq:g} Hz. Use a lower sampling rate.",
                sfreq=sfreq,
                max_sfreq=MAX_SFREQ,
            )
        )


@dataclass(frozen=True)
class Overrides:
    """Overrides correct what a file or stream says of itself. A field that is None is left to the reader.

    Parameters
    ----------
    channels : sequence of str, or str, optional
        Give one name for each EEG channel, in order. The name "-" leaves that channel out.
    units : str, optional
        This is the unit of the values: "V", "mV", "uV" or "nV".
    sfreq : float, optional
        This is the true sampling rate, from 64 to 20,000 Hz.
    mains : float, optional
        This is the mains frequency for the quality check, 50 or 60 Hz.

    Raises
    ------
    BciError
        A value is impossible, or a name is given twice.

    Examples
    --------
    >>> import bci
    >>> bci.Overrides(channels="fp1, -, t3", units="mV").channels
    ('Fp1', '-', 'T7')
    """

    channels: Sequence[str] | None = None
    units: str | None = None
    sfreq: float | None = None
    mains: float | None = None

    def __post_init__(self) -> None:
        if self.channels is not None:
            given = (
                re.split(r"\s*[,;]\s*|\s+", self.channels.strip()) if isinstance(self.channels, str) else self.channels
            )
            names = tuple(canonical(str(name)) for name in given)
            kept = [name for name in names if name != "-"]
            if not kept or "" in kept or len(set(kept)) < len(kept):
                raise BciError(
                    Translatable(
                        "The channel names {names} are empty or repeat. Give each channel its own name.",
                        names=list(names),
                    )
                )
            object.__setattr__(self, "channels", names)
        if self.units is not None and unit_scale(str(self.units)) is None:
            raise BciError(Translatable("{units!r} is not a unit of voltage. Use V, mV, uV or nV.", units=self.units))
        if self.sfreq is not None:
            if not isinstance(self.sfreq, int | float) or not math.isfinite(self.sfreq):
                raise BciError(Translatable("{sfreq!r} is not a sampling rate. Give a number of Hz.", sfreq=self.sfreq))
            check_signal(1, self.sfreq)
        if self.mains not in (None, 50, 60):
            raise BciError(Translatable("{mains!r} is not a mains frequency. Use 50 or 60.", mains=self.mains))

    def rename(self, found: Sequence[str]) -> dict[int, str]:
        """Return which of the EEG channels that were `found` to keep, by position, and under which names."""
        if self.channels is None:
            return dict(enumerate(found))
        if len(self.channels) != len(found):
            raise BciError(
                Translatable(
                    "{count} channel names were given for {found} EEG channels ({names}). Give one name for "
                    'each, in that order, with "-" for a channel to leave out.',
                    count=len(self.channels),
                    found=len(found),
                    names=", ".join(found),
                )
            )
        return {row: name for row, name in enumerate(self.channels) if name != "-"}

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"channels": self.channels and list(self.channels)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | None) -> "Overrides":
        return cls(*((stored or {}).get(key) for key in ("channels", "units", "sfreq", "mains")))
