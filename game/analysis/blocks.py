"""What reports and exports read from the record of a block."""

import hashlib
import json
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from game.store.sessions.summary import Event
from game.store.sessions.timeline import BlockRecord

TASKS = ("game", "search", "fixation", "rest", "video", "monitor")
"""The kinds of block in which a person is doing what was asked, as opposed to reading or waiting."""
_ROUNDING = 1e-4


def withheld(block: BlockRecord) -> bool:
    """Whether it is a game in an arm of a blind study. Its counts and success then tell of its levels too."""
    return block.kind == "game" and block.settings.get("level") is None


def level_steps(block: BlockRecord) -> list[tuple[float, int]]:
    """The level from each moment on. Empty if it is withheld, or if the block is no game."""
    if block.kind != "game" or withheld(block):
        return []
    steps = [(block.start, int(block.settings["level"]))]
    for event in block.events:  # an outcome tells of a game that speeds up by itself
        if event["type"] in ("decision", "outcome") and event["level"] not in (None, steps[-1][1]):
            steps.append((event["t"], event["level"]))
    return steps


def mean_level(blocks: Sequence[BlockRecord]) -> float | None:
    """Weighted by the time played at each level."""
    levels, weights = [], []
    for block in blocks:
        steps, spans = level_steps(block), block.spans
        for (since, level), (until, _) in zip(steps, [*steps[1:], (block.stop, 0)], strict=False):
            levels.append(level)
            weights.append(sum(max(0, min(until, stop) - max(since, start)) for start, stop in spans))
    return fmean(levels, weights) if any(weights) else None


def windows(block: BlockRecord) -> list[Event]:
    """The seconds of EEG that end in the block, and not in a pause or an absence."""
    spans = block.spans
    return [
        each for each in block.of("window") if any(start < each["end"] <= stop + _ROUNDING for start, stop in spans)
    ]


def estimates(block: BlockRecord) -> list[float]:
    return [each["engagement"] for each in windows(block) if each["engagement"] is not None]


def mode(block: BlockRecord) -> str | None:
    """None if it is withheld, or if the block is no game."""
    if block.kind != "game" or withheld(block):
        return None
    return str((block.settings.get("steering") or {}).get("mode", "fixed"))


def ladder_digest(block: BlockRecord) -> str:
    """Tells apart two ladders of one name."""
    levels: Any = block.settings["ladder"]["level"]
    return hashlib.sha256(json.dumps(levels, sort_keys=True).encode()).hexdigest()[:6]


def is_replayed(header: Event) -> bool:
    """EEG that is played back from a file is no more the player's than a simulation is."""
    return header.get("eeg") == "replay"


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def mean(values: Sequence[float]) -> float | None:
    return fmean(values) if values else None
