"""Which columns of a text table hold what, told from its titles and header."""

import re
from dataclasses import dataclass, field

from bci.channels import eeg_rows, is_numbered, is_site
from bci.devices import DEVICES, identify, unit_scale
from bci.errors import BciError
from bci.formats.cells import is_value
from bci.formats.delimited import DelimitedTable
from bci.formats.parsed import is_marker_channel

_TIME_NAME = re.compile(
    r"(unix|lsl|original|elapsed)?[ _.]?(time[ _]?(stamps?)?|times|t|seconds|secs?|date[ _]?time)"
    r"([ _:]*(s|sec|seconds|ms|[uµ]s|ns|\d+hz))?",
    re.IGNORECASE,
)
_STATED_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|sampling|sfreq|srate|fs)"
    r"\W{0,4}(?:hz\W{0,4})?(?:eeg_)?(\d{1,6}(?:\.\d+)?)( ?kHz)?",
    re.IGNORECASE,
)
_UNIT_IN_NAME = re.compile(r"(.+?)[ _]*[(\[_]([^()\[\]_]{1,12})[)\]]?")
_SECONDS_IN = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}


@dataclass
class Layout:
    format: str
    eeg: dict[int, str]
    """Names by column; a name can be empty."""
    device: str | None = None
    time: int | None = None
    seconds_in_tick: float | None = None
    """The time column's unit, if the file says."""
    markers: list[int] = field(default_factory=list)
    sfreq: float | None = None
    rates: tuple[float, ...] = ()
    scales: list[float | None] | None = None
    mixed_rows: bool = False
    """Rows without EEG are events or slower streams, not lost samples."""
    warnings: list[str] = field(default_factory=list)


def stated_rate(titles: str) -> float | None:
    match = _STATED_RATE.search(titles)
    return float(match[1]) * (1000 if match[2] else 1) if match else None


def named_layout(table: DelimitedTable) -> Layout | None:
    """The layout of a table whose header names its channels; None if it has no such header."""
    names, units = _names_and_units(table)
    if not names:
        return None
    eeg = {place: names[place] for place in eeg_rows(names) if names[place]}
    if not any(is_site(name) or is_numbered(name) for name in eeg.values()):
        eeg = {place: name for place, name in eeg.items() if any(map(is_value, table.column(place)))}
    layout = Layout("table", eeg, sfreq=stated_rate(table.titles))
    layout.scales = [unit_scale(units[place]) for place in eeg]
    layout.markers = [place for place, name in enumerate(names) if is_marker_channel(name)]
    if times := [place for place, name in enumerate(names) if _TIME_NAME.fullmatch(name)]:
        # OpenBCI has two, and a spreadsheet rounds the first until it stands still.
        layout.time = next((place for place in times if len(set(table.column(place))) > 2), times[0])
        layout.seconds_in_tick = _SECONDS_IN.get(units[layout.time].lower())
    _recognise_maker(layout, table, [name.lower() for name in names])
    return layout if layout.eeg else None


def _names_and_units(table: DelimitedTable) -> tuple[list[str], list[str]]:
    header = table.header
    if not header and (listed := re.search(r"labels:\s*([^,\n]+)", table.titles)):  # Emotiv's older programs
        header = listed[1].split()
    unit_rows = [[cell.strip(" ()[]") for cell in table.split(line, len(header))] for line in table.titles.splitlines()]
    unit_row = next(
        (row for row in unit_rows if len(row) >= len(header) and any(map(_is_unit, row[1:]))), [""] * len(header)
    )
    names, units = [], []
    for name, unit in zip(header, unit_row, strict=False):
        match = _UNIT_IN_NAME.fullmatch(name[:80])
        name, unit = (match[1], match[2]) if match and _is_unit(match[2]) else (name[:80], unit)
        names.append(name)
        units.append(unit)
    return names, units


def _is_unit(text: str) -> bool:
    return text.lower() in (*_SECONDS_IN, "formatted") or (text.isalpha() and unit_scale(text) is not None)


def _recognise_maker(layout: Layout, table: DelimitedTable, names: list[str]) -> None:
    device = identify(layout.eeg.values())
    if "headset" in table.titles or any(
        name.startswith(("eeg.", "mot.", "pow.", "pm.", "cq.", "eq.")) for name in names
    ):
        layout.format, layout.mixed_rows, layout.rates = "EmotivPRO", True, DEVICES["emotiv"].rates
        layout.eeg = {place: name for place, name in layout.eeg.items() if is_site(name)}
        _require_eeg(layout, "In EmotivPRO, export it again with EEG included; that needs a licence for raw EEG.")
    elif any(name.startswith(("raw_tp9", "delta_tp9")) for name in names):
        layout.format, layout.mixed_rows, layout.rates = "Mind Monitor", True, DEVICES["muse"].rates
        layout.eeg = {place: name for place, name in layout.eeg.items() if is_site(name)}
        _require_eeg(layout, "In Mind Monitor, record again with raw EEG and the Recording Interval set to Constant.")
    elif "exg channel 0" in names:
        layout.format, layout.eeg = "OpenBCI", dict.fromkeys(layout.eeg, "")
        layout.device = "ganglion" if len(layout.eeg) == 4 else "cyton"
        layout.rates = (125,) if len(layout.eeg) == 16 else DEVICES[layout.device].rates[:1]
    elif [name.lower().replace(" ", "") for name in layout.eeg.values()] == [f"eeg{n}" for n in range(1, 9)] and (
        layout.time is None or "validation indicator" in names
    ):
        as_unicorn(layout, names.index("counter") if "counter" in names else None)
    elif device.key == "muse" and "timestamps" in names:
        layout.format, layout.rates = "muselsl", device.rates
    elif layout.time is None:
        layout.rates = device.rates


def _require_eeg(layout: Layout, remedy: str) -> None:
    if not layout.eeg:
        raise BciError(f"The export holds no raw EEG, only values derived from it or from other sensors. {remedy}")
    layout.scales = None


def as_unicorn(layout: Layout, counter: int | None) -> Layout:
    """Unicorn Recorder saves no time, but its counter shows where samples were lost."""
    unicorn = DEVICES["unicorn"]
    layout.format, layout.device, layout.sfreq = "Unicorn Recorder", unicorn.key, layout.sfreq or unicorn.rates[0]
    layout.eeg = dict(zip(layout.eeg, unicorn.channels, strict=True))
    layout.time, layout.seconds_in_tick = counter, 1 / layout.sfreq
    return layout
