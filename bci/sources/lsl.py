"""pylsl, with a time-out on every call."""

from contextlib import suppress
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

import numpy as np

from bci.errors import BciError
from bci.recording import Array
from bci.sources.base import Clock
from bci.sources.clocks import offset_between
from bci.sources.mapping import Layout

_TIMEOUT = 3.0
_PULL = 1024
_BUFFER_SECONDS = 60
_SYNC_SECONDS = 2.0


def load_pylsl() -> ModuleType:
    try:
        import pylsl
    except Exception as error:  # a missing or foreign liblsl raises RuntimeError, OSError or AttributeError
        raise BciError(
            f"The LSL library could not be loaded ({str(error).strip().partition(chr(10))[0]}). "
            "Install it again with: python -m pip install --force-reinstall pylsl"
        ) from error
    return pylsl


@dataclass(frozen=True)
class Stream:
    """A stream on the network, as far as it shows without connecting."""

    name: str
    type: str
    columns: int
    sfreq: float
    numeric: bool
    source_id: str
    host: str
    handle: Any = field(repr=False, compare=False)


def find_streams(seconds: float) -> list[Stream]:
    pylsl = load_pylsl()
    found = {info.uid(): info for info in pylsl.resolve_streams(seconds)}
    streams = []
    for info in found.values():
        with suppress(UnicodeError):  # a name in another encoding must not hide the other streams
            numeric = info.channel_format() not in (pylsl.cf_string, pylsl.cf_undefined)
            shape = info.channel_count(), info.nominal_srate(), numeric
            streams.append(Stream(info.name(), info.type(), *shape, info.source_id(), info.hostname(), info))
    return sorted(streams, key=lambda stream: (stream.name, stream.type, stream.source_id))


class LslWire:
    def __init__(self, stream: Stream, clock: Clock) -> None:
        self._pylsl, self._clock, self._name = load_pylsl(), clock, stream.name
        self._correction, self._lsl_offset, self._synced = 0.0, 0.0, -np.inf
        try:
            # Left to recover by itself, liblsl would hide the gap, and could return with another headset.
            self._inlet = self._pylsl.StreamInlet(stream.handle, max_buflen=_BUFFER_SECONDS, recover=False)
            self.layout = _layout(stream, self._inlet.info(_TIMEOUT))
            self._inlet.open_stream(_TIMEOUT)
        except RuntimeError as error:
            raise BciError(
                f"{stream.name} was found but does not answer ({error}). "
                "Let its program and this one through the firewall, and start the stream again."
            ) from error
        self.offsets()

    def pull(self) -> tuple[Array, Array]:
        try:
            parts = [self._inlet.pull_chunk(0.0, _PULL, as_numpy=True)]
            while len(parts[-1][1]) == _PULL and len(parts) < 64:
                parts.append(self._inlet.pull_chunk(0.0, _PULL, as_numpy=True))
        except RuntimeError as error:
            raise BciError(f"The stream {self._name} has ended. Start it again in the headset's program.") from error
        return np.concatenate([samples for samples, _ in parts]).T, np.concatenate([stamps for _, stamps in parts])

    def offsets(self) -> list[float]:
        if self._clock() - self._synced >= _SYNC_SECONDS:
            self._lsl_offset, self._synced = offset_between(self._pylsl.local_clock, self._clock), self._clock()
            with suppress(RuntimeError):  # its first estimate takes a moment, and on one computer it is zero
                self._correction = self._inlet.time_correction(0.0)
        return [self._lsl_offset + self._correction]

    def close(self) -> None:
        self._inlet.close_stream()


def _layout(stream: Stream, info: Any) -> Layout:
    """pylsl's own getters print to standard output when the description is incomplete."""
    described = []
    channel = info.desc().child("channels").child("channel")
    for _ in range(stream.columns):
        label, kind, unit, name = (_text(channel, key) for key in ("label", "type", "unit", "name"))
        described.append((label or name, kind, unit))
        channel = channel if channel.empty() else channel.next_sibling("channel")
    labels, types, units = zip(*described, strict=True)
    return Layout("lsl", stream.name, stream.sfreq, labels, types, units)


def _text(element: Any, key: str) -> str:
    try:
        return "" if element.empty() else str(element.child_value(key)).strip()
    except UnicodeDecodeError as error:  # "µV" from a Windows program
        return error.object.decode("latin-1").strip()
