"""This module seals and opens the files of a shared folder. Without a key, each looks like random bytes.

A file begins with a header of fixed size in one of libsodium's boxes. The header says what the file is, and holds the
key of the stream that follows. So a stranger's file is refused after its first bytes, however large it is.
"""

import hmac
import io
import secrets
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import chain
from typing import BinaryIO

from nacl.exceptions import CryptoError
from nacl.hashlib import blake2b
from nacl.public import Box, PrivateKey, PublicKey
from nacl.secret import SecretBox
from nacl.signing import SigningKey, VerifyKey

from game.store.computer import Site
from game.store.exchange.encryption import CHUNK, KEY_BYTES, decrypt, encrypt, encrypted_size
from game.store.exchange.link.records import Invitation, LinkKeys

MIN_PADDED = 2**11
_HEADER = struct.Struct(f">B?8sQ{KEY_BYTES}s")
HEADER_BYTES = _HEADER.size + SecretBox.NONCE_SIZE + SecretBox.MACBYTES


class Kind(IntEnum):
    """These are the kinds of file. The first two are sealed with the invitation's secret, the rest for one reader."""

    CLAIM = 1
    VERDICT = 2
    STATUS = 3
    BATCH = 4
    FAREWELL = 5


@dataclass(frozen=True)
class Header:
    """A header says what a file is. Its name is never believed, since anyone can change that."""

    kind: Kind
    sender: Site
    size: int
    """The content has this many bytes, before it is padded."""
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    key: bytes = field(default_factory=lambda: secrets.token_bytes(KEY_BYTES), repr=False)

    @property
    def file_size(self) -> int:
        """Return the size of the whole file."""
        return HEADER_BYTES + encrypted_size(padded_size(self.size))


def padded_size(size: int) -> int:
    """Return the next power of two, or from 1 MB on the next whole megabyte."""
    return max(MIN_PADDED, 1 << (size - 1).bit_length()) if size < CHUNK else -(-size // CHUNK) * CHUNK


def new_key() -> str:
    """Return a new secret, private or signing key."""
    return secrets.token_hex(32)


def public_key(private_key: str) -> str:
    """Return the key with which others encrypt for the holder of that one."""
    return bytes(PrivateKey(bytes.fromhex(private_key)).public_key).hex()


def verify_key(signing_key: str) -> str:
    """Return the key that checks the signatures of that one."""
    return bytes(SigningKey(bytes.fromhex(signing_key)).verify_key).hex()


def is_signed(invitation: Invitation, text: str, signature: str) -> bool:
    """Return whether the clinic that made the invitation has signed the text."""
    with suppress(CryptoError, ValueError):
        VerifyKey(bytes.fromhex(invitation.clinic_verify_key)).verify(text.encode(), bytes.fromhex(signature))
        return True
    return False


class Sealer:
    """A sealer holds one side's keys. Until the clinic has accepted a home, it knows only claims and verdicts."""

    def __init__(self, keys: LinkKeys) -> None:
        self._keys = keys
        self._boxes: dict[Kind, Box | SecretBox] = dict.fromkeys(
            (Kind.CLAIM, Kind.VERDICT), SecretBox(bytes.fromhex(keys.invitation.secret))
        )
        if other := keys.home_key if keys.side == "clinic" else keys.invitation.clinic_key:
            with suppress(CryptoError):  # libsodium refuses a weak public key
                pair = Box(PrivateKey(bytes.fromhex(keys.private_key)), PublicKey(bytes.fromhex(other)))
                self._boxes |= dict.fromkeys((Kind.STATUS, Kind.BATCH, Kind.FAREWELL), pair)

    @property
    def is_paired(self) -> bool:
        """Return whether it can seal files for the other side."""
        return Kind.BATCH in self._boxes

    def seal(self, header: Header, chunks: Iterable[bytes], file: BinaryIO) -> None:
        """Write a whole file."""
        fields = (header.kind, header.sender == "clinic", bytes.fromhex(header.id), header.size, header.key)
        file.write(self._boxes[header.kind].encrypt(_HEADER.pack(*fields)))
        encrypt(chain(chunks, [bytes(padded_size(header.size) - header.size)]), file, header.key)

    def sealed(self, kind: Kind, content: bytes) -> bytes:
        """Return a small file from this side."""
        self.seal(Header(kind, self._keys.side, len(content)), [content], file := io.BytesIO())
        return file.getvalue()

    def read_header(self, beginning: bytes) -> Header | None:
        """Return the header that a file begins with, or None if the file is not of this link."""
        for box in filter(None, map(self._boxes.get, (Kind.BATCH, Kind.CLAIM))):
            with suppress(CryptoError, ValueError, struct.error):
                kind, from_clinic, file_id, size, key = _HEADER.unpack(box.decrypt(beginning))
                if self._boxes.get(kind) is box:  # or whoever saw the invitation could pass for the home
                    return Header(Kind(kind), "clinic" if from_clinic else "home", size, file_id.hex(), key)
        return None

    def sign(self, text: str) -> str:
        """Return the clinic's signature of the text."""
        assert self._keys.signing_key
        return SigningKey(bytes.fromhex(self._keys.signing_key)).sign(text.encode()).signature.hex()

    def new_name(self) -> str:
        """Return a name of random digits, which this side alone can recognise as its own."""
        start = secrets.token_hex(8)
        return start + self._name_tag(start)

    def is_own_name(self, name: str) -> bool:
        """Return whether `new_name` made that name."""
        return hmac.compare_digest(name[16:], self._name_tag(name[:16]))

    def _name_tag(self, start: str) -> str:
        return blake2b(start.encode(), 16, bytes.fromhex(self._keys.private_key), person=b"file name").hexdigest()[:16]


def read_content(header: Header, file: BinaryIO) -> Iterator[bytes]:
    """Yield a file's content without its padding. It may be trusted only if this ends without NotAuthentic."""
    file.seek(HEADER_BYTES)
    left = header.size
    for chunk in decrypt(file, header.key):
        yield chunk[:left]
        left = max(0, left - len(chunk))
