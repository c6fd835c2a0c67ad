"""This module joins labelled EEG with what the camera saw of the eyes meanwhile, for `bci.models.evaluate`."""

from dataclasses import dataclass

import numpy as np

from bci.recording import Array, Block
from game.analysis.blinks import BlinkFeatures, EyeRecord
from game.store.sessions.labelled import SessionBlock

_FEATURES = BlinkFeatures._fields[1:]
"""How long the face was seen says something of the camera, and nothing of the eyes."""


@dataclass(frozen=True, eq=False, kw_only=True)
class BlockWithBlinks(Block):
    """This is labelled EEG during which the camera saw the player's open eyes."""

    eyes: EyeRecord
    start: float
    """The first sample was taken this many seconds after the session's start."""


def attach_blinks(block: Block) -> Block:
    """Return the block with its blinks, or unchanged if no face was seen or the eyes were meant to be closed."""
    if not isinstance(block, SessionBlock) or block.record.settings.get("eyes") == "closed":
        return block
    eyes = EyeRecord.of(block.record)
    if eyes.features([(block.start, block.start + block.recording.seconds)]) is None:
        return block
    return BlockWithBlinks(block.recording, block.label, block.run, block.person, eyes=eyes, start=block.start)


def blink_columns(block: Block, starts: Array, ends: Array) -> Array:
    """Return the blink features of each window, from that window alone. They are NaN where they are not known."""
    table = np.full((len(ends), len(_FEATURES)), np.nan)
    if isinstance(block, BlockWithBlinks):
        for row, span in enumerate(zip(starts + block.start, ends + block.start, strict=True)):
            if found := block.eyes.features([span]):
                table[row] = np.array([getattr(found, name) for name in _FEATURES], dtype=float)
    return table
