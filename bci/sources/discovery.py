"""This module finds headsets among the LSL streams, and finds the same one again after a loss."""

import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple

from bci.channels import is_site
from bci.devices import DEVICES, MIN_SFREQ, Overrides, identify
from bci.errors import BciError
from bci.sources.base import Candidate, Clock, SeveralHeadsets, SourceInfo, UnconfirmedHeadset
from bci.sources.feed import Feed, LiveSource
from bci.sources.lsl import LslInlet, Stream, find_streams
from bci.streams import VAGUE_TYPES, says_it_is_eeg
from bci.translatable import Translatable, joined, message_of

_SEARCH_SECONDS = 1.0
"""liblsl asks known peers only after half a second, and without multicast they are all that it finds."""
_FIRST_SEARCHES = 3
"""A publisher is often started at the same moment as we are."""
_MAX_COLUMNS = 1024
_ADDRESS = re.compile(r"([0-9a-f]{2}:){5}[0-9a-f]{2}", re.IGNORECASE)
_RANDOM_ID = re.compile(r"[0-9a-f]{8}(-?[0-9a-f]{4}){4}[0-9a-f]{8}|^-?\d{16,}$", re.IGNORECASE)
"""A program that has no serial number to give makes up a UUID or a hash at each start."""
_UID_LENGTH = 8


@dataclass(frozen=True)
class Discovery:
    """A discovery is the result of one search for headsets."""

    candidates: list[Candidate]
    problem: str | None
    """Without a candidate, this says what was seen and what to try."""


class _OpenStream(NamedTuple):
    """An open stream is one that turned out to send EEG."""

    stream: Stream
    inlet: LslInlet
    feed: Feed


def discover(overrides: Overrides | None = None) -> Discovery:
    """Return the headsets that are sending EEG over LSL now. This takes a few seconds, and raises nothing."""
    try:
        opened = _open_all(find_streams(_SEARCH_SECONDS), "", monotonic, overrides or Overrides())
    except BciError as error:
        return Discovery([], message_of(error))
    return Discovery(list(_candidates(_close_all(opened))), None)


