"""These are the short sounds, and the loops of engine and wind.

Their notes stay under about 1 kHz, because age takes the high pitches first.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from game.ui.audio.instruments import RATE, Wave, mixed, note

_RING_PITCHES = (67, 69, 72, 74, 76)
RING_STEPS = len(_RING_PITCHES)
"""Rings in a row climb a scale of this many sounds, from `ring0`."""


def _phrase(instrument: str, *notes: tuple[float, int], seconds: float = 0.3, gain: float = 0.2) -> Callable[[], Wave]:
    """Return a function that makes notes, each given as its start in seconds and its pitch."""
    return lambda: gain * mixed(*((round(start * RATE), note(instrument, pitch, seconds)) for start, pitch in notes))


def _noise(seconds: float, centre_hz: float) -> Wave:
    """Return noise of unit power within about an octave of a frequency. Its end joins its start."""
    length = round(seconds * RATE)
    octaves = np.log2(np.maximum(np.fft.rfftfreq(length, 1 / RATE), 1) / centre_hz)
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, len(octaves))
    wave = np.fft.irfft(np.exp(-((octaves / 0.9) ** 2) + 1j * phases), length)
    return (wave / wave.std()).astype(np.float32)


def _rush(seconds: float, first_hz: float, last_hz: float) -> Wave:
    """Return a swell of air that moves from one pitch to another."""
    first, last = _noise(seconds, first_hz), _noise(seconds, last_hz)
    share = np.linspace(0, 1, len(first), dtype=np.float32)
    return 0.07 * (first * (1 - share) + last * share) * np.sin(np.pi * share) ** 2


def _touchdown() -> Wave:
    return mixed((0, _phrase("bass", (0, 45), (0.22, 48), seconds=0.06)()), (0, 0.7 * _rush(1.1, 300, 130)))


_mallet = partial(_phrase, "marimba")
EFFECTS: dict[str, Callable[[], Wave]] = {
    "click": _mallet((0, 67)),
    "pick": _mallet((0, 64)),
    "drop": _mallet((0, 55)),
    "success": _mallet((0, 72), (0.09, 76), (0.18, 79)),
    "miss": _mallet((0, 55)),
    "wrong": _mallet((0, 60), (0.16, 57)),
    "timeout": _mallet((0, 62), (0.2, 59), (0.4, 55)),
    "bump": _mallet((0, 50), (0.07, 45)),
    "start": _mallet((0, 67), (0.15, 72)),
    "finish": _mallet((0, 60), (0.16, 64), (0.32, 67), (0.48, 72), (0.48, 76)),
    **{f"ring{step}": _mallet((0, pitch), (0.07, pitch + 7)) for step, pitch in enumerate(_RING_PITCHES)},
    "signal": _phrase("bell", (0, 72), (0.22, 67), (0.44, 72)),
    "fanfare": _phrase("horn", (0, 55), (0.18, 60), (0.36, 64), (0.6, 67), (0.6, 60), seconds=0.22, gain=0.14),
    "postcard": _phrase("harp", *((0.09 * n, pitch) for n, pitch in enumerate((55, 60, 64, 67, 72, 76))), gain=0.13),
    "stunt": partial(_rush, 1.2, 260, 700),
    "takeoff": partial(_rush, 2.2, 140, 480),
    "touchdown": _touchdown,
}


def engine() -> Wave:
    """Return two seconds of a small engine's purr. Every part has whole cycles, so the loop has no seam."""
    turns = 2 * np.pi * np.arange(2 * RATE) / RATE
    hum = sum(np.sin(turns * 65.5 * n + n**2) / n**0.8 for n in range(1, 7))
    strokes = 0.7 + 0.3 * np.sin(turns * 16.5)
    return (0.014 * strokes * (hum + 0.35 * _noise(2, 200))).astype(np.float32)


def wind() -> Wave:
    """Return six seconds of wind in slow gusts, as a loop with no seam."""
    air = _noise(6, 420)
    turns = np.linspace(0, 2 * np.pi, len(air), endpoint=False)
    return (0.012 * air * (0.7 + 0.2 * np.sin(turns) + 0.1 * np.sin(3 * turns))).astype(np.float32)
