"""This module holds the commands `play` and `demo`."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import click

from bci.control import CONTROLLERS, resolve_controller
from game.cli.options import (
    SessionOptions,
    game_option,
    ladder_option,
    opened_player,
    player_option,
    run,
    with_session_options,
)
from game.cli.output import emit, json_option, say
from game.errors import GameError
from game.rules.ladder import load_ladder
from game.rules.registry import DEFAULT_GAME, TODAY
from game.session.devices.rig import Rig
from game.session.plans.demo import demo_plan
from game.session.plans.play import PlayOptions, play_plan
from game.session.plans.today import firsts, today_plan
from game.session.session import Session
from game.store.io.records import to_plain
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.players.programme import Programme
from game.store.players.roster import find_session, temporary_player
from game.store.sessions.events import ControllerFailed, Event
from game.store.sessions.header import ORDINARY_MODES, Mode, Purpose
from game.store.sessions.summary import GameTotals, Summary

DEMO_SKILL, DEMO_MINUTES = 5.0, 3.0
_ANSWERS = {"slow": "too slow", "right": "just right", "fast": "too fast"}


@click.command()
@player_option
@click.option("--today", is_flag=True, help="Play Today's flight, which mixes several kinds of leg.")
@game_option
@ladder_option
@click.option("--mode", type=click.Choice([*map(str, ORDINARY_MODES)]), help="Default: as prescribed, or adaptive.")
@click.option("--controller", default="default", metavar="NAME", help=f"{', '.join(CONTROLLERS)}, or a plug-in's name.")
@click.option("--level", type=click.IntRange(1), metavar="N", help="Where to start. Default: as last settled.")
@click.option("--yoke", metavar="SESSION", help="The session whose levels yoked play follows.")
@click.option("--rest", is_flag=True, help="Re-centre the model on 15 s of rest first.")
@with_session_options
@json_option
def play(
    name: str, today: bool, yoke: str | None, session_options: SessionOptions, as_json: bool, **choices: Any
) -> None:
    """Play a session."""
    resolve_controller(choices["controller"])
    if choices["game"] == TODAY:  # which is how `prescribe` and the results name it
        today, choices["game"] = True, None
    options = PlayOptions(minutes=session_options.minutes, yoke=find_session(yoke) if yoke else None, **choices)
    with session_options.rig() as rig, opened_player(name) as player:
        prescribed = player.prescription.game == TODAY and not (options.game or options.yoke)
        before = read_logbook(player)
        if programme := player.trial.current(date.today()):
            _play_in_trial(player, programme, options, rig, as_json)
            return
        session = Session((today_plan if today or prescribed else play_plan)(player, options), player, rig)
        session.listeners.append(_say_if_controller_failed)
        run(session)
        _say_what_was_ignored(options, session.summary.mode)
        _report(session, as_json, firsts(before, session.summary))


def _play_in_trial(player: Player, programme: Programme, options: PlayOptions, rig: Rig, as_json: bool) -> None:
    from game.study.home_play import HomeDayPlan

    if options != PlayOptions(minutes=options.minutes, rest=options.rest):
        raise GameError(
            f"{player.name} plays for the study {programme.study}, which sets the game, the mode and the level. "
            "Leave out those options, or choose another player."
        )
    session = Session(HomeDayPlan(player, programme).plan(options.minutes), player, rig)
    run(session)
    if not programme.blind:
        _report(session, as_json)
        return
    shown = {name: getattr(session.summary, name) for name in ("seconds", "complete", "game", "bot", "study")}
    who = "A bot (simulated player) played" if session.summary.bot else "Played"
    words = f"{who} {shown['seconds'] / 60:.1f} min for {programme.study}, which is blind, so the rest is withheld."
    emit({"session": str(session.folder), **shown, "blind": True}, f"{words}\nSaved in {session.folder}", as_json)


@click.command()
@game_option
@with_session_options
@json_option
def demo(game: str | None, session_options: SessionOptions, as_json: bool) -> None:
    """Show the whole loop on a simulated headset. A bot plays until you take the controls."""
    session_options = replace(
        session_options, eeg=session_options.eeg or "simulated", bot=session_options.bot or DEMO_SKILL
    )
    if not session_options.headless:
        from game.screens.app import has_display

        if not has_display():
            say("There is no screen, so the demo runs headless.")
            session_options = replace(session_options, headless=True)
    plan = demo_plan(load_ladder(game or DEFAULT_GAME), session_options.minutes or DEMO_MINUTES)
    with session_options.rig() as rig:
        session = Session(plan, temporary_player("Demo"), rig)
        run(session)
        _report(session, as_json)


def play_result(summary: Summary, legs: Sequence[GameTotals]) -> dict[str, Any]:
    names = ("seconds", "complete", "game", "mode", "controller", "collected", "missed", "hits", "levels", "eeg", "bot")
    counts = ("collected", "missed", "hits", "seconds", "levels")
    return {
        **{name: to_plain(getattr(summary, name)) for name in (*names, "answers")},
        "legs": [{"kind": leg.game, **{name: getattr(leg, name) for name in counts}} for leg in legs],
    }


def play_words(summary: Summary) -> str:
    who = "A bot (simulated player) played" if summary.bot else "Played"
    what = "Today's flight" if summary.game == TODAY else summary.game or "nothing"
    lines = [
        f"{who} {what} for {summary.seconds / 60:.1f} min, in the mode {summary.mode}.",
        f"Collected {summary.collected}, missed {summary.missed}, hit {summary.hits}.",
    ]
    for part in summary.by_game():
        counts = f"{part.game}: collected {part.collected}, missed {part.missed}, hit {part.hits}. "
        levels = " ".join(map(str, part.levels)) or "no decision yet"
        lines.append(f"{counts * (summary.game == TODAY)}Levels: {levels}")
    if summary.answers:
        lines.append(f"Answers about the pace: {', '.join(_ANSWERS.get(pace, pace) for pace in summary.answers)}.")
    if eeg := summary.eeg:
        changed = "" if eeg.changed is None else f", and changed {eeg.changed}"
        mean = "no estimates" if eeg.mean_engagement is None else f"mean engagement {eeg.mean_engagement:.2f}"
        lines.append(
            f"{'Simulated ' * eeg.simulated}EEG: {eeg.usable} of {eeg.windows} windows usable, {mean}; "
            f"it steered {eeg.steered} of {len(summary.levels)} decisions{changed}."
        )
    return "\n".join(lines)


def _say_if_controller_failed(event: Event) -> None:
    if isinstance(event, ControllerFailed):
        say(f"Warning: The controller {event.controller} failed ({event.problem}), so {event.fallback} took over.")


def _say_what_was_ignored(options: PlayOptions, mode: Mode | None) -> None:
    if mode in (Mode.FIXED, Mode.YOKED) and options.controller not in ("default", mode):
        say(f"Warning: --controller was ignored, since the mode {mode} has no use for one.")
    if mode == Mode.YOKED and options.level:
        say("Warning: --level was ignored, since yoked play starts where the other session did.")


def _report(session: Session, as_json: bool, new: Sequence[str] = ()) -> None:
    summary, headset = session.summary, session.rig.headset
    if headset and not headset.has_trusted_model and summary.mode == Mode.ADAPTIVE:
        why = headset.no_model if headset.info else headset.monitor.status.problem
        say(f"The EEG did not steer. {why or 'The model is not trusted, or had no rest to start from.'}")
    result = {
        "session": str(session.folder),
        **play_result(summary, session.legs),
        "new": new,
        "seed": session.rig.seed,
    }
    words = play_words(summary) + f"\nNew: {', '.join(new)}" * bool(new)
    emit(result, words + f"\nSaved in {session.folder}" * (session.plan.purpose != Purpose.DEMO), as_json)
