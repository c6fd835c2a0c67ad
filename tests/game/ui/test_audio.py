import numpy as np
import pygame
import pytest

from game.resources import resource
from game.ui.audio import Audio, effects
from game.ui.audio.instruments import INSTRUMENTS, RATE, note
from game.ui.audio.tunes import Part, Score, Section, Tune, chord_pitches, load_tune, pitch_of

TUNES = sorted(path.stem for path in resource("assets", "music").glob("*.toml"))


@pytest.fixture(autouse=True)
def closed_mixer():
    pygame.mixer.quit()
    yield
    pygame.mixer.quit()


def share_of_power(wave, low, high):
    power, hertz = np.abs(np.fft.rfft(wave)) ** 2, np.fft.rfftfreq(len(wave), 1 / RATE)
    return power[(low <= hertz) & (hertz < high)].sum() / power.sum()


def played(tune, tempos):
    ringing, beats = np.zeros(0, np.float32), []
    for number, tempo in enumerate(tempos):
        wave, ringing = tune.beat(number, tempo, ringing)
        beats.append(wave)
    return beats


@pytest.mark.parametrize("name", effects.EFFECTS)
def test_effects_are_gentle_and_begin_and_end_without_a_click(name):
    wave = effects.EFFECTS[name]()
    assert 0.1 < np.abs(wave).max() < 0.7
    assert abs(wave[0]) < 1e-3 and abs(wave[-1]) < 1e-3
    assert share_of_power(wave, 0, 2100) > 0.95


@pytest.mark.parametrize("loop", [effects.engine, effects.wind])
def test_the_engine_and_wind_loop_without_a_seam(loop):
    wave = loop()
    assert abs(wave[0] - wave[-1]) <= np.abs(np.diff(wave)).max()
    assert 0.005 < wave.std() < 0.03


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_every_instrument_is_in_tune_and_richer_than_a_sine_wave(instrument):
    wave = note(instrument, pitch_of("A4"), 0.4)
    assert np.fft.rfftfreq(len(wave), 1 / RATE)[np.abs(np.fft.rfft(wave)).argmax()] == pytest.approx(440, abs=3)
    assert share_of_power(wave, 800, 4200) > 0.03


def test_notes_and_chords_have_their_midi_numbers():
    assert [pitch_of(name) for name in ("C4", "A4", "F#4", "Bb3")] == [60, 69, 66, 58]
    assert chord_pitches("Am", 48) == [57, 60, 64]
    assert chord_pitches("G7", 40) == [43, 47, 50, 53]


def test_a_bar_of_the_wrong_length_is_refused():
    score = Score("Trial", 60, 3, [("A", "piano")], [Part("bass", "1:3", "E2", 0.1)], {"A": Section("C", "C4 D4")})
    with pytest.raises(ValueError, match="2 beats, not 3"):
        Tune(score)


@pytest.mark.parametrize("name", TUNES)
def test_each_tune_lasts_over_a_minute_at_a_soft_level(name):
    tune = load_tune(name)
    wave = np.concatenate(played(tune, [1] * len(tune.beats)))
    assert len(wave) / RATE == pytest.approx(tune.seconds, abs=0.1) and tune.seconds > 60
    assert np.abs(wave).max() < 0.45 and 0.03 < wave.std() < 0.07


@pytest.mark.parametrize("name", TUNES)
def test_each_bar_of_a_melody_starts_on_a_note_of_its_chord(name):
    for section in load_tune(name).score.sections.values():
        for chord, bar in zip(section.chords.split(), section.melody.split("|"), strict=True):
            first = bar.split()[0].partition(":")[0]
            assert first == "-" or pitch_of(first) % 12 in {pitch % 12 for pitch in chord_pitches(chord, 0)}, bar


def test_a_tune_follows_its_tempo_without_a_click_between_beats():
    beats = played(load_tune("downs"), [1, 2] * 30)
    assert len(beats[0]) == pytest.approx(2 * len(beats[1]), abs=1)
    wave, joins = np.concatenate(beats), np.cumsum([len(beat) for beat in beats[:-1]])
    assert np.abs(wave[joins] - wave[joins - 1]).max() < 0.05


def test_sounds_and_music_reach_the_device_only_when_wanted():
    audio = Audio(sounds=False, music=False)
    audio.play("success")
    audio.keep_playing()
    audio.keep_flying()
    assert pygame.mixer.get_init() is None
    audio.sounds = audio.music = True
    audio.play("success")
    assert pygame.mixer.get_busy() and not pygame.mixer.Channel(0).get_busy()
    audio.keep_playing(1.5)
    assert pygame.mixer.Channel(0).get_busy()


@pytest.mark.parametrize(("volume", "music_volume"), [(0, 1), (1, 0)])
def test_music_and_effects_have_separate_volumes(volume, music_volume):
    audio = Audio(volume=volume, music_volume=music_volume)
    audio.keep_playing()
    audio.keep_flying()
    assert any(pygame.mixer.Channel(0).get_sound().get_raw()) == bool(music_volume)
    assert pygame.mixer.Channel(1).get_volume() == volume


def test_without_a_sound_device_it_is_silent(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "none-such")
    audio = Audio()
    audio.prepare()
    audio.play("success")
    audio.keep_playing()
    audio.keep_flying()
    audio.stop_music()
    assert pygame.mixer.get_init() is None
