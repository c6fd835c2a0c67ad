"""These are the plans of ordinary play: a session of several legs, and the coached practice."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from bci.control import resolve_controller
from bci.translatable import Translatable
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.rules.ladder import Ladder, load_ladder
from game.session.blocks.base import Connecting
from game.session.blocks.game import GameBlock, GameSetup
from game.session.blocks.rest import Rest
from game.session.carry_over import resume_control, store_learned
from game.session.difficulty import DifficultyControl, read_mode
from game.session.plans.training import recentre
from game.session.session import Plan, Script, Session
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.sessions.events import DecisionMade
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Mode, Purpose
from game.store.sessions.stored import StoredSession

LEG_MINUTES = 2.5
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class PlayOptions:
    """These options set up a session of play. What is left as None comes from the prescription and the calibration."""

    game: str | None = None
    ladder: str | None = None
    mode: str | None = None
    minutes: float | None = None
    level: int | None = None
    controller: str = "default"
    yoke: StoredSession | None = None
    rest: bool = False
    """Re-centre the model on a short rest first. A pooled model always gets one."""


def chosen_ladder(player: Player, game: str | None = None, ladder: str | None = None) -> Ladder:
    usual_game, usual_ladder = player.chosen_game()
    game = game or usual_game
    return load_ladder(game, ladder or (usual_ladder if game == usual_game else "standard"))


def play_plan(player: Player, options: PlayOptions) -> Plan:
    ladder = chosen_ladder(player, options.game, options.ladder)
    control = control_setup(player, ladder, options)
    seconds = 60 * (options.minutes or player.prescription.minutes)
    scenery = read_logbook(player).places

    def script(session: Session) -> Script:
        if session.rig.headset:
            yield Connecting(0 if session.rig.headless else CONNECT_SECONDS, session.rig.headset_settled)
        if (headset := session.rig.headset) and headset.model and (options.rest or headset.needs_rest):
            yield from recentre(session, optional=True)
        difficulty = resume_control(session, ladder, control, options.level)
        setup = replace(GameSetup.with_comfort(ladder, difficulty.level, player.comfort), scenery=scenery)
        yield from play_legs(session, setup, difficulty, seconds)

    return Plan(Purpose.PLAY, script, seconds, {"yoke": options.yoke.id} if options.yoke else {})


def play_legs(session: Session, setup: GameSetup, difficulty: DifficultyControl, seconds: float) -> Script:
    """Play for `seconds` in legs of equal length, with a rest after each but the last."""
    legs, ticks = max(1, round(seconds / 60 / LEG_MINUTES)), max(1, round(seconds * TICK_RATE))
    for leg in range(1, legs + 1):
        length = (ticks * leg // legs - ticks * (leg - 1) // legs) / TICK_RATE
        this_leg = replace(setup, wind_down=length >= 60, scenery=setup.scenery + leg - 1, takes_requests=True)
        try:
            yield (game := GameBlock(this_leg, length, session.rig.next_seed(), difficulty).tagged(f"leg {leg}"))
        finally:
            store_learned(session, setup.ladder, difficulty)
        if leg < legs:
            rest = Rest("leg", game, asks=difficulty.should_ask(), leg=leg, legs=legs, scenery=setup.scenery + leg)
            try:
                yield rest
            finally:
                if rest.pace:
                    store_learned(session, setup.ladder, difficulty)


def practice_plan(player: Player, game: str | None = None, ladder: str | None = None) -> Plan:
    setup = GameSetup.with_comfort(chosen_ladder(player, game, ladder), 1, player.comfort)

    def script(session: Session) -> Script:
        yield GameBlock(replace(setup, options={**setup.options, "practice": True}), None, session.rig.next_seed())

    return Plan(Purpose.PRACTICE, script)


def level_path(source: StoredSession, ladder: Ladder, only: Collection[int] | None = None) -> list[int]:
    """Return the level at which a session began, and the level after each of its decisions."""
    if source.blind:
        raise GameError(
            f"Session {source.id} belongs to a blind study, which withholds its levels. "
            "Yoke to another session, or wait until the study is unblinded."
        )
    blocks = [block for block in source.blocks() if block.of(DecisionMade) and (only is None or block.index in only)]
    if not blocks or (first := blocks[0].game) is None or first.level is None:
        raise GameError(f"Session {source.id} holds no decisions to follow. Yoke to one that was played for longer.")
    if (first.game, first.ladder_name) != (ladder.game, ladder.name):
        raise GameError(
            f"Session {source.id} was played with {first.game} on the ladder {first.ladder_name}, so its levels mean "
            "other speeds here. Choose the same game and ladder."
        )
    return [first.level, *(decision.level for block in blocks for decision in block.of(DecisionMade))]


def control_setup(player: Player, ladder: Ladder, options: PlayOptions) -> ControlSetup:
    """Return the checked mode, controller and limits. `resume_control` adds the start level and the state."""
    prescription = player.prescription
    mode = read_mode(options.mode or (Mode.YOKED if options.yoke else prescription.mode))
    if (mode == Mode.YOKED) != bool(options.yoke):
        raise GameError("Yoked play follows another session's levels. Give --mode yoked and --yoke SESSION together.")
    lowest, highest = limits = prescription.limits_on(ladder)
    if options.level is not None and ladder.level(options.level) and not lowest <= options.level <= highest:
        raise GameError(
            Translatable(
                "Level {level} is outside the prescribed {lowest} to {highest}. Choose one of those, or change "
                "the prescription.",
                level=options.level,
                lowest=lowest,
                highest=highest,
            )
        )
    path = level_path(options.yoke, ladder) if options.yoke else []
    return ControlSetup(mode, lowest, resolve_controller(options.controller), limits, path=tuple(path))
