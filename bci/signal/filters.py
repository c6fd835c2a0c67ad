"""The published IIR filters run either causally, keeping their state between chunks, or with zero phase."""

from dataclasses import dataclass

import numpy as np

from bci.recording import Array
from bci.signal.bank import Band
from bci.signal.windows import bridge, lost


@dataclass(frozen=True)
class Filters:
    """This describes a band-pass filter for each band. A band that reaches half the rate is left open above."""

    bands: tuple[Band, ...]
    order: int = 4
    family: str = "butter"
    notch: bool = False
    """This adds order-2 Butterworth notches at both 50 and 60 Hz, since a file does not say where it was made."""
    zero_phase: bool = False
    """This filters forwards and backwards, which needs the whole recording and so is for offline use."""

    def sections(self, sfreq: float) -> list[Array]:
        """Return each band's filter as second-order sections."""
        from scipy.signal import butter, iirfilter

        lines = [line for line in (50, 60) if self.notch and line + 2 < sfreq / 2]
        notches = [butter(2, (line - 2, line + 2), "bandstop", fs=sfreq, output="sos") for line in lines]
        designs = []
        for low, high in self.bands:
            edges, kind = ((low, high), "bandpass") if high < sfreq / 2 else (low, "highpass")
            band = iirfilter(self.order, edges, rp=0.5, btype=kind, ftype=self.family, fs=sfreq, output="sos")
            designs.append(np.vstack([*notches, band]))
        return designs

    def apply(self, data: Array, sfreq: float) -> Array:
        """Filter a whole signal (n_channels, n_samples) to (n_bands, n_channels, n_samples)."""
        from scipy.signal import sosfiltfilt

        if not self.zero_phase or data.shape[-1] < 2:
            return CausalFilter(self, sfreq, len(data)).push(data)
        mended, padding = bridge(data, lost(data)), min(data.shape[-1] - 1, round(3 * sfreq))
        return np.stack([sosfiltfilt(design, mended, padlen=padding) for design in self.sections(sfreq)])


class CausalFilter:
    """This filters chunks as they come, to the same numbers whatever their sizes.

    The first sample is taken as the offset, so that thousands of µV cause no ringing. Across a gap the last sample
    is held, which keeps NaN out of the state.
    """

    def __init__(self, filters: Filters, sfreq: float, n_channels: int) -> None:
        self._designs = filters.sections(sfreq)
        self._states = [np.zeros((len(design), n_channels, 2)) for design in self._designs]
        self._offset = np.full((n_channels, 1), np.nan)
        self._last = np.zeros((n_channels, 1))

    def push(self, chunk: Array) -> Array:
        """Filter a chunk (n_channels, n_samples) to (n_bands, n_channels, n_samples)."""
        from scipy.signal import sosfilt

        filtered = np.empty((len(self._designs), *chunk.shape))
        if chunk.size:
            steady = self._steady(chunk)
            for band, design in enumerate(self._designs):
                filtered[band], self._states[band] = sosfilt(design, steady, zi=self._states[band])
        return filtered

    def _steady(self, chunk: Array) -> Array:
        known = ~lost(chunk)
        first = np.take_along_axis(np.where(known, chunk, np.nan), known.argmax(axis=1)[:, None], axis=1)
        self._offset = np.where(np.isnan(self._offset), first, self._offset)
        latest = np.maximum.accumulate(known * np.arange(1, chunk.shape[1] + 1), axis=1)
        steady = np.take_along_axis(np.hstack([self._last, chunk - self._offset]), latest, axis=1)
        self._last = steady[:, -1:]
        return steady
