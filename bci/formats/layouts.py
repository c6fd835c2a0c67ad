"""This module tells from a text table's titles and header which columns hold what."""

import re
from dataclasses import dataclass, field

from bci.channels import canonical, eeg_rows, is_counter_channel, is_marker_channel, is_numbered, is_site, is_unknown
from bci.devices import DEVICES, identify, unit_scale
from bci.errors import BciError
from bci.formats.cells import is_value, numbers
from bci.formats.delimited import DelimitedTable
from bci.screening import is_counter

_TIME_NAME = re.compile(
    r"(unix|lsl|original|elapsed|steady|device|system|local|sample|eeg|utc|epoch|rel(ative)?)?[ _.]?"
    r"(time[ _]?(stamps?)?|times|t|ts|(milli|micro)?seconds|secs?|millis|micros|date[ _]?time|zeit|temps|tiempo)"
    r"([ _:]*(s|sec|seconds|ms|[uµμ]s|ns|unix|utc|\d+hz))?",
    re.IGNORECASE,
)
_STATED_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|sampling|sfreq|srate|fs)"
    r"\W{0,4}(?:hz\W{0,4})?(?:eeg_)?(\d{1,6}(?:\.\d+)?)( ?kHz)?",
    re.IGNORECASE,
)
_UNIT_IN_NAME = re.compile(r"(.+?)[ _]*[(\[_]([^()\[\]_]{1,12})[)\]]?")
_SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs", "usec", "micros", "microseconds"), 1e-6),
    "ns": 1e-9,
}
_UNTITLED_COLUMNS = 3  # so many columns past the header are searched for markers


@dataclass
class Layout:
    """A layout says which columns of a text table hold what. Fields named as in `ParsedRecording` mean the same."""

    format: str
    eeg: dict[int, str]
    """The EEG columns map to their names, which can be empty."""
    device: str | None = None
    time: int | None = None
    seconds_in_tick: float | None = None
    """This is the time column's unit, if the file says."""
    markers: list[int] = field(default_factory=list)
    possible_markers: list[int] = field(default_factory=list)
    """These columns have no telling title. They count as markers if they turn out to be mostly zero or blank."""
    counter: int | None = None
    sfreq: float | None = None
    rates: tuple[float, ...] = ()
    rate_is_guessed: bool = False
    scales: list[float | None] | None = None
    mixed_rows: bool = False
    """Rows without EEG are events or slower streams, not lost samples."""
    names_assumed: bool = False
    simulated: bool = False
    warnings: list[str] = field(default_factory=list)

    def shift(self, columns: int) -> None:
        """Move every column to the right, past those that a user has put in front."""
        self.eeg = {place + columns: name for place, name in self.eeg.items()}
        self.markers = [place + columns for place in self.markers]
        self.possible_markers = [place + columns for place in self.possible_markers]
        self.time = None if self.time is None else self.time + columns
        self.counter = None if self.counter is None else self.counter + columns


def stated_rate(titles: str) -> float | None:
    """Return the rate in Hz that the lines above a table state, if they do."""
    match = _STATED_RATE.search(titles)
    return float(match[1]) * (1000 if match[2] else 1) if match else None


def named_layout(table: DelimitedTable) -> Layout | None:
    """Return the layout of a table whose header names its channels, or None if it has no such header."""
    names, units = _names_and_units(table)
    if not names:
        return None
    eeg = {place: names[place] for place in eeg_rows(names) if names[place]}
    if not any(is_site(name) or is_numbered(name) for name in eeg.values()):
        eeg = {place: name for place, name in eeg.items() if any(map(is_value, table.column(place)))}
    layout = Layout("table", eeg, sfreq=stated_rate(table.titles))
    layout.scales = [unit_scale(units[place]) for place in eeg]
    layout.markers = [place for place, name in enumerate(names) if is_marker_channel(name)]
    layout.counter = next((place for place, name in enumerate(names) if is_counter_channel(name)), None)
    if times := [place for place, name in enumerate(names) if _TIME_NAME.fullmatch(name)]:
        # OpenBCI has two, and a spreadsheet rounds the first until it stands still.
        layout.time = next((place for place in times if len(set(table.column(place))) > 2), times[0])
        unit = units[layout.time] or re.sub(r"^time(stamps?)?|^seconds$", "", names[layout.time].lower())
        layout.seconds_in_tick = _SECONDS_IN.get(unit.lower().strip())
    for place in times:
        if place in layout.eeg:
            del layout.scales[list(layout.eeg).index(place)], layout.eeg[place]
    _recognise_maker(layout, table, [name.lower() for name in names])
    if layout.format not in ("EmotivPRO", "Mind Monitor", "NeuroSky"):  # their other columns are never markers
        taken = (*layout.eeg, *times, layout.counter)
        titles = [*names, *[""] * _UNTITLED_COLUMNS]
        layout.possible_markers = [
            place for place, name in enumerate(titles) if is_unknown(name) and place not in taken
        ]
    return layout if layout.eeg else None


