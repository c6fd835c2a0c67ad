"""This module computes the blink features of Amprimo et al. 2023 (Table 5) from a session's camera events."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from game.store.sessions.events import Blinked, EyesMeasured
from game.store.sessions.timeline import BlockRecord

Span = tuple[float, float]
_MIN_FACE_SECONDS = 0.5
"""If the face was seen for less time than this, no features are given."""


class BlinkFeatures(NamedTuple):
    """These features describe the blinks of some span of time. `DESCRIPTIONS` defines each."""

    face_seconds: float
    count: int  # type: ignore[assignment]
    per_second: float
    per_minute: float
    duration_mean: float | None
    duration_sd: float | None
    ratio_mean: float
    ratio_sd: float


DESCRIPTIONS = {
    "face_seconds": "Time for which the camera saw the face, without pauses (s)",
    "count": "Number of blinks",
    "per_second": "Blinks divided by the block's duration (1/s)",
    "per_minute": "Blink rate while the face was seen (1/min)",
    "duration_mean": "Mean duration of a blink (s)",
    "duration_sd": "Standard deviation of the duration of a blink (s)",
    "ratio_mean": "Mean eye aspect ratio: the eye's height over its width",
    "ratio_sd": "Standard deviation of the eye aspect ratio",
}


@dataclass(frozen=True)
class EyeRecord:
    """An eye record holds the plausible `blink` and `eyes` events of some blocks."""

    blinks: Sequence[Blinked]
    eyes: Sequence[EyesMeasured]

    @classmethod
    def of(cls, *records: BlockRecord) -> Self:
        return cls(
            [event for record in records for event in record.of(Blinked) if 0 < event.seconds < 60],
            [event for record in records for event in record.of(EyesMeasured) if _possible(event)],
        )

    def features(self, spans: Sequence[Span]) -> BlinkFeatures | None:
        """Return the spans' features. A blink belongs where it ends; an `eyes` event counts by its share in them."""
        seen = [(share * event.seen, event) for event in self.eyes if (share := _share(event, spans))]
        face_seconds = sum(seconds for seconds, _ in seen)
        if face_seconds < _MIN_FACE_SECONDS:
            return None
        mean = sum(seconds * event.mean for seconds, event in seen) / face_seconds
        spread = sum(seconds * (event.sd**2 + (event.mean - mean) ** 2) for seconds, event in seen)
        durations = [
            blink.seconds
            for blink in self.blinks
            if any(start < blink.onset + blink.seconds <= stop for start, stop in spans)
        ]
        return BlinkFeatures(
            face_seconds=face_seconds,
            count=len(durations),
            per_second=len(durations) / sum(stop - start for start, stop in spans),
            per_minute=60 * len(durations) / face_seconds,
            duration_mean=statistics.fmean(durations) if durations else None,
            duration_sd=statistics.stdev(durations) if len(durations) > 1 else None,
            ratio_mean=mean,
            ratio_sd=math.sqrt(spread / face_seconds),
        )


def blink_features(*records: BlockRecord) -> BlinkFeatures | None:
    """Return the features of these blocks of one session together, without pauses, or None if no face was seen."""
    return EyeRecord.of(*records).features([span for record in records for span in record.spans])


def _possible(eyes: EyesMeasured) -> bool:
    sizes = (eyes.end - eyes.start, eyes.seen, eyes.mean, eyes.sd)
    return sizes[0] > 0 and all(0 <= size < 60 for size in sizes)


def _share(eyes: EyesMeasured, spans: Sequence[Span]) -> float:
    inside = sum(max(0.0, min(stop, eyes.end) - max(start, eyes.start)) for start, stop in spans)
    return float(inside / (eyes.end - eyes.start))
