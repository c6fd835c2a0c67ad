"""The plans of ordinary play: a flight of several legs, and the coached practice."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from game.errors import GameError
from game.rules.base import TICK_RATE
from game.rules.ladder import Ladder, load_ladder
from game.session.blocks.base import Choice, Connecting
from game.session.blocks.game import GameBlock, GameSetup
from game.session.plans.training import recentre
from game.session.session import Plan, Script, Session
from game.session.steering import Steering, SteeringSetup
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.players.settings import ControllerState, Prescription
from game.store.sessions.stored import StoredSession

LEG_MINUTES = 2.5
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class PlayOptions:
    """What is left as None comes from the prescription and the calibration."""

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
    steering = Steering(_steering_setup(player, ladder, options), ladder.speeds)
    seconds = 60 * (options.minutes or player.prescription.minutes)
    scenery = read_logbook(player).places

    def script(session: Session) -> Script:
        if session.rig.headset:
            yield Connecting(0 if session.rig.headless else CONNECT_SECONDS)
        if (headset := session.rig.headset) and headset.model and (options.rest or headset.needs_rest):
            yield from recentre(session, optional=True)
        setup = replace(GameSetup.with_comfort(ladder, steering.level, player.comfort), scenery=scenery)
        yield from fly_legs(session, setup, steering, seconds)

    return Plan("play", script, seconds, {"yoke": options.yoke.id} if options.yoke else {})


def fly_legs(session: Session, setup: GameSetup, steering: Steering, seconds: float) -> Script:
    legs, ticks = max(1, round(seconds / 60 / LEG_MINUTES)), max(1, round(seconds * TICK_RATE))
    for leg in range(legs):
        if leg:
            rest = Choice("leg", ("go_on",), leg=leg, legs=legs, scenery=setup.scenery + leg)
            rest.resting = True
            yield rest
        length = (ticks * (leg + 1) // legs - ticks * leg // legs) / TICK_RATE
        this_leg = replace(setup, wind_down=length >= 60, scenery=setup.scenery + leg)
        try:
            yield GameBlock(this_leg, length, session.rig.next_seed(), steering).tagged(f"leg {leg + 1}")
        finally:
            _carry_over(session, setup.ladder, steering)


def practice_plan(player: Player, game: str | None = None, ladder: str | None = None) -> Plan:
    setup = GameSetup.with_comfort(chosen_ladder(player, game, ladder), 1, player.comfort)

    def script(session: Session) -> Script:
        yield GameBlock(replace(setup, options={**setup.options, "practice": True}), None, session.rig.next_seed())

    return Plan("practice", script)


def level_path(source: StoredSession, ladder: Ladder, only: Collection[int] | None = None) -> list[int]:
    """The level at which a session began, and the level after each of its decisions."""
    if source.blind:
        raise GameError(
            f"Session {source.id} belongs to a blind study, which withholds its levels. "
            "Yoke to another session, or wait until the study is unblinded."
        )
    blocks = [block for block in source.blocks() if block.kind == "game" and block.of("decision")]
    blocks = [block for block in blocks if only is None or block.index in only]
    if not blocks:
        raise GameError(f"Session {source.id} holds no decisions to follow. Yoke to one that was played for longer.")
    if (played := (blocks[0].settings["game"], blocks[0].settings["ladder_name"])) != (ladder.game, ladder.name):
        raise GameError(
            f"Session {source.id} was played with {played[0]} on the ladder {played[1]}, so its levels mean other "
            "speeds here. Choose the same game and ladder."
        )
    return [blocks[0].settings["level"], *(event["level"] for block in blocks for event in block.of("decision"))]


def _steering_setup(player: Player, ladder: Ladder, options: PlayOptions) -> SteeringSetup:
    prescription = player.prescription
    mode = options.mode or ("yoked" if options.yoke else prescription.mode)
    if (mode == "yoked") != bool(options.yoke):
        raise GameError("Yoked play follows another session's levels. Give --mode yoked and --yoke SESSION together.")
    lowest, highest = limits = _limits(prescription, ladder)
    if options.level is not None and ladder.level(options.level) and not lowest <= options.level <= highest:
        raise GameError(
            f"Level {options.level} is outside the prescribed {lowest} to {highest}. "
            "Choose one of those, or change the prescription."
        )
    calibration = player.calibration(ladder.game, ladder.name)
    path = level_path(options.yoke, ladder) if options.yoke else []
    start = path[0] if path else options.level or (calibration.start if calibration else 1)
    setup = SteeringSetup(mode, min(max(start, lowest), highest), options.controller, limits, path=path)
    resolved = Steering(setup, ladder.speeds).setup
    return replace(resolved, state=player.controller_state(resolved.controller, ladder.game, ladder.name))


def _limits(prescription: Prescription, ladder: Ladder) -> tuple[int, int]:
    """On another ladder of the prescribed game, the highest speed still holds."""
    top = len(ladder.speeds)
    if (ladder.game, ladder.name) == (prescription.game, prescription.ladder):
        return prescription.limits(top)
    if ladder.game != prescription.game or prescription.highest is None:
        return 1, top
    fastest = max(load_ladder(prescription.game, prescription.ladder).speeds[: prescription.highest])
    return 1, max(1, sum(speed <= fastest for speed in ladder.speeds))


def _carry_over(session: Session, ladder: Ladder, steering: Steering) -> None:
    if state := steering.learned:
        learned, controller = ControllerState(session.folder.name, state), steering.setup.controller
        session.try_save(lambda: session.player.set_controller_state(controller, ladder.game, ladder.name, learned))
