"""These are the plans of ordinary play: a session of several legs, and the coached practice."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from bci.control import resolve_controller
from bci.translatable import Translatable
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.rules.ladder import Ladder, ladder_names, load_ladder
from game.rules.registry import DEFAULT_GAME, TODAY, describe
from game.session.blocks.base import Block, Connecting
from game.session.blocks.game import GameBlock, GameSetup
from game.session.blocks.rest import Rest
from game.session.carry_over import resume_control, store_learned
from game.session.difficulty import DifficultyControl, read_mode
from game.session.plans.training import recentre
from game.session.session import Plan, Script, Session
from game.store.players.logbook import read_logbook, read_note
from game.store.players.player import Player
from game.store.players.settings import Prescription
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
    frozen: Mapping[str, Ladder] | None = None
    """A study has frozen these ladders, by game. No other game is played."""


def chosen_ladder(player: Player, game: str | None = None, ladder: str | None = None) -> Ladder:
    """Return the ladder of a single game. In place of Today's flight, that game is the classic plane."""
    usual_game, usual_ladder = player.chosen_game()
    game = game or (DEFAULT_GAME if usual_game == TODAY else usual_game)
    usual = game == usual_game or (usual_game == TODAY and usual_ladder in ladder_names(game))
    return load_ladder(game, ladder or (usual_ladder if usual else "standard"))


def play_plan(player: Player, options: PlayOptions) -> Plan:
    """Return the plan of a session of one game."""
    ladder = (options.frozen or {}).get(options.game or "") or chosen_ladder(player, options.game, options.ladder)
    control = control_setup(player.prescription, ladder, options)
    seconds, logbook = 60 * (options.minutes or player.minutes), read_logbook(player)

    def script(session: Session) -> Script:
        yield from prepare_headset(session, options)
        difficulty = resume_control(session, ladder, control, options.level)
        setup = replace(GameSetup.with_comfort(ladder, difficulty.level, player.comfort), position=logbook.stops)
        yield from play_legs(session, setup, difficulty, seconds, logbook.collected_on(session.header.started[:10]))

    return Plan(Purpose.PLAY, script, seconds, {"yoke": options.yoke and options.yoke.id, "position": logbook.stops})


def prepare_headset(session: Session, options: PlayOptions) -> Script:
    """Wait for any headset, and re-centre its model if that is asked for or needed."""
    if session.rig.headset:
        yield Connecting(0 if session.rig.headless else CONNECT_SECONDS, session.rig.headset_settled)
    if (headset := session.rig.headset) and headset.model and (options.rest or headset.needs_rest):
        yield from recentre(session, optional=True)


def play_legs(
    session: Session, setup: GameSetup, difficulty: DifficultyControl, seconds: float, earlier: int = 0
) -> Script:
    """Play for `seconds` in legs of equal length, with a rest after each but the last."""
    legs, ticks = max(1, round(seconds / 60 / LEG_MINUTES)), max(1, round(seconds * TICK_RATE))
    for leg in range(1, legs + 1):
        length = (ticks * leg // legs - ticks * (leg - 1) // legs) / TICK_RATE
        this_leg = replace(setup, wind_down=length >= 60, scenery=setup.scenery + leg - 1)
        if this_leg.wind_down and describe(setup.ladder.game).has_option("take_off"):
            manoeuvres = {"take_off": leg == 1, "landing": leg == legs, "finale": leg == legs}
            this_leg = replace(this_leg, options={**setup.options, **manoeuvres})
        block = yield from play_leg(session, this_leg, difficulty, length, leg)
        if leg < legs:
            yield from rest_after(session, block, leg, legs, earlier)


def play_leg(session: Session, setup: GameSetup, difficulty: DifficultyControl, seconds: float, leg: int) -> Script:
    """Play one leg, store what it taught the controller even if it is cut short, and return its block."""
    arm = session.plan.arm
    block = GameBlock(replace(setup, takes_requests=not arm), seconds, session.rig.next_seed(), difficulty)
    try:
        yield _in_arm(session, block.tagged(f"leg {leg}"))
    finally:
        store_learned(session, setup.ladder, difficulty)
    return block


def rest_after(
    session: Session, block: GameBlock, leg: int, legs: int, earlier: int, following: str | None = None
) -> Script:
    """Rest after a leg, with its score and the day's total, of which `earlier` came before this session."""
    difficulty, played = block.difficulty, session.summary.by_game()
    assert difficulty
    game = block.setup.ladder.game
    shown = {"game": game, "score": block.counts["success"], "total": earlier + session.summary.collected}
    helps = any(each.game == game and each.needs_help for each in played)
    asks = session.plan.arm.asks(leg) if session.plan.arm else difficulty.should_ask()
    rest = Rest("leg", block, asks=asks, leg=leg, legs=legs, next=following, helps=helps, **shown)
    try:
        yield _in_arm(session, rest)
    finally:
        if rest.pace:
            store_learned(session, block.setup.ladder, difficulty)


def _in_arm(session: Session, block: Block) -> Block:
    """Tag a block with any arm in which it is played, by which a blind study masks it."""
    if arm := session.plan.arm:
        block.tag = replace(block.tag, details=arm.place)
    return block


def practice_plan(player: Player, game: str | None = None, ladder: str | None = None) -> Plan:
    setup = GameSetup.with_comfort(chosen_ladder(player, game, ladder), 1, player.comfort)
    setup = replace(setup.as_practice(), position=note.stops if (note := read_note(player)) else 0)

    def script(session: Session) -> Script:
        yield GameBlock(setup, None, session.rig.next_seed())

    return Plan(Purpose.PRACTICE, script)


def level_path(source: StoredSession, ladder: Ladder, only: Collection[int] | None = None) -> list[int]:
    """Return the level at which a session began, and the level after each of its decisions."""
    if source.blind:
        raise GameError(
            Translatable(
                "Session {source} belongs to a blind study, which withholds its levels. Yoke to another session, "
                "or wait until the study is unblinded.",
                source=source.id,
            )
        )
    blocks = [block for block in source.blocks() if block.of(DecisionMade) and (only is None or block.index in only)]
    if not blocks or (first := blocks[0].game) is None or first.level is None:
        raise GameError(
            Translatable(
                "Session {source} holds no decisions to follow. Yoke to one that was played for longer.",
                source=source.id,
            )
        )
    if source.header.today:
        raise GameError(
            Translatable("Session {source} mixes several games. Yoke to a session of one game.", source=source.id)
        )
    if (first.game, first.ladder_name) != (ladder.game, ladder.name):
        raise GameError(
            Translatable(
                "Session {source} was played with {game} on the ladder {ladder_name}, so its levels mean other "
                "speeds here. Choose the same game and ladder.",
                source=source.id,
                game=first.game,
                ladder_name=first.ladder_name,
            )
        )
    return [first.level, *(decision.level for block in blocks for decision in block.of(DecisionMade))]


def control_setup(prescription: Prescription, ladder: Ladder, options: PlayOptions) -> ControlSetup:
    """Return the checked mode, controller and limits. `resume_control` adds the start level and the state."""
    mode = read_mode(options.mode or (Mode.YOKED if options.yoke else prescription.mode))
    if (mode == Mode.YOKED) != bool(options.yoke):
        raise GameError(
            Translatable("Yoked play follows another session's levels. Give --mode yoked and --yoke SESSION together.")
        )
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
