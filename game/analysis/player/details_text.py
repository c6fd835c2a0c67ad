"""This module words reaction times, kinds of error, and left against right."""

from collections.abc import Mapping

from game.analysis.player.details import SEARCH, SideCount, TaskDetails
from game.rules.registry import game_title
from game.text import format_list, format_percent, tr

_MOST_ERRORS = 3


def task_title(name: str) -> str:
    """Return what people call a game or the symbol search."""
    return tr("progress.details.search") if name == SEARCH else game_title(name)


def reaction_text(seconds: float | None) -> str:
    """Return a reaction time, or a dash for a task that has none."""
    return "–" if seconds is None else tr("progress.details.seconds", seconds=seconds)


def errors_text(details: TaskDetails) -> str:
    """Return the commonest kinds of error with their counts."""
    counts = [(_error_name(name), count) for name, count in details.errors.items()]
    if len(counts) > _MOST_ERRORS + 1:
        counts[_MOST_ERRORS:] = [(tr("progress.error.other"), sum(count for _, count in counts[_MOST_ERRORS:]))]
    return " · ".join(f"{name}\N{NO-BREAK SPACE}{count}" for name, count in counts) or "–"


def side_text(side: SideCount) -> str:
    """Return the successes on one side, with their reaction time if there is one."""
    if not side.trials:
        return "–"
    share = format_percent(side.won / side.trials)
    words = tr("progress.details.side", won=side.won, trials=side.trials, share=share)
    return f"{words} · {reaction_text(side.reaction_time)}" if side.reaction_time else words


def weaker_side_sentences(details: Mapping[str, TaskDetails]) -> list[str]:
    """Return a sentence for each side on which clearly more was missed."""
    return [
        tr(f"progress.details.weaker_{side}", tasks=format_list(names))
        for side in ("left", "right")
        if (names := [task_title(name) for name, each in details.items() if each.weaker_side == side])
    ]


def _error_name(name: str) -> str:
    try:
        return tr(f"progress.error.{name}")
    except KeyError:  # a plug-in names its own errors
        return name.replace("_", " ")[:24]
