"""This module sends sound to the device. Without a device the game is silent, and nothing else changes."""

from functools import cache

import numpy as np
import pygame

from game.ui.audio import effects
from game.ui.audio.instruments import RATE, Wave
from game.ui.audio.tunes import load_tune

_MUSIC, _ENGINE, _WIND = _RESERVED_CHANNELS = range(3)
_LOOPS = {_ENGINE: effects.engine, _WIND: effects.wind}
_FADE_MILLISECONDS = 400
_UNDER_SPEECH = 0.25
"""The music, the engine and the wind keep this share of their volume under a voice, which is 12 dB less."""
_SINK, _RISE = 0.15, 0.02
"""They move to and from it by these steps per frame, since a jump would click."""


class Audio:
    """This plays effects, the engine and wind, and one tune. Any attribute may be changed at any time.

    `volume` is that of the effects, engine and wind, and `music_volume` that of the tune. Both run from 0 to 1.
    """

    def __init__(
        self, sounds: bool = True, music: bool = True, volume: float = 1.0, music_volume: float | None = None
    ) -> None:
        self.sounds, self.music, self.volume = sounds, music, volume
        self.music_volume = volume if music_volume is None else music_volume
        self.tune = "downs"
        """This names a file in assets/music/."""
        self._background = 1.0
        self._no_device = False
        self._next_beats: dict[str, int] = {}
        self._ringing = np.zeros(0, np.float32)

    def prepare(self) -> None:
        """Open the device and make every sound, so that none holds up a frame in play."""
        if self.music and self._open():
            load_tune(self.tune).prepare()
        if self.sounds and self._open():
            for name in (*effects.EFFECTS, *_LOOPS):
                _samples_of(name)

    def play(self, name: str) -> None:
        """Play one of `effects.EFFECTS`."""
        if name not in effects.EFFECTS:
            raise KeyError(f"There is no sound {name!r}.")
        if self.sounds and self._open():
            sound = pygame.mixer.Sound(buffer=_samples_of(name))
            sound.set_volume(self.volume)
            sound.play()

    def make_way(self, speaking: bool) -> None:
        """Call this each frame, to lower the music, the engine and the wind while a voice is speaking."""
        self._background = min(1.0, max(_UNDER_SPEECH, self._background + (-_SINK if speaking else _RISE)))

    def keep_playing(self, tempo: float = 1.0) -> None:
        """Call this each frame while music is wanted. A new tempo is heard within two beats, and so is a pause."""
        if not (self.music and self._open()):
            return
        channel = pygame.mixer.Channel(_MUSIC)
        if channel.get_queue() is None:
            number = self._next_beats.get(self.tune, 0)
            self._next_beats[self.tune] = number + 1
            wave, self._ringing = load_tune(self.tune).beat(number, tempo, self._ringing)
            channel.queue(pygame.mixer.Sound(buffer=_samples(wave * self.music_volume)))
        channel.set_volume(self._background)

    def keep_flying(self, engine: float = 1.0, wind: float = 1.0) -> None:
        """Call this each frame while the engine and the wind are wanted, with the loudness of each from 0 to 1."""
        if not (self.sounds and self._open()):
            return
        for number, loudness in ((_ENGINE, engine), (_WIND, wind)):
            channel = pygame.mixer.Channel(number)
            if not channel.get_busy():
                channel.play(pygame.mixer.Sound(buffer=_samples_of(number)), loops=-1)
            channel.set_volume(loudness * self.volume * self._background)

    def stop_music(self) -> None:
        """Let the last notes ring out, and fade the engine and the wind, since a cut would click."""
        if not self._no_device and pygame.mixer.get_init():
            channel = pygame.mixer.Channel(_MUSIC)
            if channel.get_busy() and channel.get_queue() is None and len(self._ringing):
                channel.queue(pygame.mixer.Sound(buffer=_samples(self._ringing * self.music_volume)))
            for number in _LOOPS:
                pygame.mixer.Channel(number).fadeout(_FADE_MILLISECONDS)
        self._ringing = self._ringing[:0]

    def _open(self) -> bool:
        if not self._no_device and pygame.mixer.get_init() != (RATE, -16, 1):
            try:
                pygame.mixer.quit()
                pygame.mixer.init(RATE, -16, 1, buffer=512, allowedchanges=0)
                pygame.mixer.set_num_channels(14)
                pygame.mixer.set_reserved(len(_RESERVED_CHANNELS))
            except pygame.error:
                self._no_device = True
        return not self._no_device


@cache
def _samples_of(sound: str | int) -> bytes:
    """Return an effect by its name, or a loop by its channel."""
    return _samples(effects.EFFECTS[sound]() if isinstance(sound, str) else _LOOPS[sound]())


def _samples(wave: Wave) -> bytes:
    return (np.clip(wave, -1, 1) * 32767).astype(np.int16).tobytes()