class LslSource(LiveSource):
    """This source reads one headset's LSL stream, and never changes to another headset unless it is told to.

    `wanted` is NAME, or NAME,id=ID among namesakes, or empty for the only headset. The ID is a source id, a host or
    the start of a stream's unique id.
    """

    def __init__(self, wanted: str, clock: Clock, overrides: Overrides) -> None:
        self._name, _, self._id = wanted.partition(",id=")
        self.clock, self._overrides = clock, overrides
        self._ours: Stream | None = None
        self._inlet: LslInlet | None = None
        self._must_choose = False
        self._others: dict[Stream, SourceInfo] = {}
        self._offered: dict[str, Stream] = {}

    def choose(self, candidate: Candidate) -> None:
        """Take this candidate for our headset from now on."""
        if stream := self._offered.get(candidate.spec):
            self._ours, self._inlet = stream, None

    def _connect(self) -> Feed:
        streams = self._search()
        ours, wanted = self._ours, self._wanted(streams)
        name = ours.name if ours else self._name
        others = [each for each in _named(streams, name) if each not in wanted] if name else []
        try:
            if name and not wanted:
                raise BciError(
                    Translatable(
                        "The LSL stream {name!r} was not found. {streams} {advice}",
                        name=name,
                        streams=_list_streams(streams),
                        advice=_advice([name]),
                    )
                )
            opened = _open_all(wanted, name, self.clock, self._overrides)
        except BciError:
            if sending := self._probe(others):
                raise self._ask_about_others(name, sending) from None
            raise
        # Of several headsets, the one that stays on the longest is no likelier to be the right one.
        if len(opened) > 1 or (self._must_choose and not ours):
            self._must_choose = True
            candidates = self._offer(_close_all(opened))
            found = (
                Translatable("{count} headsets are sending EEG.", count=len(opened))
                if len(opened) > 1
                else Translatable("Several headsets were sending EEG.")
            )
            raise SeveralHeadsets(
                Translatable("{found} Choose one of: {choices}", found=found, choices=_list_specs(candidates)),
                candidates,
            )
        self._ours, self._inlet, feed = opened[0]
        return feed

    def _search(self) -> list[Stream]:
        for _ in range(1 if self._ours else _FIRST_SEARCHES):
            streams = find_streams(_SEARCH_SECONDS)
            if any(self._name or _may_be_eeg(stream, self._overrides) for stream in self._wanted(streams)):
                break
        return streams

    def _wanted(self, streams: list[Stream]) -> list[Stream]:
        if ours := self._ours:
            return [each for each in streams if self._is_same_headset(each, ours)]
        if not self._name:
            return streams
        return [each for each in _named(streams, self._name) if self._id in ("", *_ids(each))]

    def _is_same_headset(self, stream: Stream, ours: Stream) -> bool:
        if stream.uid == ours.uid:
            return True
        if self._inlet is None:  # It has only just been chosen, perhaps from among its twins.
            return False
        if (stream.name, stream.type, stream.source_id) != (ours.name, ours.type, ours.source_id):
            return False
        if _ADDRESS.search(ours.name + " " + ours.source_id):
            return True
        # Many programs give all their streams one id, or none. A stream that ran beside ours is no restart of it.
        return stream.host == ours.host and stream.created_at > self._inlet.last_sample_at

    def _probe(self, streams: list[Stream]) -> dict[Stream, SourceInfo]:
        """Return those of the streams that send EEG. Each is listened to only until that is known."""
        streams = [each for each in streams if _may_be_eeg(each, self._overrides)]
        if unknown := [each for each in streams if each not in self._others]:
            with suppress(BciError):
                self._others |= _close_all(_open_all(unknown, "", self.clock, self._overrides))
        return {each: self._others[each] for each in streams if each in self._others}

    def _ask_about_others(self, name: str, sending: dict[Stream, SourceInfo]) -> UnconfirmedHeadset:
        candidates = self._offer(sending)
        return UnconfirmedHeadset(
            Translatable(
                "The LSL stream {name!r} was not found. Another of that name is sending, but it may be someone "
                "else's headset, so it is not used. If it is yours, choose it: {choices}",
                name=name,
                choices=_list_specs(candidates),
            ),
            candidates,
        )

    def _offer(self, sending: dict[Stream, SourceInfo]) -> tuple[Candidate, ...]:
        candidates = _candidates(sending)
        self._offered |= {candidate.spec: stream for candidate, stream in zip(candidates, sending, strict=True)}
        return candidates


def _open_all(streams: list[Stream], name: str, clock: Clock, overrides: Overrides) -> list[_OpenStream]:
    """Open the streams that send EEG, or raise if none does. When one is asked for by `name`, any type will do."""
    likely = [stream for stream in streams if _may_be_eeg(stream, overrides)]
    if name and not likely:
        likely = [stream for stream in streams if stream.numeric and stream.columns <= _MAX_COLUMNS]

    def attempt(stream: Stream) -> _OpenStream | BciError:
        try:
            inlet = LslInlet(stream, clock)
            if not name and not _says_it_is_eeg(stream) and not any(map(is_site, inlet.layout.labels)):
                inlet.close()
                return BciError(
                    Translatable(
                        "{stream} has neither the type nor the channel names of EEG. If it is, name it.",
                        stream=stream.name,
                    )
                )
            return _OpenStream(stream, inlet, Feed(inlet, clock, overrides))
        except BciError as error:
            return error

    with ThreadPoolExecutor(16) as pool:
        results = list(pool.map(attempt, likely))
    if opened := [result for result in results if isinstance(result, _OpenStream)]:
        return opened
    if results:
        raise BciError(joined(dict.fromkeys(message_of(each) for each in results if isinstance(each, BciError))))
    raise BciError(
        Translatable(
            "No headset was found. {streams} {advice}",
            streams=_list_streams(streams),
            advice=_advice([stream.name for stream in streams]),
        )
    )


