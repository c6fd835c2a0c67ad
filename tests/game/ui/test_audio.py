import numpy as np
import pygame
import pytest

from game.ui import audio_synth as synth
from game.ui.audio import Audio


@pytest.fixture(autouse=True)
def closed_mixer():
    pygame.mixer.quit()
    yield
    pygame.mixer.quit()


@pytest.mark.parametrize("name", synth.SOUNDS)
def test_sounds_are_gentle_and_begin_and_end_without_a_click(name):
    wave = synth.effect(name)
    power = np.abs(np.fft.rfft(wave)) ** 2
    assert 0.1 < np.abs(wave).max() < 0.7
    assert abs(wave[0]) < 1e-3 and abs(wave[-1]) < 1e-3
    assert power[np.fft.rfftfreq(len(wave), 1 / synth.RATE) < 2100].sum() > 0.99 * power.sum()


def test_the_tune_follows_its_tempo_without_a_click_between_beats():
    ringing, beats = np.zeros(0, np.float32), []
    for number in range(60):
        wave, ringing = synth.beat(number, 1 + number % 2, ringing)
        beats.append(wave)
    assert len(beats[0]) == pytest.approx(2 * len(beats[1]), abs=1)
    assert np.abs(np.diff(np.concatenate(beats))).max() < 0.05


def test_sounds_and_music_reach_the_device_only_when_wanted():
    audio = Audio(sounds=False, music=False)
    audio.play("success")
    audio.keep_playing()
    assert pygame.mixer.get_init() is None
    audio.sounds = audio.music = True
    audio.play("success")
    assert pygame.mixer.get_busy() and not pygame.mixer.Channel(0).get_busy()
    audio.keep_playing(1.5)
    assert pygame.mixer.Channel(0).get_busy()


def test_without_a_sound_device_it_is_silent(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "none-such")
    audio = Audio()
    audio.prepare()
    audio.play("success")
    audio.keep_playing()
    audio.stop_music()
    assert pygame.mixer.get_init() is None
