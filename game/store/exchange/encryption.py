"""This module encrypts and decrypts streams of any length with libsodium's secretstream (XChaCha20-Poly1305)."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from nacl import bindings as sodium
from nacl.exceptions import CryptoError

CHUNK = 2**20
KEY_BYTES = sodium.crypto_secretstream_xchacha20poly1305_KEYBYTES
_HEADER_BYTES = sodium.crypto_secretstream_xchacha20poly1305_HEADERBYTES
_TAG_BYTES = sodium.crypto_secretstream_xchacha20poly1305_ABYTES
_FINAL = sodium.crypto_secretstream_xchacha20poly1305_TAG_FINAL


class NotAuthentic(Exception):
    """A stream was cut short or altered, or was encrypted with another key."""


class EncryptingWriter:
    """This encrypts what is written to it into a file. Only `finish` makes the stream whole."""

    def __init__(self, file: BinaryIO, key: bytes) -> None:
        self._file, self._waiting = file, bytearray()
        self._state = sodium.crypto_secretstream_xchacha20poly1305_state()
        file.write(sodium.crypto_secretstream_xchacha20poly1305_init_push(self._state, key))

    def write(self, content: bytes) -> int:
        self._waiting += content
        while len(self._waiting) >= CHUNK:
            self._push(bytes(self._waiting[:CHUNK]), 0)
            del self._waiting[:CHUNK]
        return len(content)

    def flush(self) -> None:
        """Do nothing, since every chunk but the last has to be full."""

    def finish(self) -> None:
        """Write the last chunk, which is short and is marked as the last."""
        self._push(bytes(self._waiting), _FINAL)

    def _push(self, chunk: bytes, tag: int) -> None:
        self._file.write(sodium.crypto_secretstream_xchacha20poly1305_push(self._state, chunk, None, tag))


def encrypt(chunks: Iterable[bytes], file: BinaryIO, key: bytes) -> None:
    """Write the chunks to the file as one whole stream."""
    writer = EncryptingWriter(file, key)
    for chunk in chunks:
        writer.write(chunk)
    writer.finish()


def decrypt(file: BinaryIO, key: bytes) -> Iterator[bytes]:
    """Yield the content of the rest of the file. It may be trusted only if this ends without NotAuthentic."""
    state, tag = sodium.crypto_secretstream_xchacha20poly1305_state(), None
    try:
        sodium.crypto_secretstream_xchacha20poly1305_init_pull(state, file.read(_HEADER_BYTES), key)
        while tag != _FINAL:
            chunk, tag = sodium.crypto_secretstream_xchacha20poly1305_pull(state, file.read(CHUNK + _TAG_BYTES))
            yield chunk
    except CryptoError as error:
        raise NotAuthentic from error


def encrypted_size(size: int) -> int:
    """Return the size of the stream for content of that many bytes."""
    return _HEADER_BYTES + size + _TAG_BYTES * (size // CHUNK + 1)
