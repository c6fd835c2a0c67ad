"""A recording can stand in for a headset."""

import numpy as np

from bci.errors import BciError
from bci.recording import Recording
from bci.sources.base import Chunk, Clock, SourceInfo
from bci.sources.pacing import Pacer
from bci.translatable import Translatable


class ReplaySource:
    """This source plays a recording in a loop, as if it were arriving now."""

    live = False

    def __init__(self, recording: Recording, name: str, clock: Clock, mains: float | None = None) -> None:
        if recording.seconds < 1:
            raise BciError(
                Translatable(
                    "{name} holds {seconds:.2f} s of EEG. Replay a recording of a second or more.",
                    name=name,
                    seconds=recording.seconds,
                )
            )
        self.clock, self._data = clock, recording.data
        self._pacer = Pacer(clock, recording.sfreq, _packet_size(recording.sfreq))
        device = recording.device or "unknown"
        notes: tuple[str, ...] = (
            Translatable("A recording of {seconds:.0f} s, played in a loop.", seconds=recording.seconds),
        )
        if recording.simulated:
            notes += (Translatable("The signal is simulated: no brain made it."),)
        channels = tuple(recording.channels)
        self._info = SourceInfo(
            "replay", name, device, channels, recording.sfreq, recording.simulated, mains, notes, replayed=True
        )

    def open(self) -> SourceInfo:
        """Start from the recording's beginning."""
        self._pacer.start()
        return self._info

    def read(self) -> Chunk | None:
        """Return the samples that have fallen due since the last call."""
        due = self._pacer.due()
        if not due:
            return None
        return self._pacer.chunk(due, self._data[:, np.arange(due.start, due.stop) % self._data.shape[1]])

    def close(self) -> None:
        """Do nothing, since the recording is in memory."""


def _packet_size(sfreq: float) -> int:
    """Return the samples in about an eighth of a second, dividing a second evenly so that no window has to wait."""
    second = round(sfreq)
    return max(1, second // next((count for count in range(8, 26) if second % count == 0), 8))
