"""This module holds the commands `sessions` and `replay`."""

from pathlib import Path
from typing import Any

import click

import bci
from game.cli.options import SessionOptions, player_option, run
from game.cli.output import emit, json_option, say, table
from game.cli.playing import play_result, play_words
from game.errors import GameError
from game.rules.registry import TODAY
from game.session.replay import replay_plan
from game.session.session import Session
from game.store.players.roster import find_player, find_session, require_player, unkept_player
from game.store.sessions.stored import StoredSession
from game.store.sessions.summary import Summary


@click.command()
@player_option
@json_option
def sessions(name: str, as_json: bool) -> None:
    """List a player's sessions, oldest first."""
    if (player := find_player(name)) is None:  # a slip in a name must not add a player to the home screen
        say(f"There is no player {name!r} yet. Playing, calibrating or training makes one.")
        emit({"sessions": []}, "No sessions yet.", as_json)
        return
    found, folders = player.sessions(), player.session_folders()
    for summary in found:
        if summary.problem:
            say(f"Warning: {summary.problem}")
    names = ("seconds", "complete", "started", "purpose", "game", "ending", "excluded", "bot", "problem")
    listed = [
        {"session": str(folders[each.session]), **{name: getattr(each, name) for name in names}, "games": _games(each)}
        for each in found
    ]
    rows = [
        (
            each.session,
            each.started[:16].replace("T", " "),
            each.purpose,
            f"today: {', '.join(_games(each))}" if each.game == TODAY else each.game or "",
            f"{each.seconds / 60:.1f}",
            _remarks(each),
        )
        for each in found
    ]
    words = table(("Session", "Started", "What", "Game", "Minutes", "Remarks"), rows) if rows else "No sessions yet."
    emit({"sessions": listed}, words, as_json)


@click.command()
@click.argument("name", metavar="SESSION")
@click.option("--headless", is_flag=True, help="No window, and faster than real time.")
@click.option("--model", metavar="FILE|ID", help="Re-score its EEG under a model file, or a player's newest model.")
@json_option
def replay(name: str, headless: bool, model: str | None, as_json: bool) -> None:
    """Play a stored session again and check its counts and decisions, or re-score its EEG."""
    stored = find_session(name)
    if model:
        emit(*_rescore(stored, _model(model)), as_json)
        return
    checked_only = stored.blind and headless
    plan = replay_plan(StoredSession(stored.folder, unmasked=checked_only))
    with unkept_player("Replay") as viewer, SessionOptions(headless=headless).rig() as rig:
        session = Session(plan, viewer, rig)
        run(session)
    summary, original = session.summary, stored.summary()
    summary.bot, summary.eeg = original.bot, original.eeg
    differences = session.result.differences if session.result else ["The replay was stopped before its end."]
    verdict = "\n".join(differences) or "Every count and decision came out as it was stored."
    if checked_only:
        result = {"session": str(stored.folder), "same": not differences, "differences": differences, "blind": True}
        emit(result, f"{verdict} Its study is blind, so the rest is withheld.", as_json)
        return
    result = {
        "session": str(stored.folder),
        **play_result(summary, session.legs),
        "same": not differences,
        "differences": differences,
    }
    emit(result, f"{play_words(summary)}\n{verdict}", as_json)


def _games(summary: Summary) -> list[str]:
    return [part.game for part in summary.by_game() if part.game]


def _remarks(summary: Summary) -> str:
    remarks = {
        "unreadable": summary.problem,
        summary.ending: not summary.complete and not summary.problem,
        "excluded": summary.excluded,
        "blind": summary.blind,
        "simulated player": summary.bot,
        "simulated EEG": summary.simulated_eeg,
    }
    return ", ".join(remark for remark, holds in remarks.items() if holds)


def _model(name: str) -> "bci.Model":
    if Path(name).suffix == ".model" or Path(name).is_file():
        return bci.load_model(name)
    model_store = require_player(name).models
    if not (cards := model_store.cards()):
        raise GameError(f"{name} has no model. Train one first.")
    return model_store.load(cards[0])


def _rescore(stored: StoredSession, model: "bci.Model") -> tuple[dict[str, Any], str]:
    stretches = stored.eeg()
    if not stretches:
        raise GameError(f"Session {stored.id} holds no EEG. Choose one that was played with a headset.")
    estimates = [
        {"t": stretch.time_at(estimate.time), "engagement": estimate.engagement}
        for stretch in stretches
        for estimate in model.estimate(stretch.recording)
    ]
    usable = [each["engagement"] for each in estimates if each["engagement"] is not None]
    simulated = any(stretch.source.simulated for stretch in stretches)
    mean = sum(usable) / len(usable) if usable else None
    eeg = {"windows": len(estimates), "usable": len(usable), "mean_engagement": mean, "simulated": simulated}
    words = f"{'Simulated ' * simulated}EEG under {model.pipeline}: {len(usable)} of {len(estimates)} windows usable"
    words += "." if mean is None else f", mean engagement {mean:.2f}. --json lists every estimate."
    return {"session": str(stored.folder), "model": model.id, "eeg": eeg, "estimates": estimates}, words
