"""A simulated headset: 1/f background, rhythms that follow an engagement callback, blinks and mains hum."""

from collections.abc import Callable

import numpy as np

from bci.recording import Array
from bci.sources.base import Chunk, Clock, SourceInfo
from bci.sources.pacing import Pacer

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
_STRETCH, _FADE = 16 * SFREQ, SFREQ // 2
_WANDER = 0.36
"""How far the mind strays from the state asked for. It keeps single seconds about 85 % separable, and no more."""
_BLINKS_A_SECOND = 0.12


def _spread(centre: tuple[float, float], width: float) -> Array:
    """How strongly each sensor sees a source."""
    distances = np.linalg.norm(np.array(list(_SITES.values())) - centre, axis=1)
    return np.exp(-((distances / width) ** 2))


class _Brain:
    """The same for every seed, which only draws the noise. It is made in stretches, since that is cheap."""

    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng([abs(seed), 0xEE6])
        self._conduction = np.array([_spread(site, 0.6) for site in _SITES.values()])
        self._patterns = np.array([size * _spread(site, 0.7) for site, _, _, size, _ in _RHYTHMS]).T
        self._gains = np.array([[gain] for *_, gain in _RHYTHMS])
        self._spectra = self._amplitude_spectra()
        self._tail: Array | float = 0.0
        self._place = _STRETCH
        self._background = self._rhythms = self._wander = np.empty(0)

    def packet(self, engagement: float) -> Array:
        if self._place == _STRETCH:
            self._renew()
        part = slice(self._place, self._place + _PACKET)
        self._place += _PACKET
        gains = np.exp(self._gains * (engagement - 0.5 + self._wander[part]))
        return self._background[:, part] + self._patterns @ (gains * self._rhythms[:, part])

    @staticmethod
    def _amplitude_spectra() -> Array:
        """One row for the wandering, one a rhythm and one a background source, each of unit variance."""
        hertz = np.fft.rfftfreq(_STRETCH + _FADE, 1 / SFREQ)
        wander = np.exp(-((hertz / 0.35) ** 2))
        peaks = [np.exp(-(((hertz - peak) / width) ** 2) / 4) for _, peak, width, _, _ in _RHYTHMS]
        spectra = np.array([wander, *peaks, *[(1 + hertz) ** -0.75] * len(_SITES)])
        return spectra / np.sqrt(np.mean(spectra**2, axis=1, keepdims=True))

    def _noise(self) -> Array:
        """The next stretch of every source, faded into the last at equal power."""
        white = self._random.standard_normal((len(self._spectra), _STRETCH + _FADE))
        noise = np.fft.irfft(np.fft.rfft(white) * self._spectra)
        angle = np.linspace(0, np.pi / 2, _FADE)
        noise[:, :_FADE] = noise[:, :_FADE] * np.sin(angle) + self._tail * np.cos(angle)
        self._tail = noise[:, _STRETCH:]
        return noise[:, :_STRETCH]

    def _renew(self) -> None:
        wander, self._rhythms, background = np.split(self._noise(), [1, 1 + len(_RHYTHMS)])
        self._wander, self._place = _WANDER * wander[0], 0
        time = np.arange(_STRETCH) / SFREQ
        blinks = self._random.uniform(0.5, time[-1] - 0.5, self._random.poisson(_BLINKS_A_SECOND * time[-1]))
        eyes = 70 * np.exp(-(((time - blinks[:, None]) / 0.09) ** 2)).sum(axis=0)
        self._background = (
            5 * self._conduction @ background
            + np.outer(_spread((0, 1.1), 0.7), eyes)
            + np.sin(2 * np.pi * 50 * time)
            + self._random.normal(0, 1.5, background.shape)
        )


class SimulatedSource:
    """Fourteen channels at 128 Hz. `engagement` is asked eight times a second, and answers from 0 to 1."""

    live = False

    def __init__(self, clock: Clock, seed: int = 0, engagement: Callable[[], float] | None = None) -> None:
        self._clock, self._brain, self._engagement = clock, _Brain(seed), engagement
        self._pacer = Pacer(clock, SFREQ, _PACKET)

    def open(self) -> SourceInfo:
        self._pacer.start()
        notes = ("The signal is simulated: no brain made it.",)
        return SourceInfo("simulated", "Simulated headset", "simulated", tuple(_SITES), SFREQ, True, 50.0, notes)

    def read(self) -> Chunk | None:
        due = self._pacer.due()
        if not due:
            return None
        engagement = self._wanted()
        return self._pacer.chunk(due, np.hstack([self._brain.packet(engagement) for _ in due[::_PACKET]]))

    def close(self) -> None:
        pass

    def _wanted(self) -> float:
        if self._engagement is None:  # nobody says, so drift in and out once a minute
            return 0.5 - 0.5 * float(np.cos(2 * np.pi * (self._clock() - self._pacer.origin) / 60))
        return min(1.0, max(0.0, self._engagement()))
