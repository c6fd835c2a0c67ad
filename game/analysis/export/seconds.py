"""This module makes a row for each second of a block."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from game.analysis import blocks
from game.analysis.export.sheets import Row
from game.store.players.settings import MAX_MINUTES
from game.store.sessions.events import EegWindow
from game.store.sessions.timeline import BlockRecord


def second_rows(record: BlockRecord) -> Iterator[Row]:
    """Yield the seconds in which a block ran. What happens on a whole second belongs to the one that it ends."""

    def second(time: float) -> int:
        return min(max(0, math.ceil(time - record.start - 1e-3) - 1), 60 * MAX_MINUTES)

    outcomes: dict[int, list[str]] = defaultdict(list)
    windows: dict[int, list[EegWindow]] = defaultdict(list)
    for outcome in record.outcomes:
        outcomes[second(outcome.t)].append(outcome.kind)
    for window in blocks.windows(record):
        windows[second(window.end)].append(window)
    running = {each for start, stop in record.spans for each in range(second(start + 0.01), second(stop) + 1)}
    steps = blocks.level_steps(record)
    changes = [since for since, _ in steps]
    for index in sorted(running | outcomes.keys()):
        time, seen, kinds = record.start + index, windows[index], outcomes[index]
        yield {
            "second": index,
            "time": time,
            "level": steps[bisect_right(changes, time + 0.5) - 1][1] if steps else None,
            "successes": kinds.count("success"),
            "failures": kinds.count("failure"),
            "penalties": kinds.count("penalty"),
            "windows": len(seen),
            "usable": sum(window.usable for window in seen),
            "engagement": blocks.mean([each.engagement for each in seen if each.engagement is not None]),
        }
