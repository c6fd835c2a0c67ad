"""Our own sounds and tune, made from sine waves.

Notes are MIDI numbers. They stay under about 1 kHz, because age takes the high pitches first.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

Wave = NDArray[np.float32]

RATE = 22050
BEAT_SECONDS = 0.75
"""At tempo 1."""

_Phrase = tuple[tuple[float, int], ...]  # (seconds from the start, note)
_RING_NOTES = (67, 69, 72, 74, 76)
SOUNDS: dict[str, _Phrase] = {
    "click": ((0, 67),),
    "pick": ((0, 64),),
    "drop": ((0, 55),),
    "success": ((0, 72), (0.09, 76), (0.18, 79)),
    "miss": ((0, 55),),
    "wrong": ((0, 60), (0.16, 57)),
    "timeout": ((0, 62), (0.2, 59), (0.4, 55)),
    "bump": ((0, 50), (0.07, 45)),
    "start": ((0, 67), (0.15, 72)),
    "finish": ((0, 60), (0.16, 64), (0.32, 67), (0.48, 72), (0.48, 76)),
    **{f"ring{step}": ((0, note), (0.07, note + 7)) for step, note in enumerate(_RING_NOTES)},
}
RING_STEPS = len(_RING_NOTES)

# A waltz of sixteen bars: each bar's bass note and chord, and its melody a beat, where 0 holds the note.
_C, _F, _G, _AM, _DM = (48, 55, 64), (41, 57, 60), (43, 59, 62), (45, 57, 64), (50, 57, 65)
_HARMONY = (_C, _C, _F, _C, _AM, _DM, _G, _G, _C, _AM, _F, _DM, _C, _G, _C, _C)
_MELODY = (
    67, 0, 72, 76, 0, 74, 72, 69, 72, 67, 0, 0, 69, 0, 72, 74, 77, 76, 74, 0, 71, 67, 0, 0,
    76, 0, 79, 76, 74, 72, 69, 0, 72, 77, 76, 74, 76, 0, 67, 74, 72, 71, 72, 0, 0, 0, 0, 0,
)  # fmt: skip


@cache
def _note(note: int) -> Wave:
    """A soft mallet on a wooden bar. It fades in and out, so that it never clicks."""
    time = np.arange(round(1.1 * RATE), dtype=np.float32) / RATE
    phase = 2 * np.pi * 440 * 2 ** ((note - 69) / 12) * time
    tone = np.sin(phase) + 0.3 * np.sin(2 * phase) * np.exp(-7 * time)
    fades = np.minimum(1, np.minimum(time / 0.008, time[::-1] / 0.2))
    return (tone * np.exp(-4 * time) * fades).astype(np.float32)


def prepare_tune() -> None:
    """Makes the tune's notes now, so that no frame waits for one."""
    for note in {*_MELODY, *(note for chord in _HARMONY for note in chord)} - {0}:
        _note(note)


def effect(name: str) -> Wave:
    wave = np.zeros(0, np.float32)
    for start, note in SOUNDS[name]:
        wave = _add(wave, 0.2 * _note(note), round(start * RATE))
    return wave


def beat(number: int, tempo: float, ringing: Wave) -> tuple[Wave, Wave]:
    """One beat of the tune over what is still `ringing`, and what then rings on into the next."""
    number %= len(_MELODY)
    bass, *chord = _HARMONY[number // 3]
    voices = [(note, 0.025) for note in chord] if number % 3 else [(bass, 0.08)]
    if _MELODY[number]:
        voices.append((_MELODY[number], 0.06))
    length = round(BEAT_SECONDS / tempo * RATE)
    wave = _add(np.zeros(length, np.float32), ringing, 0)
    for note, loudness in voices:
        wave = _add(wave, loudness * _note(note), 0)
    return wave[:length], wave[length:]


def _add(wave: Wave, other: Wave, start: int) -> Wave:
    total = np.zeros(max(len(wave), start + len(other)), np.float32)
    total[: len(wave)] = wave
    total[start : start + len(other)] += other
    return total
