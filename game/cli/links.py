"""The commands `link` and `sync` keep a home and a clinic in step through a shared folder."""

from pathlib import Path
from typing import Any

import click

from game.cli.options import player_option
from game.cli.output import emit, json_option, say
from game.cli.passphrases import new_passphrase, passphrase_for, passphrase_option
from game.errors import GameError
from game.store.exchange.link import linking, syncing
from game.store.exchange.link.exchanging import Outcome
from game.store.exchange.link.items import sends_eeg
from game.store.exchange.link.records import Link, link_of
from game.store.exchange.link.wording import describe_link, describe_no_link, prescription_has_arrived, what_is_sent
from game.store.exchange.messages import describe_request
from game.store.players.contact import last_contact, side_of
from game.store.players.course import answer_request
from game.store.players.player import Player
from game.store.players.requests import last_message, open_request, request_json, write_message
from game.store.players.roster import require_player
from game.study.programmes import refresh_programmes

_PATH = click.Path(path_type=Path, readable=False)
_folder_option = click.option(
    "--folder", required=True, type=_PATH, metavar="DIR", help="A folder that both computers can see."
)


@click.group()
def link() -> None:
    """Link a player's home and clinic through a shared folder."""


@link.command()
@player_option
@_folder_option
@click.option("--out", required=True, type=_PATH, metavar="FILE", help="The invitation: a file, or a folder.")
@click.option("--eeg/--no-eeg", default=None, help="Ask the home for raw EEG too. By default it stays there.")
@passphrase_option
@json_option
def invite(name: str, folder: Path, out: Path, eeg: bool | None, lock: bool, as_json: bool) -> None:
    """At the clinic: link a player, and write their invitation. This cuts off any earlier home."""
    player = require_player(name)
    path, earlier = linking.invitation_name(player, out) if out.is_dir() else out, link_of(player)
    linking.invite(player, folder, path.absolute(), eeg=eeg, passphrase=new_passphrase(lock))
    if earlier:
        say("The earlier invitation, and any computer that used it, are cut off.")
    words = f"The invitation is {path}. It holds a name and a key, so hand it over in person or lock it."
    emit(_state(player) | {"file": str(path.absolute())}, words, as_json)


@link.command()
@click.argument("file", type=_PATH)
@_folder_option
@click.option("--into", metavar="ID", help="The invited player is this one, who already plays on this computer.")
@json_option
def join(file: Path, folder: Path, into: str | None, as_json: bool) -> None:
    """At home: take an invitation, and agree that the player's sessions and settings go to the clinic."""
    joined = linking.join(file, folder, into=require_player(into) if into else None, passphrase=passphrase_for(file))
    player = joined.link.player
    if not joined.found:
        say(f"Warning: the clinic's files are not in {folder} yet. If it is the wrong folder, join again.")
    if joined.opened.renamed:
        say("Someone here has the same name. If the two are one person, join again with --into and that name.")
    for problem in joined.problems:
        say(f"Warning: {problem}")
    words = [f"{player.name} is linked to the clinic.", *what_is_sent(sends_eeg(player))]
    emit(_state(player) | {"new": joined.opened.new}, "\n".join(words), as_json)


@link.command()
@player_option
@json_option
def status(name: str, as_json: bool) -> None:
    """Say how a player's link stands, with any request and message."""
    _show(require_player(name), as_json)


@link.command("set")
@player_option
@click.option("--folder", type=_PATH, metavar="DIR", help="The shared folder is now here.")
@click.option("--eeg/--no-eeg", default=None, help="At the clinic: ask for raw EEG, or stop asking.")
@click.option("--message", metavar="TEXT", help="At the clinic: a short message for the player.")
@json_option
def set_(name: str, folder: Path | None, eeg: bool | None, message: str | None, as_json: bool) -> None:
    """Change a link's folder, ask for raw EEG, or leave a message."""
    player = require_player(name)
    linking.require_link(player)
    if eeg is not None or message is not None:
        _require_clinic(player)
    if message is not None:
        write_message(player, message)
    if eeg is not None:
        player.values.set("send_eeg", eeg)
    if folder:
        linking.move_link(player, folder)
    _show(player, as_json)


@link.command()
@player_option
@click.option("--agree/--decline", default=None, help="Prescribe what the home has asked for, or keep what is.")
@json_option
def answer(name: str, agree: bool | None, as_json: bool) -> None:
    """At the clinic: answer a home's request for a change of the prescription."""
    _require_clinic(player := require_player(name))
    if (request := open_request(player)) is None:
        raise GameError(f"{player.name} has no request that waits for an answer.")
    if agree is None:
        raise GameError(" ".join([*describe_request(player), "Add --agree or --decline."]))
    answer_request(player, request, agree)
    _show(player, as_json)


@link.command()
@player_option
@json_option
def unlink(name: str, as_json: bool) -> None:
    """End a player's link, from either side. Both computers keep what they have."""
    linking.unlink(player := require_player(name))
    _show(player, as_json)


@click.command()
@json_option
def sync(as_json: bool) -> None:
    """Exchange now, for every linked player. What cannot go now is a warning, and goes next time."""
    refresh_programmes()
    result = syncing.sync()
    problems = list(dict.fromkeys(str(each) for _, outcome in result.links for each in outcome.problems))
    for problem in problems:
        say(f"Warning: {problem}")
    rows = [_row(each, outcome) for each, outcome in result.links]
    lines = [line for each, outcome in result.links for line in _lines(each, outcome)]
    counts = {"sent": result.sent, "received": result.received}
    emit(counts | {"players": rows, "problems": problems}, "\n".join(lines or ["Nobody is linked."]), as_json)


def _require_clinic(player: Player) -> None:
    if side_of(player) == "home":
        raise GameError(f"This computer is the home of {player.name}. Do this at the clinic.")


def _state(player: Player) -> dict[str, Any]:
    current, contact, message = link_of(player), last_contact(player), last_message(player)
    return {
        "player": player.name,
        "linked": bool(current),
        "side": current and current.side,
        "folder": current and str(current.folder),
        "eeg": sends_eeg(player),
        "last_heard": contact and contact.heard.isoformat(),
        "prescription_arrived": None if side_of(player) == "home" else prescription_has_arrived(player),
        "request": request_json(player),
        "message": message and message.text,
    }


def _show(player: Player, as_json: bool) -> None:
    current, message = link_of(player), last_message(player)
    words = [*(describe_link(current) if current else [describe_no_link(player)]), *describe_request(player)]
    emit(_state(player), "\n".join([*words, f"Message: {message.text}"] if message else words), as_json)


def _row(each: Link, outcome: Outcome) -> dict[str, Any]:
    counts = {"sent": syncing.count_news(outcome.sent), "received": syncing.count_news(outcome.received)}
    return _state(each.player) | counts | {"waiting": outcome.waiting, "ignored": outcome.ignored}


def _lines(each: Link, outcome: Outcome) -> list[str]:
    sent, received = syncing.count_news(outcome.sent), syncing.count_news(outcome.received)
    remarks = [f"Ignored as incomplete, damaged or a stranger's: {outcome.ignored}."] if outcome.ignored else []
    remarks += [describe_no_link(each.player)] if outcome.ended else describe_request(each.player)
    return [f"{each.player.name}: {sent} sent, {received} received.", *(f"  {remark}" for remark in remarks)]
