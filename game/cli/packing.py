"""The commands `pack` and `unpack` carry a player between computers in one file."""

from dataclasses import asdict
from datetime import date
from pathlib import Path

import click

from game.cli.options import player_option
from game.cli.output import Progress, emit, json_option
from game.cli.passphrases import new_passphrase, passphrase_for, passphrase_option
from game.store import exchange as packing
from game.store.exchange.messages import describe_packing, describe_unpacking
from game.store.io.records import to_plain
from game.store.players.requests import request_json
from game.store.players.roster import require_player


@click.command()
@player_option
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="FILE", help="A file, or a folder.")
@click.option("--eeg/--no-eeg", default=True, help="With the raw EEG (the default), or a small file without it.")
@passphrase_option
@json_option
def pack(name: str, out: Path, eeg: bool, lock: bool, as_json: bool) -> None:
    """Save a player as one file, to open on another computer."""
    player = require_player(name)
    path = packing.file_name(player, out, date.today()) if out.is_dir() else out
    packed = packing.pack(
        player, path.absolute(), eeg=eeg, progress=Progress("Packing"), passphrase=new_passphrase(lock)
    )
    result = {"player": player.name, **asdict(packed), "file": str(packed.file)}
    emit(result, "\n".join(describe_packing(packed)), as_json)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--into", metavar="ID", help="The file's player is this one, though each computer added them itself.")
@json_option
def unpack(file: Path, into: str | None, as_json: bool) -> None:
    """Merge a packed player into this computer's data. Opening a file twice does no harm."""
    same = require_player(into) if into else None
    opened = packing.unpack(file, into=same, progress=Progress("Unpacking"), passphrase=passphrase_for(file))
    result = {**vars(opened), "player": opened.player.name, "code": opened.player.code}
    result |= {"before": to_plain(opened.before), "request": request_json(opened.player)}
    hint = ["If the two are one person, open the file again with --into and the other's name."] * opened.renamed
    emit(result, "\n".join([*describe_unpacking(opened), *hint]), as_json)
