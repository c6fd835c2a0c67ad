"""This module holds `barnstorm inspect`, and the options that correct what a file or stream says of itself."""

from collections import Counter
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from bci.devices import DEVICES, Overrides
from game.cli.output import emit, json_option, say, table, with_flags

_MARKERS_SHOWN = 8
_OVERRIDES = (
    click.option("--channels", metavar="NAMES", help='A name for each EEG channel, such as "Fz,Cz,-,Pz"; - drops one.'),
    click.option("--units", metavar="UNIT", help="The unit of the values: V, mV, uV or nV."),
    click.option("--sfreq", type=float, metavar="HZ", help="The true sampling rate."),
    click.option("--mains", type=int, metavar="HZ", help="The mains frequency, 50 or 60."),
)


def override_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add --channels, --units, --sfreq and --mains to a command, and pass them on as `overrides`."""

    @wraps(command)
    def with_overrides(**options: Any) -> None:
        given = {name: options.pop(name) for name in ("channels", "units", "sfreq", "mains")}
        command(overrides=Overrides(**given), **options)

    decorated: Callable[..., None] = with_overrides
    for option in reversed(_OVERRIDES):
        decorated = option(decorated)
    return decorated


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@override_options
@json_option
def inspect(file: Path, overrides: Overrides, as_json: bool) -> None:
    """Show what a recording holds, and its quality."""
    from bci.formats.quality_report import quality_report
    from bci.formats.reading import read_with_details

    recording, kind, remarks = read_with_details(file, overrides)
    warnings = [with_flags(remark) for remark in remarks]
    for warning in warnings:
        say(f"Warning: {warning}")
    facts = {
        "format": kind,
        "device": recording.device,
        "simulated": recording.simulated,
        "channels": recording.channels,
        "sfreq": recording.sfreq,
        "n_samples": recording.n_samples,
        "seconds": recording.seconds,
        "start_time": recording.start_time and recording.start_time.isoformat(),
        "n_markers": len(recording.markers),
        "markers": dict(Counter(marker.label for marker in recording.markers).most_common()),
        "quality": quality_report(recording, overrides.mains),
        "warnings": warnings,
    }
    emit(facts, f"{_summary(facts)}\n\n{_quality(facts['quality'])}", as_json)


def _summary(facts: dict[str, Any]) -> str:
    minutes, seconds = divmod(round(facts["seconds"], 1), 60)
    length = f"{minutes:.0f} min {seconds:.0f} s" if minutes else f"{seconds:g} s"
    kinds = [f"{count} × {label[:40]!r}" for label, count in facts["markers"].items()]
    listed = ", ".join(kinds[:_MARKERS_SHOWN] + ["…"] * (len(kinds) > _MARKERS_SHOWN))
    lines = {
        "Format": facts["format"],
        "Headset": DEVICES[facts["device"]].label if facts["device"] else "not known",
        **({"Signal": "simulated"} if facts["simulated"] else {}),
        "EEG": f"{len(facts['channels'])} channel(s) at {facts['sfreq']:g} Hz",
        "Length": f"{length} ({facts['n_samples']:,} samples)",
        "Started": (facts["start_time"] or "not stated").replace("T", " "),
        "Markers": f"{facts['n_markers']} ({listed})" if listed else "none",
    }
    return "\n".join(f"{name:9}{value}" for name, value in lines.items())


def _quality(quality: Any) -> str:
    if not quality["windows"]:
        return "It is shorter than a second, which is too short to judge its quality."
    rows = [
        (
            channel["name"],
            "–" if channel["snr_db"] is None else f"{channel['snr_db']:.1f}",
            ", ".join(f"{state} {count / quality['windows']:.0%}" for state, count in channel["states"].items()),
        )
        for channel in quality["channels"]
    ]
    usable = f"{quality['usable']} of {quality['windows']} one-second windows are usable."
    return f"{table(('Channel', 'SNR (dB)', 'State, by share of the time'), rows)}\n\n{usable}"
