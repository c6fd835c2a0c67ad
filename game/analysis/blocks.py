"""This module holds what reports and exports read from the record of a block."""

import hashlib
import json
from collections.abc import Sequence
from statistics import fmean

from game.store.sessions.events import DecisionMade, EegWindow, OutcomeSeen, PaceAnswered
from game.store.sessions.game_settings import GameSettings
from game.store.sessions.header import Mode
from game.store.sessions.timeline import BlockRecord

TASKS = ("game", "search", "fixation", "rest", "video", "monitor")
"""In these kinds of block a person is doing what was asked, as opposed to reading or waiting."""
_ROUNDING = 1e-4


def withheld(block: BlockRecord) -> bool:
    """Return whether it is a game in an arm of a blind study, whose counts and success tell of its levels too."""
    return block.game is not None and block.game.level is None


def level_steps(block: BlockRecord) -> list[tuple[float, int]]:
    """Return the level from each moment on. The list is empty if it is withheld, or if the block is no game."""
    if block.game is None or block.game.level is None:
        return []
    steps = [(block.start, block.game.level)]
    for event in block.events:  # an outcome tells of a game that speeds up by itself
        if isinstance(event, DecisionMade | PaceAnswered | OutcomeSeen) and event.level and event.level != steps[-1][1]:
            steps.append((event.t, event.level))
    return steps


def mean_level(blocks: Sequence[BlockRecord]) -> float | None:
    """Return the mean level, weighted by the time played at each."""
    levels, weights = [], []
    for block in blocks:
        steps, spans = level_steps(block), block.spans
        for (since, level), (until, _) in zip(steps, [*steps[1:], (block.stop, 0)], strict=False):
            levels.append(level)
            weights.append(sum(max(0, min(until, stop) - max(since, start)) for start, stop in spans))
    return fmean(levels, weights) if any(weights) else None


def windows(block: BlockRecord) -> list[EegWindow]:
    """Return the windows of EEG that end in the block, and not in a pause or an absence."""
    spans = block.spans
    return [each for each in block.of(EegWindow) if any(start < each.end <= stop + _ROUNDING for start, stop in spans)]


def estimates(block: BlockRecord) -> list[float]:
    return [each.engagement for each in windows(block) if each.engagement is not None]


def mode(block: BlockRecord) -> Mode | None:
    """Return a game's mode, or None if it is withheld or if the block is no game."""
    if block.game is None or block.game.level is None:
        return None
    return block.game.control.mode if block.game.control else Mode.FIXED


def ladder_digest(settings: GameSettings) -> str:
    """Return a short name that tells apart two ladders of one name."""
    levels = settings.ladder.get("level")
    return hashlib.sha256(json.dumps(levels, sort_keys=True).encode()).hexdigest()[:6]


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def mean(values: Sequence[float]) -> float | None:
    return fmean(values) if values else None
