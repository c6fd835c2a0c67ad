"""The command `prescribe` changes what it is given of a player's prescription, and prints the whole."""

from datetime import date
from typing import Any

import click
from msgspec.structs import replace

from game.cli.options import Number, player_option
from game.cli.output import emit, json_option, say
from game.errors import GameError
from game.rules.ladder import ladder_names, load_ladder
from game.rules.programme import warm_up_kind
from game.rules.registry import TODAY
from game.store.exchange.messages import describe_request
from game.store.io.records import DamagedFile, to_plain
from game.store.players import course
from game.store.players.course_text import course_text, dose_text
from game.store.players.player import Player
from game.store.players.requests import request_json
from game.store.players.roster import find_or_add_player, find_player
from game.store.players.settings import MAX_LEVEL, MAX_MINUTES, Prescription

_NONE = "none"
_DAY = click.DateTime(["%Y-%m-%d"])
_LEVEL = click.IntRange(1, MAX_LEVEL)


def _day(_context: click.Context, parameter: click.Parameter, text: str | None) -> date | str | None:
    if text is None or (text == _NONE and parameter.name == "end"):
        return text
    return date.today() if text == "today" else _DAY(text, parameter).date()


def _level(_context: click.Context, parameter: click.Parameter, text: str | None) -> int | str | None:
    return text if text in (None, _NONE) else _LEVEL(text, parameter)


@click.command()
@player_option
@click.option("--game", metavar="G", help="A game, or `today` for Today's flight, which is the default at first.")
@click.option("--ladder", metavar="NAME", help="A shipped ladder, such as gentle.")
@click.option("--minutes", type=Number(0.01, MAX_MINUTES), metavar="M", help="Minutes per day of play.")
@click.option("--days", "days_a_week", type=click.IntRange(1, 7), metavar="N", help="Days per week.")
@click.option("--mode", type=click.Choice(["adaptive", "performance", "fixed"]))
@click.option("--lowest", callback=_level, metavar="N", help="The lowest level, or `none`.")
@click.option("--highest", callback=_level, metavar="N", help="The highest level, or `none`.")
@click.option("--start", callback=_day, metavar="DAY", help="The course's first day: YYYY-MM-DD, or `today`.")
@click.option("--end", callback=_day, metavar="DAY", help="The course's last day, or `none`.")
@click.option("--pause", callback=_day, metavar="DAY", help="Ask for no play from this day on.")
@click.option("--resume", callback=_day, metavar="DAY", help="Ask for play again from this day on.")
@click.option("--discharge/--readmit", default=None, help="End the course and keep the player, or begin a new course.")
@json_option
def prescribe(name: str, as_json: bool, **options: Any) -> None:
    """Change a player's prescription, and print it. An unknown name makes a player."""
    given = {key: None if value == _NONE else value for key, value in options.items() if value is not None}
    player = find_player(name)
    prescription = _draft(player, given)  # so that a mistake makes no player
    if given or player is None:
        player, new = (player, False) if player else find_or_add_player(name)
        prescription = course.prescribe(player, prescription)
        player.choose_game(prescription.game, prescription.ladder)
        if new:
            say(f"{player.name} is a new player.")
    treatment, today = course.read_course(player), date.today()
    result = {"player": player.name, **to_plain(prescription), "start": to_plain(treatment.start)}
    result |= {"days": result.pop("days_a_week"), "state": prescription.state_on(today) if prescription.since else None}
    words = [f"{player.name}: {dose_text(prescription)} {course_text(treatment, today)}", *describe_request(player)]
    if not prescription.since:
        words = [
            f"{player.name} has no prescription. Give any term to make one. The defaults: {dose_text(prescription)}"
        ]
    emit(result | {"request": request_json(player)}, "\n".join(words), as_json)


def _draft(player: Player | None, given: dict[str, Any]) -> Prescription:
    """Return the present prescription with the changes, or raise GameError if they do not fit it."""
    draft, changes, today = _present(player, replacing=bool(given)), dict(given), date.today()
    pause, resume, discharge = (changes.pop(key, None) for key in ("pause", "resume", "discharge"))
    if discharge is not None:
        draft = replace(draft, discharged=draft.discharged or today) if discharge else course.readmitted(draft, today)
    if "game" in given and given["game"] != draft.game:
        draft = draft.for_game(given["game"])
    if "ladder" in given:
        if given["ladder"] not in (shipped := ladder_names(draft.game)):
            raise GameError(f"There is no shipped ladder {given['ladder']!r}. Choose from {', '.join(shipped)}.")
        if draft.highest and "game" not in given:  # the highest speed holds on the other ladder
            changes.setdefault("highest", draft.limits_on(load_ladder(_ladder_game(draft.game), given["ladder"]))[1])
    draft = replace(draft, **changes)
    draft = course.paused(draft, pause) if pause else draft
    draft = course.resumed(draft, resume) if resume else draft
    _check_levels(draft, given)
    return draft


def _present(player: Player | None, replacing: bool) -> Prescription:
    """Return the prescription, or before the first one what the player plays anyway."""
    if player is None:
        return Prescription(TODAY, start=date.today())
    try:
        present, (game, ladder) = player.prescription, player.chosen_game()
    except DamagedFile:
        if not (replacing and (history := player.prescriptions())):
            raise
        return history[-1]  # which still holds the limits
    return present if present.since else replace(present, game=game, ladder=ladder)


def _ladder_game(game: str) -> str:
    return warm_up_kind() if game == TODAY else game


def _check_levels(draft: Prescription, given: dict[str, Any]) -> None:
    top = len(load_ladder(_ladder_game(draft.game), draft.ladder).speeds)
    for limit in ("lowest", "highest"):
        if (given.get(limit) or 0) > top:
            raise GameError(f"--{limit} is {given[limit]}, but this ladder has levels 1 to {top}. Choose one of them.")
