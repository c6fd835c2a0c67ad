"""This module reads the tunes in assets/music/, and plays them one beat at a time so that the tempo can change.

A melody is written in bars, such as "G4:2 C5 | E5:1.5 -:0.5 D5". A note lasts one beat unless a length follows it,
and a dash is a rest. Each bar has one chord, such as C, Am or G7. An accompanying part is one bar of the chord's
members, which is repeated on every chord: 1, 3 and 5 are its root, third and fifth, 8 is the octave, and X is all.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import msgspec
import numpy as np

from game.resources import resource
from game.ui.audio.instruments import RATE, Wave, held_note, mixed, note

_SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
_ACCIDENTALS = {"": 0, "#": 1, "b": -1}
_MELODY_GAIN = 0.062
_ECHOES = ((0.043, 0.2), (0.107, 0.13), (0.191, 0.08))
"""Each gives a delay in seconds and a gain. Together they sound like a small hall."""


class Section(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A section is a strain of a tune, with one chord for each bar of its melody."""

    chords: str
    melody: str


class Part(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A part accompanies the melody. Each chord's root is played at `lowest` or within an octave above it."""

    instrument: str
    pattern: str
    lowest: str
    gain: float


class Score(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A score is what a tune's file holds. `form` lists the sections in order, each with its lead instrument."""

    title: str
    beats_per_minute: int
    beats_per_bar: int
    form: list[tuple[str, str]]
    parts: list[Part]
    sections: dict[str, Section]


class Note(NamedTuple):
    """A note of a tune has its `start` and `length` in beats."""

    start: float
    length: float
    instrument: str
    pitch: int
    gain: float


class Tune:
    """A tune holds a score's notes, sorted by the beat in which they start."""

    def __init__(self, score: Score) -> None:
        self.score = score
        bars = [bar for section, lead in score.form for bar in _bars(score, score.sections[section], lead)]
        self.beats: list[list[Note]] = [
            [each._replace(start=each.start - beat) for each in bar if int(each.start) == beat]
            for bar in bars
            for beat in range(score.beats_per_bar)
        ]

    @property
    def seconds(self) -> float:
        """Return how long the tune lasts at tempo 1, before it starts again."""
        return len(self.beats) * 60 / self.score.beats_per_minute

    def prepare(self) -> None:
        """Make the tune's notes now, so that no frame waits for one."""
        for instrument, pitch in {(each.instrument, each.pitch) for beat in self.beats for each in beat}:
            held_note(instrument, pitch)

    def beat(self, number: int, tempo: float, ringing: Wave) -> tuple[Wave, Wave]:
        """Return one beat over what is still `ringing`, and what then rings on into the next."""
        seconds = 60 / self.score.beats_per_minute / tempo
        length = round(seconds * RATE)
        notes = [
            (round(each.start * length), each.gain * note(each.instrument, each.pitch, 0.92 * each.length * seconds))
            for each in self.beats[number % len(self.beats)]
        ]
        dry = mixed((0, np.zeros(length, np.float32)), *notes)
        wave = mixed((0, ringing), (0, dry), *((round(delay * RATE), gain * dry) for delay, gain in _ECHOES))
        return wave[:length], wave[length:]


@cache
def load_tune(name: str) -> Tune:
    """Return the tune in assets/music/NAME.toml."""
    return Tune(msgspec.toml.decode(resource("assets", "music", f"{name}.toml").read_bytes(), type=Score))


def pitch_of(name: str) -> int:
    """Return the MIDI number of a note such as C4 (60), F#4 or Bb3."""
    match = re.fullmatch(r"([A-G])([#b]?)(\d)", name)
    if not match:
        raise ValueError(f"{name!r} is no note. Write it as C4, F#4 or Bb3.")
    return 12 * (int(match[3]) + 1) + _SEMITONES[match[1]] + _ACCIDENTALS[match[2]]


def chord_pitches(name: str, lowest: int) -> list[int]:
    """Return a chord's root, third, fifth and any seventh, with the root at `lowest` or within an octave above."""
    match = re.fullmatch(r"([A-G][#b]?)(m?)(7?)", name)
    if not match:
        raise ValueError(f"{name!r} is no chord. Write it as C, Am or G7.")
    root = lowest + (pitch_of(f"{match[1]}0") - lowest) % 12
    return [root, root + (3 if match[2] else 4), root + 7, *([root + 10] if match[3] else [])]


def _bars(score: Score, section: Section, lead: str) -> Iterator[list[Note]]:
    for chord, melody in zip(section.chords.split(), section.melody.split("|"), strict=True):
        yield [
            *(Note(start, length, lead, pitch_of(name), _MELODY_GAIN) for name, start, length in _timed(melody, score)),
            *(
                Note(start, length, part.instrument, pitch, part.gain)
                for part in score.parts
                for member, start, length in _timed(part.pattern, score)
                for pitch in _members(member, chord, pitch_of(part.lowest))
            ),
        ]


def _members(member: str, chord: str, lowest: int) -> list[int]:
    pitches = chord_pitches(chord, lowest)
    if member == "X":  # folded into one octave, so that the voices move little from chord to chord
        return [lowest + (pitch - lowest) % 12 for pitch in pitches]
    return [{"1": pitches[0], "3": pitches[1], "5": pitches[2], "8": pitches[0] + 12}[member]]


def _timed(bar: str, score: Score) -> Iterator[tuple[str, float, float]]:
    """Yield each note of a bar with its start and length in beats, and check that they fill the bar."""
    start = 0.0
    for word in bar.split():
        name, _, written = word.partition(":")
        length = float(written or 1)
        if name != "-":
            yield name, start, length
        start += length
    if abs(start - score.beats_per_bar) > 1e-6:
        raise ValueError(f"The bar {bar.strip()!r} of {score.title} has {start:g} beats, not {score.beats_per_bar}.")
