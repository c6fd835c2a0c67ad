"""The level calibration gives equal time to each level, and then computes the performance index."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from bci.control import clearly_too_fast, performance_index
from game.rules.ladder import Ladder
from game.session.blocks.base import Block
from game.session.blocks.game import GameBlock, GameSetup
from game.session.session import Plan, Script, Session
from game.store.players.player import Player
from game.store.players.settings import (
    Calibration,
    CalibrationLevel,
    CalibrationProgress,
    Comfort,
    UnfinishedCalibration,
)
from game.store.sessions.header import Purpose
from game.store.sessions.stand_ins import REAL, StandIns

Row = tuple[int, int, int, int]
LEVEL_SECONDS, BREATHER_SECONDS = 25.0, 4.0
TOO_HARD = 0.7
"""With less success than this at level 1, the gentler ladder is offered."""


@dataclass(frozen=True)
class CalibrationOptions:
    """These options set up a level calibration."""

    seconds: float = LEVEL_SECONDS
    """Each level is played for this long."""
    may_shorten: bool = False
    """End early once it is clearly too fast."""
    resume: bool = False
    """Go on from the levels of an unfinished run."""
    comfort: Comfort | None = None
    """This replaces the player's own where a study has frozen the assists."""


def unfinished_rows(player: Player, ladder: Ladder, seconds: float = LEVEL_SECONDS, used: StandIns = REAL) -> list[Row]:
    """Return the levels that an interrupted run completed, if it gave each the same time, as the index needs."""
    unfinished = player.unfinished_calibration(ladder.game, ladder.name, used)
    return list(unfinished.value.rows) if unfinished and unfinished.value.seconds == seconds else []


def calibrate(session: Session, ladder: Ladder, options: CalibrationOptions) -> Script:
    """Play each level and return the `Calibration`, which is stored if it rests on any trials."""
    player, last, used = session.player, ladder.calibration_levels, session.stand_ins
    rows = unfinished_rows(player, ladder, options.seconds, used) if options.resume else []
    first = len(rows) + 1
    for level in range(first, last + 1):
        if options.may_shorten and rows and clearly_too_fast(rows):
            break
        if level > first:
            yield Block("breather", BREATHER_SECONDS, done=level - 1, total=last)
        setup = GameSetup.with_comfort(ladder, level, options.comfort or player.comfort)
        yield (block := GameBlock(setup, options.seconds, session.rig.next_seed()).tagged(f"level {level}"))
        rows.append(block.row)
        unfinished = UnfinishedCalibration(session.folder.name, CalibrationProgress(options.seconds, rows))
        session.try_save(partial(player.set_unfinished_calibration, ladder.game, ladder.name, unfinished, used))
    calibration = calibration_from_rows(rows, ladder, session.folder.name)

    def store() -> None:
        """On a full disk these wait in their order, so the run stays resumable until its result is safe."""
        if has_trials(rows):
            player.set_calibration(ladder.game, ladder.name, calibration, used)
        player.set_unfinished_calibration(ladder.game, ladder.name, None, used)

    session.try_save(store)
    return calibration


def has_trials(rows: Iterable[Sequence[float]]) -> bool:
    """Return whether any trial was played. Without one, the index is zero and calls level 1 optimal for anyone."""
    return any(collected or missed for _, collected, missed, _ in rows)


def calibration_plan(ladder: Ladder, options: CalibrationOptions) -> Plan:
    seconds = ladder.calibration_levels * (options.seconds + BREATHER_SECONDS) - BREATHER_SECONDS
    return Plan(Purpose.CALIBRATION, lambda session: calibrate(session, ladder, options), seconds)


def calibration_from_rows(rows: Sequence[Row], ladder: Ladder, session: str | None = None) -> Calibration:
    """Return the calibration. The index depends on the range played, so a shortened run takes the 80 % level."""
    top, shortened = len(ladder.speeds), len(rows) < ladder.calibration_levels
    index = performance_index(rows, top)
    optimal = min(max(round(index.level_80 or 1), 1), len(rows)) if shortened else index.optimal
    _, collected, missed, _ = rows[0]
    return Calibration(
        easy=index.easy,
        optimal=optimal,
        hard=min(top, optimal + 4),
        levels=[CalibrationLevel(**row) for row in index.to_json()["levels"]],
        level_80=index.level_80,
        shortened=shortened,
        too_hard=collected < TOO_HARD * (collected + missed) and optimal <= 1,
        session=session,
    )
