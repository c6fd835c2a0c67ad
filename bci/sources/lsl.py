"""This module wraps pylsl, with a time-out on every call."""

import re
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any
from xml.etree import ElementTree

import numpy as np

from bci.errors import BciError
from bci.installation import is_bundle, reinstall_advice
from bci.sources.base import Clock
from bci.sources.clocks import offset_between
from bci.sources.feed import Samples
from bci.sources.mapping import Layout
from bci.streams import describe_channels
from bci.translatable import Translatable

_TIMEOUT_SECONDS = 3.0
_PULL_SAMPLES = 1024
_BUFFER_SECONDS = 60
_SYNC_SECONDS = 2.0


def load_pylsl() -> ModuleType:
    """Import pylsl, or raise a `BciError` that says how to repair it."""
    try:
        import pylsl
    except Exception as error:  # a missing or foreign liblsl raises RuntimeError, OSError or AttributeError
        cause = str(error).strip().partition("\n")[0]
        advice = reinstall_advice("pylsl")
        if sys.platform == "win32" and not is_bundle():  # A bundle carries the runtime, which no wheel supplies.
            advice = Translatable(
                "Install Microsoft's Visual C++ Redistributable (x64), which it needs. If that is there already, the "
                "library is damaged. {advice}",
                advice=advice,
            )
        raise BciError(
            Translatable("The LSL library could not be loaded ({cause}). {advice}", cause=cause, advice=advice)
        ) from error
    return pylsl


@dataclass(frozen=True)
class Stream:
    """This describes a stream on the network, as far as it shows without connecting."""

    name: str
    type: str
    columns: int
    sfreq: float
    numeric: bool
    source_id: str
    host: str
    uid: str
    """liblsl gives every stream a new unique id each time that it is started."""
    created_at: float
    """The stream was started at this time on its host's LSL clock."""
    handle: Any = field(repr=False, compare=False)


def find_streams(seconds: float) -> list[Stream]:
    """Return the streams that answer within `seconds`, in a steady order."""
    pylsl = load_pylsl()
    found = {info.uid(): info for info in pylsl.resolve_streams(seconds)}
    streams = []
    for info in found.values():
        with suppress(UnicodeError):  # a name in another encoding must not hide the other streams
            numeric = info.channel_format() not in (pylsl.cf_string, pylsl.cf_undefined)
            shape = info.channel_count(), info.nominal_srate(), numeric
            origin = info.source_id(), info.hostname(), info.uid(), info.created_at()
            streams.append(Stream(info.name(), info.type(), *shape, *origin, info))
    return sorted(streams, key=lambda stream: (stream.name, stream.type, stream.source_id, stream.created_at))


class LslInlet:
    """An LSL inlet is an open connection to one stream."""

    def __init__(self, stream: Stream, clock: Clock) -> None:
        self._pylsl, self._clock, self._name = load_pylsl(), clock, stream.name
        self._correction, self._lsl_offset, self._synced = 0.0, 0.0, -np.inf
        self.last_sample_at = stream.created_at
        """The stream is known to have run until this time, on its host's LSL clock."""
        try:
            # Left to recover by itself, liblsl would hide the gap, and could return with another headset.
            self._inlet = self._pylsl.StreamInlet(stream.handle, max_buflen=_BUFFER_SECONDS, recover=False)
            self.layout = _read_layout(stream, self._inlet.info(_TIMEOUT_SECONDS))
            self._inlet.open_stream(_TIMEOUT_SECONDS)
        except RuntimeError as error:
            raise BciError(
                Translatable(
                    "{stream} was found but does not answer ({error}). Let its program and this one through the "
                    "firewall, and start the stream again.",
                    stream=stream.name,
                    error=error,
                )
            ) from error
        self.clock_offsets()

    def pull(self) -> Samples:
        """Return all that has arrived."""
        try:
            parts = [self._inlet.pull_chunk(0.0, _PULL_SAMPLES, as_numpy=True)]
            while len(parts[-1][1]) == _PULL_SAMPLES and len(parts) < 64:
                parts.append(self._inlet.pull_chunk(0.0, _PULL_SAMPLES, as_numpy=True))
        except RuntimeError as error:
            raise BciError(
                Translatable("The stream {name} has ended. Start it again in the headset's program.", name=self._name)
            ) from error
        stamps = np.concatenate([stamps for _, stamps in parts])
        if len(stamps):
            now = self._pylsl.local_clock() - self._correction
            on_lsl_clock = now - _BUFFER_SECONDS < stamps[-1] < now  # Then it is exact even for a backlog.
            self.last_sample_at = float(stamps[-1]) if on_lsl_clock else now
        return Samples(np.concatenate([samples for samples, _ in parts]).T, stamps)

    def clock_offsets(self) -> list[float]:
        """Return the offset from the sender's LSL clock to ours."""
        if self._clock() - self._synced >= _SYNC_SECONDS:
            self._lsl_offset, self._synced = offset_between(self._pylsl.local_clock, self._clock), self._clock()
            with suppress(RuntimeError):  # its first estimate takes a moment, and on one computer it is zero
                self._correction = self._inlet.time_correction(0.0)
        return [self._lsl_offset + self._correction]

    def close(self) -> None:
        """Stop receiving the stream."""
        self._inlet.close_stream()


def _read_layout(stream: Stream, info: Any) -> Layout:
    try:
        header = info.as_xml()
    except UnicodeDecodeError as error:  # A Windows program has written "µV" in its own encoding.
        header = error.object.decode("latin-1")
    # liblsl passes on control codes, and tags with spaces in their names, which no XML parser accepts.
    header = re.sub(r"&#(0?\d|[12]\d|3[01]);", " ", header)
    header = re.sub(r"<(/?)([^<>=?/]+?) ?(/?)>", lambda tag: f"<{tag[1]}{_tag_name(tag[2])}{tag[3]}>", header)
    try:
        root = ElementTree.fromstring(header)
    except ElementTree.ParseError:
        root = ElementTree.Element("info")
    channels = describe_channels(root, stream.columns)
    return Layout("lsl", stream.name, stream.sfreq, *channels, stream_type=stream.type.strip().lower())


def _tag_name(name: str) -> str:
    return re.sub(r"^(?=\d)|\W", "_", name, flags=re.ASCII)
