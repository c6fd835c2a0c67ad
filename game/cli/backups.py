"""The commands `backup` and `restore` save the whole data folder as one file, and merge such a file back."""

from datetime import date
from pathlib import Path

import click

from game.cli.output import Progress, emit, json_option
from game.cli.passphrases import new_passphrase, passphrase_for, passphrase_option
from game.store.exchange import restoring
from game.store.exchange.backup import back_up, backup_name
from game.store.exchange.messages import describe_backup, describe_restore
from game.store.io.records import to_plain


@click.command()
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="FILE", help="A file, or a folder.")
@passphrase_option
@json_option
def backup(out: Path, lock: bool, as_json: bool) -> None:
    """Save everything on this computer as one file, with the studies and their keys."""
    path = backup_name(out, date.today()) if out.is_dir() else out
    saved = back_up(path.absolute(), Progress("Backing up"), new_passphrase(lock))
    emit({"file": str(saved.file), **to_plain(saved.label)}, "\n".join(describe_backup(saved)), as_json)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@json_option
def restore(file: Path, as_json: bool) -> None:
    """Bring back what a backup holds. Whatever is newer on this computer is kept, and the result says so."""
    restored = restoring.restore(file, Progress("Restoring"), passphrase_for(file))
    result = to_plain(restored)
    result |= {"made": result.pop("label")["made"], "studies": restored.studies.restored}
    emit(result | {"conflicting": restored.studies.conflicting}, "\n".join(describe_restore(restored)), as_json)
