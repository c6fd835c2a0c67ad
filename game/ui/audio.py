"""Plays sounds and music. Without a sound device it is silent, and nothing else changes."""

import numpy as np
import pygame

from game.ui import audio_synth as synth


class Audio:
    """`sounds`, `music` and `volume` (0 to 1) may be changed at any time. The device is opened on first need."""

    def __init__(self, sounds: bool = True, music: bool = True, volume: float = 1.0) -> None:
        self.sounds, self.music, self.volume = sounds, music, volume
        self._deaf = False
        self._effects: dict[str, pygame.mixer.Sound] = {}
        self._beat = 0
        self._ringing = np.zeros(0, np.float32)

    def prepare(self) -> None:
        """Opens the device and makes every sound, so that none holds up a frame in play."""
        if (self.sounds or self.music) and self._open():
            synth.prepare_tune()
            for name in synth.SOUNDS:
                self._effect(name)

    def play(self, name: str) -> None:
        """One of `audio_synth.SOUNDS`."""
        if name not in synth.SOUNDS:
            raise KeyError(f"There is no sound {name!r}.")
        if self.sounds and self._open():
            sound = self._effect(name)
            sound.set_volume(self.volume)
            sound.play()

    def keep_playing(self, tempo: float = 1.0) -> None:
        """Call each frame while music is wanted. A new tempo is heard within two beats, and so is a pause."""
        if not (self.music and self._open()):
            return
        channel = pygame.mixer.Channel(0)
        if channel.get_queue() is None:
            wave, self._ringing = synth.beat(self._beat, tempo, self._ringing)
            self._beat += 1
            channel.queue(_sound(wave * self.volume))

    def stop_music(self) -> None:
        if pygame.mixer.get_init():
            # The last notes are left to ring out, since a cut would click.
            channel = pygame.mixer.Channel(0)
            if channel.get_busy() and len(self._ringing):
                channel.queue(_sound(self._ringing * self.volume))
        self._ringing = self._ringing[:0]

    def _effect(self, name: str) -> pygame.mixer.Sound:
        if name not in self._effects:
            self._effects[name] = _sound(synth.effect(name))
        return self._effects[name]

    def _open(self) -> bool:
        if not self._deaf and pygame.mixer.get_init() != (synth.RATE, -16, 1):
            self._effects.clear()
            try:
                pygame.mixer.quit()
                pygame.mixer.init(synth.RATE, -16, 1, buffer=512, allowedchanges=0)
                pygame.mixer.set_num_channels(12)
                pygame.mixer.set_reserved(1)
            except pygame.error:
                self._deaf = True
        return not self._deaf


def _sound(wave: synth.Wave) -> pygame.mixer.Sound:
    return pygame.mixer.Sound(buffer=(np.clip(wave, -1, 1) * 32767).astype(np.int16).tobytes())