def _close_all(opened: Sequence[_OpenStream]) -> dict[Stream, SourceInfo]:
    """Close the streams, and return what each was found to send."""
    for each in opened:
        each.feed.close()
    return {each.stream: each.feed.info for each in opened}


def _named(streams: list[Stream], name: str) -> list[Stream]:
    exact = [each for each in streams if each.name == name]
    return exact or [each for each in streams if each.name.casefold() == name.strip().casefold()]


def _may_be_eeg(stream: Stream, overrides: Overrides) -> bool:
    typed = _says_it_is_eeg(stream) or stream.type.strip().lower() in VAGUE_TYPES
    fast = bool(overrides.sfreq) or not 0 < stream.sfreq < MIN_SFREQ
    return stream.numeric and 0 < stream.columns <= _MAX_COLUMNS and fast and typed


def _says_it_is_eeg(stream: Stream) -> bool:
    return says_it_is_eeg(stream.type, stream.name, stream.columns, stream.sfreq)


def _ids(stream: Stream) -> tuple[str, str, str]:
    """Return what can tell a stream from its namesakes, beginning with what lasts the longest."""
    return stream.source_id, stream.host, stream.uid[:_UID_LENGTH]


def _has_serial_number(stream: Stream) -> bool:
    """Return whether the source id names the headset where the name does not, as the address in muselsl's does."""
    source_id = stream.source_id
    is_new = source_id.casefold() not in stream.name.casefold() and not _ADDRESS.search(stream.name)
    return is_new and bool(re.search(r"\d", source_id)) and not _RANDOM_ID.search(source_id)


def _candidates(sending: dict[Stream, SourceInfo]) -> tuple[Candidate, ...]:
    candidates = []
    for stream, info in sending.items():
        namesakes = [other for other in sending if other.name == stream.name and other != stream]
        taken = {each for other in namesakes for each in _ids(other)}
        spec = f"lsl:{stream.name}"
        if namesakes or _has_serial_number(stream):
            spec += f",id={next((each for each in _ids(stream) if each and each not in taken), stream.uid)}"
        twins = [other for other in namesakes if _ids(other)[:2] == _ids(stream)[:2]]
        order = 1 + sum(other.created_at < stream.created_at for other in twins) if twins else None
        candidates.append(Candidate(spec, info, order))
    return tuple(candidates)


def _list_specs(candidates: Sequence[Candidate]) -> str:
    specs = (
        Translatable("{spec} (stream {start_order} in order of starting)", spec=each.spec, start_order=each.start_order)
        if each.start_order
        else each.spec
        for each in candidates
    )
    return joined(specs, "; ")


def _list_streams(streams: Sequence[Stream]) -> str:
    if not streams:
        return Translatable("No LSL stream is in sight.")
    listed = joined(map(_describe_stream, streams[:12]), ", ")
    return (
        Translatable("LSL streams in sight: {listed} and more.", listed=listed)
        if streams[12:]
        else Translatable("LSL streams in sight: {listed}.", listed=listed)
    )


def _describe_stream(stream: Stream) -> str:
    name, kind = stream.name, stream.type or Translatable("no type")
    return Translatable(
        "{name} ({kind}, {columns} channels, {sfreq:g} Hz)",
        name=name,
        kind=kind,
        columns=stream.columns,
        sfreq=stream.sfreq,
    )


def _advice(names: Sequence[str]) -> str:
    makes = dict.fromkeys(device.advice for name in names if (device := identify(name=name)) != DEVICES["unknown"])
    return joined(makes) or (
        Translatable(
            "Switch the headset on and start the LSL stream in its program (EmotivPRO, muselsl, BlueMuse, the "
            "OpenBCI GUI or Unicorn LSL), or connect directly through BrainFlow. An Emotiv sends only over LSL, "
            "which needs a paid EmotivPRO licence. A firewall or a VPN can hide streams."
        )
    )
