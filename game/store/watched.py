"""Labelled EEG together with what the camera saw of the eyes meanwhile, for `bci.models.evaluate`."""

from dataclasses import dataclass

import numpy as np

from bci.recording import Array, Block
from game.store.blinks import BlinkFeatures, EyeRecord
from game.store.sessions.timeline import BlockRecord

_FEATURES = BlinkFeatures._fields[1:]
"""How long the face was seen says something of the camera, and nothing of the eyes."""


@dataclass(frozen=True, eq=False, kw_only=True)
class WatchedBlock(Block):
    eyes: EyeRecord
    start: float
    """Of its first sample, in seconds from the session's start."""


def watched(block: Block, record: BlockRecord, start: float) -> Block:
    """The block itself if there was no face to see, or if the eyes were meant to be closed."""
    eyes = EyeRecord.of(record)
    if record.settings.get("eyes") == "closed" or eyes.features([(start, start + block.recording.seconds)]) is None:
        return block
    return WatchedBlock(block.recording, block.label, block.run, block.person, eyes=eyes, start=start)


def blink_columns(block: Block, starts: Array, ends: Array) -> Array:
    """The blink features of each window, from that window alone. NaN where they are not known."""
    table = np.full((len(ends), len(_FEATURES)), np.nan)
    if isinstance(block, WatchedBlock):
        for row, span in enumerate(zip(starts + block.start, ends + block.start, strict=True)):
            if found := block.eyes.features([span]):
                table[row] = np.array([getattr(found, name) for name in _FEATURES], dtype=float)
    return table
