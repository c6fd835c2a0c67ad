"""Finds headsets among the LSL streams, and finds the same one again."""

import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from time import monotonic

from bci.channels import is_site
from bci.devices import DEVICES, MIN_SFREQ, Overrides, identify
from bci.errors import BciError
from bci.sources.base import Clock, SourceInfo
from bci.sources.feed import FedSource, Feed
from bci.sources.lsl import LslWire, Stream, find_streams
from bci.streams import VAGUE_TYPES, says_it_is_eeg

_SEARCH_SECONDS = 1.0
"""No less: liblsl asks known peers only after half a second, and without multicast they are all that it finds."""
_FIRST_SEARCHES = 3
"""A publisher is often started at the same moment as we are."""
_MOST_COLUMNS = 1024
_ADDRESS = re.compile(r"([0-9a-f]{2}:){5}[0-9a-f]{2}", re.IGNORECASE)


class SeveralHeadsets(BciError):
    """Waiting will not mend it: somebody has to choose."""


@dataclass(frozen=True)
class Candidate:
    spec: str
    """The source that opens it, and finds it again another day."""
    info: SourceInfo


@dataclass(frozen=True)
class Discovery:
    candidates: list[Candidate]
    problem: str | None
    """Without a candidate: what was seen, and what to try."""


def discover(overrides: Overrides | None = None) -> Discovery:
    """The headsets that are sending EEG over LSL now. It takes a few seconds, and raises nothing."""
    try:
        streams = find_streams(_SEARCH_SECONDS)
        feeds = _connect_all(streams, "", monotonic, overrides or Overrides())
    except BciError as error:
        return Discovery([], str(error))
    for _, feed in feeds:
        feed.close()
    return Discovery([Candidate(_spec(stream, feeds), feed.info) for stream, feed in feeds], None)


class LslSource(FedSource):
    """`wanted` is NAME, or NAME,id=ID among namesakes (a source id or a host), or empty for the only headset."""

    def __init__(self, wanted: str, clock: Clock, overrides: Overrides) -> None:
        self._name, _, self._id = wanted.partition(",id=")
        self._clock, self._overrides = clock, overrides
        self._known: Stream | None = None

    def _connect(self) -> Feed:
        for _ in range(1 if self._known else _FIRST_SEARCHES):
            streams = find_streams(_SEARCH_SECONDS)
            wanted = self._wanted(streams)
            if any(self._name or _may_be_eeg(stream, self._overrides) for stream in wanted):
                break
        name = self._known.name if self._known else self._name
        if name and not wanted:
            raise BciError(f"The LSL stream {name!r} was not found. {_seen(streams)} {_advice([name])}")
        feeds = _connect_all(wanted, name, self._clock, self._overrides)
        if len(feeds) > 1:
            for _, feed in feeds:
                feed.close()
            choices = "; ".join(_spec(stream, feeds) for stream, _ in feeds)
            raise SeveralHeadsets(f"{len(feeds)} headsets are sending EEG. Choose one of: {choices}")
        self._known, feed = feeds[0]
        return feed

    def _wanted(self, streams: list[Stream]) -> list[Stream]:
        if known := self._known:  # after a loss, never a neighbour's headset
            alike = [each for each in streams if (each.name, each.type) == (known.name, known.type)]
            same = [each for each in alike if (each.source_id, each.host) == (known.source_id, known.host)]
            strict = self._id == known.source_id != "" or _has_lasting_id(known)
            return same or [each for each in alike if each.host == known.host and not strict]
        if not self._name:
            return streams
        named = [each for each in streams if each.name == self._name]
        named = named or [each for each in streams if each.name.casefold() == self._name.strip().casefold()]
        return [each for each in named if self._id in ("", each.source_id, each.host)]


def _connect_all(streams: list[Stream], name: str, clock: Clock, overrides: Overrides) -> list[tuple[Stream, Feed]]:
    """Those that turn out to send EEG, of which there is at least one. Asked for by `name`, any type will do."""
    likely = [stream for stream in streams if _may_be_eeg(stream, overrides)]
    if name and not likely:
        likely = [stream for stream in streams if stream.numeric and stream.columns <= _MOST_COLUMNS]

    def attempt(stream: Stream) -> Feed | BciError:
        try:
            wire = LslWire(stream, clock)
            if not name and not _says_it_is_eeg(stream) and not any(map(is_site, wire.layout.labels)):
                wire.close()
                return BciError(f"{stream.name} has neither the type nor the channel names of EEG. If it is, name it.")
            return Feed(wire, clock, overrides)
        except BciError as error:
            return error

    with ThreadPoolExecutor(16) as pool:
        results = list(pool.map(attempt, likely))
    feeds = [(stream, result) for stream, result in zip(likely, results, strict=True) if isinstance(result, Feed)]
    if feeds:
        return feeds
    if results:
        raise BciError(" ".join(dict.fromkeys(map(str, results))))
    raise BciError(f"No headset was found. {_seen(streams)} {_advice([stream.name for stream in streams])}")


def _may_be_eeg(stream: Stream, overrides: Overrides) -> bool:
    typed = _says_it_is_eeg(stream) or stream.type.strip().lower() in VAGUE_TYPES
    fast = bool(overrides.sfreq) or not 0 < stream.sfreq < MIN_SFREQ
    return stream.numeric and 0 < stream.columns <= _MOST_COLUMNS and fast and typed


def _says_it_is_eeg(stream: Stream) -> bool:
    return says_it_is_eeg(stream.type, stream.name, stream.columns, stream.sfreq)


def _has_lasting_id(stream: Stream) -> bool:
    """muselsl names every stream Muse, with the address as its id. Other programs make up a new id at each start."""
    return bool(_ADDRESS.search(stream.source_id)) and not _ADDRESS.search(stream.name)


def _spec(stream: Stream, feeds: Sequence[tuple[Stream, Feed]]) -> str:
    namesakes = [other for other, _ in feeds if other.name == stream.name and other is not stream]
    if not namesakes and not _has_lasting_id(stream):
        return f"lsl:{stream.name}"
    unique = stream.source_id and all(other.source_id != stream.source_id for other in namesakes)
    return f"lsl:{stream.name},id={stream.source_id if unique else stream.host}"


def _seen(streams: Sequence[Stream]) -> str:
    if not streams:
        return "No LSL stream is in sight."
    listed = [f"{each.name} ({each.type or 'no type'}, {each.columns} channels, {each.sfreq:g} Hz)" for each in streams]
    return f"LSL streams in sight: {', '.join(listed[:12])}{' and more' if listed[12:] else ''}."


def _advice(names: Sequence[str]) -> str:
    makes = dict.fromkeys(device.advice for name in names if (device := identify(name=name)) != DEVICES["unknown"])
    return " ".join(makes) or (
        "Switch the headset on and start the LSL stream in its program (EmotivPRO, muselsl, BlueMuse, the OpenBCI GUI "
        "or Unicorn LSL), or connect directly through BrainFlow. A firewall or a VPN can hide streams."
    )
