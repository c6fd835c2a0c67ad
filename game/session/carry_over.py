"""This module carries a controller's state and the settled level from one session of play to the next.

A session takes up only what was learned with the same stand-ins or fewer, and stores what it learns under its own. So
nothing from a bot, or from simulated or replayed EEG, reaches a real player, while a bot still learns from day to day.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from msgspec.structs import replace

from bci.control import resolve_controller, settled_level, state_sources, warm_up_level
from game.rules.ladder import Ladder
from game.session.difficulty import DifficultyControl
from game.session.session import Session
from game.store.io.records import DamagedFile
from game.store.players.player import Player
from game.store.players.settings import Calibration, ControllerState, SettledLevel
from game.store.sessions.game_settings import ControlSetup, TwinSetup
from game.store.sessions.stand_ins import StandIns

_FLOW_EEG_KEYS = ("taste", "model", "sense")


def resume_control(
    session: Session, ladder: Ladder, setup: ControlSetup, level: int | None = None, *, warm: bool = False
) -> DifficultyControl:
    """Return difficulty control that goes on from earlier sessions on this ladder, or starts at `level` if given.

    A player who is `warm` already starts where they settled, and not under it.
    """
    if arm := session.plan.arm:
        return arm.resume(session, ladder, setup, warm=warm)
    player, used = session.player, session.stand_ins
    lowest, highest = setup.limits or (1, len(ladder.speeds))
    adapts = setup.mode.follows_player and setup.controller != "fixed"
    start = setup.path[0] if setup.path else level or _start_level(player, ladder, used, adapts=adapts, warm=warm)
    setup = replace(setup, start_level=min(max(start, lowest), highest))
    return DifficultyControl(_with_learned_state(setup, player, ladder, used) if adapts else setup, ladder.speeds)


def _start_level(player: Player, ladder: Ladder, used: StandIns, *, adapts: bool, warm: bool) -> int:
    """Return the level just under where play last settled, or else the calibrated one.

    A calibration, or a therapist's override, that is newer than the last session comes first.
    """
    calibration = player.calibration(ladder.game, ladder.name, used)
    settled = _settled(player, ladder, calibration, used) if adapts else None
    if settled is not None:
        return settled if warm else warm_up_level(settled)
    if calibration is None:
        return 1
    return calibration.adaptive_start if adapts else calibration.start


def _with_learned_state(setup: ControlSetup, player: Player, ladder: Ladder, used: StandIns) -> ControlSetup:
    """Return the setup with what its controller, or a forerunner of it, has learned of the player."""
    for name in state_sources(resolve_controller(setup.controller)):
        if stored := player.controller_state(name, ladder.game, ladder.name, used):
            twin_state = stored.without_eeg if stored.stand_ins is not None else _released_without_eeg(stored.value)
            return replace(setup, state=stored.value, twin=None if twin_state is None else TwinSetup(twin_state))
    return setup


def store_learned(session: Session, ladder: Ladder, difficulty: DifficultyControl) -> None:
    """Store the controller's state and the settled level, for the next session on this ladder."""
    if arm := session.plan.arm:
        arm.store(session, ladder, difficulty)
        return
    player, name, used = session.player, session.folder.name, session.stand_ins
    state, without_eeg = difficulty.states()
    if state:
        learned = ControllerState(name, state, without_eeg, used)
        controller = difficulty.setup.controller
        session.try_save(partial(player.set_controller_state, controller, ladder.game, ladder.name, learned))
    # A leg of Today's flight is so short that its median lags far behind a climb, so its last level counts.
    reached = difficulty.level if session.header.today and difficulty.responds and difficulty.last else None
    if level := reached or difficulty.settled:
        settled = SettledLevel(name, level, _override(player, ladder, used))
        session.try_save(partial(player.set_settled_level, ladder.game, ladder.name, settled, used))


def _override(player: Player, ladder: Ladder, used: StandIns) -> int | None:
    with suppress(DamagedFile):
        if calibration := player.calibration(ladder.game, ladder.name, used):
            return calibration.override
    return None


def _settled(player: Player, ladder: Ladder, calibration: Calibration | None, used: StandIns) -> int | None:
    settled = player.settled_level(ladder.game, ladder.name, used) or _settled_in_release(player, ladder, used)
    if settled and calibration:
        calibrated_since = (calibration.session or "") > settled.session
        if calibrated_since or calibration.override not in (None, settled.override):
            return None
    return settled.level if settled else None


def _settled_in_release(player: Player, ladder: Ladder, used: StandIns) -> SettledLevel | None:
    """Return where the last session of the first release settled, which stored a state and no level."""
    stored = player.controller_state("flow", ladder.game, ladder.name, used)
    if stored is None or stored.stand_ins is not None:
        return None
    levels = next((each.levels for each in player.sessions() if each.session == stored.session), [])
    return SettledLevel(stored.session, level) if (level := settled_level(levels)) else None


def _released_without_eeg(state: Any) -> Any:
    """Return a state of the first release, which ran no twin, without what the EEG taught it."""
    learned = state.get("learned") if isinstance(state, Mapping) else None
    if not isinstance(learned, Mapping) or state.get("controller") != "flow":
        return None
    return {**state, "learned": {key: value for key, value in learned.items() if key not in _FLOW_EEG_KEYS}}
