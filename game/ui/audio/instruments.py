"""Each instrument is a set of harmonics with an envelope. Pitches are MIDI note numbers."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

Wave = NDArray[np.float32]

RATE = 22050
"""This is the number of samples per second."""

_LONGEST_SECONDS = 3.2
_HIGHEST_HZ = 4200
"""Harmonics above this are left out, since they sound harsh through a hearing aid."""
_TABLE_SIZE = 4096


@dataclass(frozen=True)
class Instrument:
    """A note starts with the `harmonics` given, and loses the upper ones at the rate `mellowing` (per second)."""

    harmonics: tuple[float, ...]
    attack_seconds: float
    decay: float
    """The note's amplitude falls as exp(-decay × seconds)."""
    release_seconds: float
    mellowing: float = 0.0
    vibrato: float = 0.0
    """This is the depth, as a share of the frequency."""
    detuning: float = 0.0
    """A second string or reed sounds this share higher, which makes a slow beat."""


INSTRUMENTS = {
    "piano": Instrument((1, 0.6, 0.32, 0.24, 0.13, 0.09, 0.04), 0.006, 1.7, 0.3, mellowing=1.8, detuning=0.0012),
    "guitar": Instrument((1, 0.75, 0.5, 0.2, 0.12, 0.16, 0.1, 0.05), 0.005, 2.6, 0.35, mellowing=4),
    "harp": Instrument((1, 0.45, 0.25, 0.1, 0.06), 0.006, 1.9, 0.8, mellowing=2.5),
    "marimba": Instrument((1, 0.25, 0, 0.22), 0.006, 4.2, 0.7, mellowing=9),
    "bell": Instrument((1, 0.5, 0.12, 0.25, 0, 0.08), 0.005, 2.4, 0.9, mellowing=2.5, detuning=0.002),
    "bass": Instrument((1, 0.8, 0.45, 0.25, 0.12), 0.012, 2.2, 0.16, mellowing=2),
    "flute": Instrument((1, 0.42, 0.16, 0.06), 0.06, 0.3, 0.14, vibrato=0.004),
    "clarinet": Instrument((1, 0.06, 0.55, 0.08, 0.26, 0.04, 0.09), 0.04, 0.3, 0.1, vibrato=0.0015),
    "accordion": Instrument((1, 0.6, 0.48, 0.26, 0.2, 0.12, 0.07), 0.04, 0.35, 0.09, detuning=0.004),
    "horn": Instrument((1, 0.75, 0.42, 0.2, 0.09, 0.04), 0.07, 0.35, 0.18, vibrato=0.0015),
    "fiddle": Instrument((1, 0.62, 0.42, 0.34, 0.2, 0.13, 0.08, 0.05), 0.08, 0.3, 0.16, vibrato=0.006),
    "strings": Instrument((1, 0.5, 0.3, 0.18, 0.1), 0.3, 0.25, 0.45, vibrato=0.002, detuning=0.003),
}


def frequency(pitch: int) -> float:
    """Return a pitch's frequency in Hz, in equal temperament with A4 (69) at 440."""
    return 440 * 2 ** ((pitch - 69) / 12)


def note(instrument: str, pitch: int, seconds: float) -> Wave:
    """Return a note that is held for `seconds` and then fades out, so that it never clicks."""
    fade = _fade_out(INSTRUMENTS[instrument].release_seconds)
    wave = held_note(instrument, pitch)[: round(seconds * RATE) + len(fade)].copy()
    wave[-len(fade) :] *= fade
    return wave


@lru_cache(maxsize=96)
def held_note(instrument: str, pitch: int) -> Wave:
    """Return the longest note that an instrument plays. Every instrument starts with about the same power."""
    voice, hertz = INSTRUMENTS[instrument], frequency(pitch)
    time = np.arange(round(_LONGEST_SECONDS * RATE), dtype=np.float32) / RATE
    cycles = hertz * time
    if voice.vibrato:
        cycles += voice.vibrato * hertz / (5 * 2 * np.pi) * np.sin(5 * 2 * np.pi * time) * np.minimum(1, 2 * time)
    bright, mellow = _cycles(voice.harmonics[: max(1, int(_HIGHEST_HZ / hertz))])

    def sound(share_higher: float) -> Wave:
        places = (cycles * (_TABLE_SIZE * (1 + share_higher))).astype(np.int32) & (_TABLE_SIZE - 1)
        if not voice.mellowing:
            return bright[places]
        return mellow[places] + (bright - mellow)[places] * np.exp(-voice.mellowing * time)

    tone = 0.72 * sound(0) + 0.36 * sound(voice.detuning) if voice.detuning else sound(0)
    return tone * np.minimum(1, time / voice.attack_seconds) * np.exp(-voice.decay * time)


def mixed(*parts: tuple[int, Wave]) -> Wave:
    """Return the sum of waves, each of which starts at the sample given with it."""
    total = np.zeros(max(start + len(wave) for start, wave in parts), np.float32)
    for start, wave in parts:
        total[start : start + len(wave)] += wave
    return total


@cache
def _cycles(harmonics: tuple[float, ...]) -> tuple[Wave, Wave]:
    """Return one cycle of the tone as it starts, and one as it ends."""
    numbers = np.arange(1, len(harmonics) + 1)
    # Staggered phases keep the harmonics from adding up to a sharp peak.
    partials = np.sin(np.outer(np.arange(_TABLE_SIZE) * 2 * np.pi / _TABLE_SIZE, numbers) + numbers**2)
    amplitudes = np.array(harmonics) / np.linalg.norm(harmonics)
    return (partials @ amplitudes).astype(np.float32), (partials @ (amplitudes / numbers**1.5)).astype(np.float32)


@cache
def _fade_out(seconds: float) -> Wave:
    return np.linspace(1, 0, round(seconds * RATE), dtype=np.float32) ** 2
