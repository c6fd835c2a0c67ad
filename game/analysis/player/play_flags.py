"""This module finds the flags that the latest sessions raise, whatever the date."""

import math
from collections.abc import Sequence
from contextlib import suppress

from bci.plugins import PluginError
from game.analysis.ability.assessment import Assessment
from game.analysis.ability.change import Direction
from game.analysis.player.advice import STUCK_DECISIONS, TOO_EASY
from game.analysis.player.flags import Flag
from game.errors import GameError
from game.rules.ladder import load_ladder
from game.session.plans.calibration import TOO_HARD
from game.store.players.settings import Prescription
from game.store.sessions.header import Mode
from game.store.sessions.summary import Summary

_LATEST = 5
_DEEPER_FALL = math.log(1.2)
_EASY_AT_LIMIT = 0.85
"""With more success than this at the highest level allowed, a controller would go higher."""
_FEWEST_TRIALS = 5
_FEWEST_TOO_FAST = 3
_POOR_SIGNAL = 0.6


def play_flags(flights: Sequence[Summary], assessment: Assessment, prescription: Prescription) -> list[Flag]:
    """Return the flags for a fall, a level that is stuck, "too fast" and a poor signal."""
    latest = flights[-_LATEST:]
    found = _fall(assessment), _stuck(latest, prescription), _too_fast(latest), _poor_signal(latest)
    return [flag for flag in found if flag]


def usable_share(flights: Sequence[Summary]) -> float | None:
    """Return the share of these sessions' EEG that was usable, or None without any. A silent headset counts as 0."""
    measured = [(each.eeg.usable, each.eeg.windows or each.seconds) for each in flights if each.eeg and has_eeg(each)]
    return sum(usable for usable, _ in measured) / sum(whole for _, whole in measured) if measured else None


def has_eeg(flight: Summary) -> bool:
    """Return whether a headset was used. A simulated or replayed one counts only for a simulated player."""
    return flight.eeg is not None and (flight.bot or not flight.stand_ins)


def _fall(assessment: Assessment) -> Flag | None:
    current = [each for each in assessment.games.values() if each.current]
    fallen = [each for each in current if each.change == Direction.FELL]
    severity = -assessment.log_speed / _DEEPER_FALL
    if len(fallen) == 1:
        game, lately = fallen[0], fallen[0].recent.direction == Direction.FELL
        change = game.recent if lately else game.since_start
        levels = {"before": change.before or 0.0, "after": change.after or 0.0}
        return Flag("fall", "fall" if lately else "slide", levels, games=(game.game,), severity=severity)
    if fallen:
        return Flag("fall", "falls", games=tuple(each.game for each in fallen), severity=severity)
    if len(current) > 1 and assessment.together.direction == Direction.FELL:
        return Flag(
            "fall", "general_fall", {"percent": round(100 - 100 * assessment.together.ratio)}, severity=severity
        )
    return None


def _stuck(flights: Sequence[Summary], prescription: Prescription) -> Flag | None:
    """A game is stuck if it was so when last played, and in one of the two sessions before, if there are any."""
    states: dict[str, list[tuple[str, int] | None]] = {}
    for part in (part for flight in flights for part in flight.by_game()):
        states.setdefault(part.game or "", []).append(_limit_reached(part, prescription))
    last_games = {part.game for flight in flights[-2:] for part in flight.by_game()}
    stuck = {
        game: state
        for game, found in states.items()
        if game in last_games and (state := found[-1]) and found[-3:].count(state) >= min(2, len(flights))
    }
    if not stuck:
        return None
    wording, level = min(stuck.values(), key=lambda state: "easy" in state[0])
    games = tuple(game for game, state in stuck.items() if state[0] == wording)
    return Flag("stuck", wording, {"level": level}, games=games, subject=f"{wording} {level}")


def _limit_reached(part: Summary, prescription: Prescription) -> tuple[str, int] | None:
    """Return the wording and the level, if play ended at a level that it may not leave although it should."""
    last = part.levels[-STUCK_DECISIONS:]
    if len(last) < 3 or part.success is None or part.collected + part.missed < _FEWEST_TRIALS:
        return None
    level = max(last, key=last.count)
    if last.count(level) < 0.75 * len(last):
        return None
    if part.mode == Mode.FIXED:
        if prescription.mode != Mode.FIXED and part.started[:10] < (prescription.since or ""):
            return None
        wording = "fixed_hard" if part.success < TOO_HARD else "fixed_easy" if part.success > TOO_EASY else None
        return (wording, level) if wording else None
    with suppress(GameError, PluginError):  # a level file or a plug-in may have gone
        ladder = load_ladder(part.game or "", part.ladder or "standard")
        lowest, highest = prescription.limits_on(ladder)
        if part.success < TOO_HARD and level == lowest:
            return "limit_hard" if level > 1 else "ladder_hard", level
        if part.success > _EASY_AT_LIMIT and level == highest:
            return "limit_easy" if level < len(ladder.speeds) else "ladder_easy", level
    return None


def _too_fast(flights: Sequence[Summary]) -> Flag | None:
    answers = [answer for flight in flights for answer in flight.answers]
    fast = answers.count("fast")
    if fast < _FEWEST_TOO_FAST or 2 * fast < len(answers):
        return None
    return Flag("too_fast", "too_fast", {"fast": fast, "answers": len(answers)}, severity=3 * fast / len(answers))


def _poor_signal(flights: Sequence[Summary]) -> Flag | None:
    latest = [each for each in flights if has_eeg(each)][-3:]
    poor = sum((usable_share([each]) or 0) < _POOR_SIGNAL for each in latest)
    share = usable_share(latest)
    if share is None or share >= _POOR_SIGNAL or poor < min(2, len(flights)):
        return None
    return Flag(
        "poor_signal", "poor_signal", {"percent": round(100 * share), "count": len(latest)}, severity=-4 * share
    )
