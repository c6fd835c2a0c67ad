"""This module keeps the PIN of the therapist's area. It guards the window only: no file is encrypted with it."""

import hashlib
import hmac
import secrets
import time
from pathlib import Path
from typing import Annotated

from msgspec import Meta

from bci.translatable import Translatable
from game.errors import GameError
from game.store.computer import recall, remember
from game.store.io.files import data_folder
from game.store.io.mergeable import MergeableStore
from game.store.io.records import Record

SHORTEST_PIN, LONGEST_PIN = 4, 12
PIN_FOLDER = "pin"
FREE_TRIES, WAIT_SECONDS = 5, 60.0
"""After this many wrong tries in a row, each further try must wait this long."""
_COST, _BLOCK_SIZE, _PASSES = 2**14, 8, 5
"""These are scrypt's N, r and p. It takes 16 MB."""


class PinHash(Record):
    """This is a PIN's scrypt hash, with its random salt."""

    salt: Annotated[bytes, Meta(min_length=16, max_length=64)]
    digest: bytes


class WrongTries(Record):
    """This counts the wrong PINs since the last right one. It is stored, so that a restart does not end the wait."""

    count: int = 0
    last_time: float = 0.0


class TooManyTries(Exception):
    """A PIN was not looked at, because it came too soon after several wrong ones."""


def pin_folder() -> Path:
    """Return the folder that holds the PIN alone. Deleting it is the way back in."""
    return data_folder() / PIN_FOLDER


def has_pin() -> bool:
    """Return whether a PIN is set. A damaged one counts, so that damage does not open the area."""
    try:
        return MergeableStore(pin_folder()).get("pin", PinHash) is not None
    except GameError:
        return True


def set_pin(pin: str | None) -> None:
    """Store the hash of a new PIN. None removes the PIN."""
    if pin is not None and not (pin.isascii() and pin.isdecimal() and SHORTEST_PIN <= len(pin) <= LONGEST_PIN):
        raise GameError(Translatable("A PIN has {least} to {most} digits.", least=SHORTEST_PIN, most=LONGEST_PIN))
    salt = secrets.token_bytes(16)
    MergeableStore(pin_folder()).set("pin", pin and PinHash(salt, _digest(pin, salt)))


def is_pin(entered: str) -> bool:
    """Return whether that is the PIN, or raise `TooManyTries`."""
    wrong: WrongTries = recall("wrong_pins", WrongTries())
    if wrong.count >= FREE_TRIES and 0 <= time.time() - wrong.last_time < WAIT_SECONDS:
        raise TooManyTries
    stored = MergeableStore(pin_folder()).get("pin", PinHash)
    right = stored is not None and hmac.compare_digest(_digest(entered, stored.salt), stored.digest)
    if wrong.count or not right:
        remember("wrong_pins", None if right else WrongTries(wrong.count + 1, time.time()))
    return right


def _digest(pin: str, salt: bytes) -> bytes:
    return hashlib.scrypt(pin.encode(), salt=salt, n=_COST, r=_BLOCK_SIZE, p=_PASSES, dklen=32)
