"""This module locks packed files, invitations and backups with a passphrase.

It follows libsodium's recipe for files: Argon2id turns the passphrase into the key of a secretstream.
"""

import secrets
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.files import data_folder

MAGIC = b"Barnstorm, locked, 1\n"
MIN_LENGTH = 8
PASSES, MEMORY_BYTES = 3, 2**28
"""These are libsodium's moderate limits. They are fixed by the format, so that no file can ask for more."""
_SALT_BYTES = 16


class PassphraseNeeded(GameError):
    """A file is locked, and no passphrase or a wrong one was given."""


def is_locked(path: Path) -> bool:
    """Return whether a file needs a passphrase."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def check_new_passphrase(passphrase: str) -> str:
    """Return a passphrase that is long enough, or raise GameError."""
    if len(passphrase.strip()) < MIN_LENGTH:
        raise GameError(
            Translatable("That passphrase is too short. Use at least {limit} characters.", limit=MIN_LENGTH)
        )
    return passphrase


@contextmanager
def locking(file: BinaryIO, passphrase: str | None) -> Iterator[BinaryIO]:
    """Yield a file that encrypts into this one, and cannot seek. Without a passphrase, yield the file itself."""
    if passphrase is None:
        yield file
        return
    from game.store.exchange.encryption import EncryptingWriter

    salt = secrets.token_bytes(_SALT_BYTES)
    file.write(MAGIC + salt)
    writer = EncryptingWriter(file, _key(check_new_passphrase(passphrase), salt))
    yield cast(BinaryIO, writer)
    writer.finish()


@contextmanager
def unlocking(path: Path, passphrase: str | None) -> Iterator[BinaryIO]:
    """Open a file. A locked one is decrypted into a nameless file in the data folder, which even a kill removes."""
    with path.open("rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            file.seek(0)
            yield file
            return
        if passphrase is None:
            raise PassphraseNeeded(Translatable("{path} is locked. Give its passphrase to open it.", path=path))
        from game.store.exchange.encryption import NotAuthentic, decrypt

        data_folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=data_folder(), prefix=".") as plain:
            try:
                plain.writelines(decrypt(file, _key(passphrase, file.read(_SALT_BYTES).ljust(_SALT_BYTES))))
            except NotAuthentic as error:
                raise PassphraseNeeded(
                    Translatable(
                        "The passphrase is wrong, or {path} is damaged. Try again. Nothing has been changed.", path=path
                    )
                ) from error
            plain.seek(0)
            yield cast(BinaryIO, plain)


def _key(passphrase: str, salt: bytes) -> bytes:
    """Keyboards of different systems spell an accent differently, so the passphrase is normalised."""
    from nacl.pwhash import argon2id

    secret = unicodedata.normalize("NFKC", passphrase.strip()).encode(errors="surrogatepass")
    return argon2id.kdf(32, secret, salt, opslimit=PASSES, memlimit=MEMORY_BYTES)