def _has_row_names(table: DelimitedTable) -> bool:
    """Tell whether each row starts with a number that the header has no title for, as R writes a table."""
    if not table.header or not table.header[0] or {len(row) for row in table.rows} != {len(table.header) + 1}:
        return False
    last = table.column(len(table.header))
    return (
        is_counter(numbers(table.column(0)))
        and table.column(0)[:2] == ["1", "2"]
        and (not is_counter_channel(table.header[0]) and len(set(last)) > len(last) / 10)
    )


def _names_and_units(table: DelimitedTable) -> tuple[list[str], list[str]]:
    header = [""] * _has_row_names(table) + table.header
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
    emotiv_columns = (
        name.startswith(("eeg.", "mot.", "pow.", "pm.", "cq.", "eq.")) for name in names if not is_numbered(name)
    )
    if "headset type:" in table.titles or any(emotiv_columns):
        layout.format, layout.mixed_rows, layout.rates = "EmotivPRO", True, DEVICES["emotiv"].rates
        layout.eeg = {place: name for place, name in layout.eeg.items() if is_site(name)}
        layout.scales = None
        _require_eeg(layout, "In EmotivPRO, export it again with EEG included; that needs a licence for raw EEG.")
    elif any(name.startswith(("raw_tp9", "delta_tp9")) for name in names):
        layout.format, layout.mixed_rows, layout.rates = "Mind Monitor", True, DEVICES["muse"].rates
        layout.eeg = {place: name for place, name in layout.eeg.items() if is_site(name)}
        layout.scales = None
        _require_eeg(layout, "In Mind Monitor, record again with raw EEG and the Recording Interval set to Constant.")
    elif "exg channel 0" in names:
        layout.format, layout.eeg = "OpenBCI", dict.fromkeys(layout.eeg, "")
        layout.device = "ganglion" if len(layout.eeg) == 4 else "cyton"
        layout.rates = (125,) if len(layout.eeg) == 16 else DEVICES[layout.device].rates[:1]
    elif {"sequence", "flags"} <= set(names) and all(map(is_numbered, layout.eeg.values())):
        layout.format = "Bitbrain"
    elif {"attention", "meditation"} <= set(names):
        _as_neurosky(layout)
    elif [name.lower().replace(" ", "") for name in layout.eeg.values()] == [f"eeg{n}" for n in range(1, 9)]:
        says_so = "unicorn" in f"{table.path.name} {table.titles}".lower()
        if says_so or "validation indicator" in names or {"battery level", "counter"} <= set(names):
            as_unicorn(layout)
        elif layout.time is None:
            layout.rates, layout.rate_is_guessed = DEVICES["unicorn"].rates, True
    elif {canonical(name) for name in layout.eeg.values()} == set(DEVICES["brainbit"].channels) and (
        "packnum" in names or "brainbit" in f"{table.path.name} {table.titles}".lower()
    ):
        layout.format, layout.device, layout.rates = "BrainBit", "brainbit", DEVICES["brainbit"].rates
    elif device.key == "muse" and "timestamps" in names:
        layout.format, layout.rates = "muselsl", device.rates
    elif layout.time is None:
        is_like_brainbit = {canonical(name) for name in layout.eeg.values()} == set(DEVICES["brainbit"].channels)
        layout.rates, layout.rate_is_guessed = (DEVICES["brainbit"] if is_like_brainbit else device).rates, True


def _require_eeg(layout: Layout, remedy: str) -> None:
    if not layout.eeg:
        raise BciError(f"The export holds no raw EEG, only values derived from it or from other sensors. {remedy}")


def _as_neurosky(layout: Layout) -> None:
    _require_eeg(layout, "Record again with the raw signal switched on.")
    if len(layout.eeg) == 1:
        layout.format, layout.mixed_rows, layout.rates, layout.rate_is_guessed = "NeuroSky", True, (512,), True


def as_unicorn(layout: Layout) -> Layout:
    """Return the layout with a Unicorn's rate and default montage. Unicorn Recorder saves neither."""
    unicorn = DEVICES["unicorn"]
    layout.format, layout.device, layout.sfreq = "Unicorn Recorder", unicorn.key, layout.sfreq or unicorn.rates[0]
    layout.eeg, layout.names_assumed = dict(zip(layout.eeg, unicorn.channels, strict=True)), True
    return layout
