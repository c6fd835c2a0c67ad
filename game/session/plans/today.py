"""Today's flight is a session of several kinds of leg, each with its own ladder, controller and first practice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bci.translatable import Translatable
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.rules.journey import route, stop_at
from game.rules.ladder import load_ladder
from game.rules.programme import PlannedLeg, is_flown, kinds, programme
from game.rules.registry import SHARED_LADDERS, TODAY
from game.session.blocks.base import Choice
from game.session.blocks.game import GameBlock, GameSetup
from game.session.carry_over import resume_control
from game.session.difficulty import DifficultyControl
from game.session.plans.play import PlayOptions, control_setup, play_leg, prepare_headset, rest_after
from game.session.session import Plan, Script, Session
from game.store.players.logbook import Logbook, read_logbook
from game.store.players.player import Player
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Purpose
from game.store.sessions.summary import Summary

_LONGEST_PRACTICE = 120
"""A practice waits for the player, so this keeps someone who cannot finish one from being held in it."""
_SHORTEST_WITH_ENDING = 30
"""A shorter leg has no time for a take-off, a finale or a landing."""


@dataclass(frozen=True)
class _Kind:
    """This holds how one kind of leg is set up and controlled throughout a flight."""

    setup: GameSetup
    control: ControlSetup


def today_plan(player: Player, options: PlayOptions) -> Plan:
    """Return the plan of Today's flight. The prescription's mode and limits hold in every leg."""
    logbook, seconds = read_logbook(player), 60 * (options.minutes or player.minutes)
    prepared = _prepare_kinds(player, options, logbook.stops)
    left_out = [kind for kind in kinds() if kind not in prepared]

    def script(session: Session) -> Script:
        yield from prepare_headset(session, options)
        flights, last_played = logbook.todays_flights(bot=session.header.bot is not None)
        legs = programme(seconds, flights, last_played, left_out)
        lessons = {leg.game: "new" for leg in legs if leg.game not in last_played}
        lessons |= {leg.game: "again" for leg in legs if leg.game not in lessons and _went_badly(logbook, leg.game)}
        earlier = logbook.collected_on(session.header.started[:10])
        yield from _fly(session, legs, prepared, lessons, options.level, earlier)

    return Plan(Purpose.PLAY, script, seconds, {"today": True, "position": logbook.stops})


def firsts(before: Logbook, summary: Summary) -> list[str]:
    """Return what a session met or earned for the first time, as names such as "game:calls" and "livery:meadow"."""
    _, known = before.todays_flights(bot=summary.bot)
    found = [f"game:{game}" for game in summary.games_learned if game not in known]
    if (position := before.including(summary).stop_reached_by(summary)) is None:
        return found
    stop, tour = stop_at(position), position // len(route().stops) + 1
    found.append(f"postcard:{stop.name}" + f":{tour}" * (tour > 1))
    if tour == 1 and all(stop_at(earlier).region != stop.region for earlier in range(position)):
        found.append(f"region:{stop.region}")
    return found + [f"{gift}:{name}" for gift in ("livery", "keepsake") if (name := getattr(stop, gift))]


def _prepare_kinds(player: Player, options: PlayOptions, position: int) -> dict[str, _Kind]:
    """Check the options against every kind, so that no fault shows itself in the middle of a flight."""
    if options.game or options.yoke or (options.mode or player.prescription.mode) == "yoked":
        raise GameError(
            Translatable("Today's flight chooses its own games, and cannot be yoked. For that, name a single game.")
        )
    chosen = player.chosen_game()[1]
    name = options.ladder or (chosen if chosen in SHARED_LADDERS else "standard")
    if name not in SHARED_LADDERS:
        raise GameError(
            Translatable(
                "Today's flight has no ladder {name!r}. Choose standard or gentle, or name a single game.", name=name
            )
        )
    prescription = player.prescription.for_game(TODAY)
    prepared = {}
    for kind in kinds():
        if kind not in prescription.left_out and (options.frozen is None or kind in options.frozen):
            ladder = options.frozen[kind] if options.frozen else load_ladder(kind, name)
            setup = replace(GameSetup.with_comfort(ladder, 1, player.comfort), position=position)
            prepared[kind] = _Kind(setup, control_setup(prescription, ladder, options))
    return prepared


def _went_badly(logbook: Logbook, game: str) -> bool:
    latest = logbook.latest_play(game)
    return latest is not None and latest.needs_help


def _fly(
    session: Session,
    legs: Sequence[PlannedLeg],
    prepared: dict[str, _Kind],
    lessons: dict[str, str],
    level: int | None,
    earlier: int,
) -> Script:
    controls: dict[str, DifficultyControl] = {}
    practised = 0.0
    for number, (game, seconds) in enumerate(legs, 1):
        kind = prepared[game]
        if lesson := lessons.pop(game, None):
            practised += yield from _teach(session, kind.setup, lesson)
        if game not in controls:
            controls[game] = resume_control(session, kind.setup.ladder, kind.control, level, warm=number > 1)
        # A practice is time flown, so the legs that are left share its cost, as far as they can spare it.
        spared = min(practised * seconds / sum(leg.seconds for leg in legs[number - 1 :]), seconds / 2)
        spared = round(spared * TICK_RATE) / TICK_RATE
        practised, length = practised - spared, seconds - spared
        setup = _with_manoeuvres(kind.setup, legs, number - 1) if length >= _SHORTEST_WITH_ENDING else kind.setup
        block = yield from play_leg(session, setup, controls[game], length, number)
        if number < len(legs):
            following = legs[number].game
            yield from rest_after(
                session, block, number, len(legs), earlier, None if following in lessons else following
            )


def _teach(session: Session, setup: GameSetup, lesson: str) -> Script:
    """Introduce a kind and run its practice. Return the seconds that this took."""
    game = setup.ladder.game
    yield Choice("briefing", ("start",), game=game, lesson=lesson)
    yield (practice := GameBlock(setup.as_practice(), _LONGEST_PRACTICE, session.rig.next_seed()).tagged("practice"))
    yield Choice("briefing", ("start",), game=game, lesson="ready")
    return practice.ticks / TICK_RATE


def _with_manoeuvres(setup: GameSetup, legs: Sequence[PlannedLeg], index: int) -> GameSetup:
    """The plane takes off and lands at the two ends of the flight, and around any work on the ground."""
    flown = [False, *(is_flown(leg.game) for leg in legs), False]
    before, now, after = flown[index : index + 3]
    manoeuvres = {"take_off": not before, "landing": not after, "finale": index == len(legs) - 1} if now else {}
    return replace(setup, options={**setup.options, **manoeuvres}, wind_down=True)
