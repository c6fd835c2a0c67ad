"""This module asks for passphrases. None is taken as an argument, since other users of a computer can see those."""

import os
import sys
from pathlib import Path

import click

from game.errors import GameError
from game.store.exchange.passphrases import check_new_passphrase, is_locked

_VARIABLE = "BARNSTORM_PASSPHRASE"
passphrase_option = click.option(
    "--passphrase", "lock", is_flag=True, help=f"Lock the file. The passphrase is asked for, or taken from {_VARIABLE}."
)


def new_passphrase(lock: bool) -> str | None:
    """Return the passphrase for a file that is to be locked."""
    return check_new_passphrase(_ask("A passphrase is needed.", confirm=True)) if lock else None


def passphrase_for(path: Path) -> str | None:
    """Return the passphrase of a file, if it is locked."""
    return _ask(f"{path} is locked with a passphrase.", confirm=False) if is_locked(path) else None


def _ask(cause: str, *, confirm: bool) -> str:
    if given := os.environ.get(_VARIABLE):
        return given
    if not (sys.stdin and sys.stdin.isatty()):
        raise GameError(f"{cause} Run this in a terminal, or set {_VARIABLE}.")
    return str(click.prompt("Passphrase", hide_input=True, confirmation_prompt=confirm, err=True))
