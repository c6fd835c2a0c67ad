"""The simulated headset sends a 1/f background, rhythms that follow engagement, blinks and mains hum."""

from collections.abc import Callable

import numpy as np

from bci.recording import Array
from bci.sources.base import Chunk, Clock, SourceInfo
from bci.sources.pacing import Pacer
from bci.translatable import Translatable

SFREQ = 128
_SITES = {  # x to the right, y to the nose
    "AF3": (-0.3, 0.75), "F7": (-0.75, 0.55), "F3": (-0.35, 0.5), "FC5": (-0.65, 0.27), "T7": (-0.9, 0.0),
    "P7": (-0.75, -0.55), "O1": (-0.28, -0.87), "O2": (0.28, -0.87), "P8": (0.75, -0.55), "T8": (0.9, 0.0),
    "FC6": (0.65, 0.27), "F4": (0.35, 0.5), "F8": (0.75, 0.55), "AF4": (0.3, 0.75),
}  # fmt: skip
_RHYTHMS = (  # where, peak Hz, width Hz, µV RMS half-way, log gain from disengaged to engaged
    ((-0.4, -0.8), 9.8, 1.1, 9.0, -0.9),
    ((0.4, -0.8), 10.2, 1.1, 9.0, -0.9),
    ((0.0, 0.55), 6.0, 1.1, 6.0, 0.45),
    ((-0.6, 0.35), 19.0, 4.0, 4.0, 0.65),
    ((0.6, 0.35), 20.0, 4.0, 4.0, 0.65),
)
_PACKET = 16
_SEGMENT, _FADE = 16 * SFREQ, SFREQ // 2
_ENGAGEMENT_NOISE = 0.36
"""Engagement strays this far from what was asked for, which keeps single seconds only about 85 % separable."""
_BLINKS_PER_SECOND = 0.12


def _sensor_weights(centre: tuple[float, float], width: float) -> Array:
    """Return how strongly each sensor sees a source."""
    distances = np.linalg.norm(np.array(list(_SITES.values())) - centre, axis=1)
    return np.exp(-((distances / width) ** 2))


class _SignalGenerator:
    """This makes the signal, in long segments since that is cheap. The seed draws only the noise, not the anatomy."""

    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng([abs(seed), 0xEE6])
        self._conduction = np.array([_sensor_weights(site, 0.6) for site in _SITES.values()])
        self._patterns = np.array([size * _sensor_weights(site, 0.7) for site, _, _, size, _ in _RHYTHMS]).T
        self._gains = np.array([[gain] for *_, gain in _RHYTHMS])
        self._spectra = self._amplitude_spectra()
        self._tail: Array | float = 0.0
        self._position = _SEGMENT
        self._background = self._rhythms = self._engagement_noise = np.empty(0)

    def packet(self, engagement: float) -> Array:
        """Return the next eighth of a second, in µV."""
        if self._position == _SEGMENT:
            self._make_segment()
        part = slice(self._position, self._position + _PACKET)
        self._position += _PACKET
        gains = np.exp(self._gains * (engagement - 0.5 + self._engagement_noise[part]))
        return self._background[:, part] + self._patterns @ (gains * self._rhythms[:, part])

    @staticmethod
    def _amplitude_spectra() -> Array:
        """Return a spectrum of unit variance for the engagement's noise, each rhythm and each background source."""
        hertz = np.fft.rfftfreq(_SEGMENT + _FADE, 1 / SFREQ)
        engagement_noise = np.exp(-((hertz / 0.35) ** 2))
        peaks = [np.exp(-(((hertz - peak) / width) ** 2) / 4) for _, peak, width, _, _ in _RHYTHMS]
        spectra = np.array([engagement_noise, *peaks, *[(1 + hertz) ** -0.75] * len(_SITES)])
        return spectra / np.sqrt(np.mean(spectra**2, axis=1, keepdims=True))

    def _noise(self) -> Array:
        """Return the next segment of every source, faded into the last at equal power."""
        white = self._random.standard_normal((len(self._spectra), _SEGMENT + _FADE))
        noise = np.fft.irfft(np.fft.rfft(white) * self._spectra)
        angle = np.linspace(0, np.pi / 2, _FADE)
        noise[:, :_FADE] = noise[:, :_FADE] * np.sin(angle) + self._tail * np.cos(angle)
        self._tail = noise[:, _SEGMENT:]
        return noise[:, :_SEGMENT]

    def _make_segment(self) -> None:
        engagement_noise, self._rhythms, background = np.split(self._noise(), [1, 1 + len(_RHYTHMS)])
        self._engagement_noise, self._position = _ENGAGEMENT_NOISE * engagement_noise[0], 0
        time = np.arange(_SEGMENT) / SFREQ
        blinks = self._random.uniform(0.5, time[-1] - 0.5, self._random.poisson(_BLINKS_PER_SECOND * time[-1]))
        eyes = 70 * np.exp(-(((time - blinks[:, None]) / 0.09) ** 2)).sum(axis=0)
        self._background = (
            5 * self._conduction @ background
            + np.outer(_sensor_weights((0, 1.1), 0.7), eyes)
            + np.sin(2 * np.pi * 50 * time)
            + self._random.normal(0, 1.5, background.shape)
        )


class SimulatedSource:
    """This source simulates 14 channels at 128 Hz. `engagement` is asked eight times per second for 0 to 1."""

    live = False

    def __init__(self, clock: Clock, seed: int = 0, engagement: Callable[[], float] | None = None) -> None:
        self.clock, self._generator, self._engagement = clock, _SignalGenerator(seed), engagement
        self._pacer = Pacer(clock, SFREQ, _PACKET)

    def open(self) -> SourceInfo:
        """Start the signal."""
        self._pacer.start()
        notes = (Translatable("The signal is simulated: no brain made it."),)
        return SourceInfo("simulated", "Simulated headset", "simulated", tuple(_SITES), SFREQ, True, 50.0, notes)

    def read(self) -> Chunk | None:
        """Return the samples that have fallen due since the last call."""
        due = self._pacer.due()
        if not due:
            return None
        engagement = self._current_engagement()
        return self._pacer.chunk(due, np.hstack([self._generator.packet(engagement) for _ in due[::_PACKET]]))

    def close(self) -> None:
        """Do nothing, since there is no headset to release."""

    def _current_engagement(self) -> float:
        if self._engagement is None:  # nobody says, so drift in and out once a minute
            return 0.5 - 0.5 * float(np.cos(2 * np.pi * (self.clock() - self._pacer.origin) / 60))
        return min(1.0, max(0.0, self._engagement()))
