"""This module decides which home an invitation serves.

A home leaves a claim with a public key of its own. The clinic accepts the first that it finds, and signs a verdict that
names it. Both stay in the folder, so that a later home is turned away and a restored clinic finds its home again.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

from msgspec.structs import replace

from game.store.exchange.encryption import NotAuthentic
from game.store.exchange.link.folder import LinkFolder, SharedFile
from game.store.exchange.link.records import Key, LinkKeys
from game.store.exchange.link.sealing import Header, Kind, Sealer, is_signed, public_key
from game.store.io.formats import LINK_FILE
from game.store.io.records import DamagedFile, Record

T = TypeVar("T")


class Claim(Record):
    """A claim asks the clinic for the link."""

    home_key: Key


class Verdict(Record):
    """A verdict says which home has the link, or that it is still open, or that it has ended."""

    home_key: Key | None
    ended: bool
    signature: str = ""

    @property
    def text(self) -> str:
        """Return what the clinic signs."""
        return f"verdict {self.home_key} {self.ended}"


def read_records(
    folder: LinkFolder, files: Sequence[SharedFile], kind: Kind, record: type[T]
) -> Iterator[tuple[SharedFile, T]]:
    """Yield the sound files of a kind, each with what it holds."""
    for each in files:
        if each.header and each.header.kind == kind and each.is_whole:
            with suppress(NotAuthentic, DamagedFile, OSError):
                yield each, LINK_FILE.decode(b"".join(folder.read(each)), record, each.path)


def read_verdicts(folder: LinkFolder, files: Sequence[SharedFile], keys: LinkKeys) -> dict[SharedFile, Verdict]:
    """Return the verdicts that the clinic has signed."""
    found = read_records(folder, files, Kind.VERDICT, Verdict)
    return {file: each for file, each in found if is_signed(keys.invitation, each.text, each.signature)}


def read_claims(folder: LinkFolder, files: Sequence[SharedFile]) -> dict[SharedFile, Claim]:
    """Return the claims."""
    return dict(read_records(folder, files, Kind.CLAIM, Claim))


def own_statement(keys: LinkKeys) -> tuple[Kind, Claim | Verdict]:
    """Return the claim or the verdict that this side keeps in the folder."""
    if keys.side == "home":
        return Kind.CLAIM, Claim(public_key(keys.private_key))
    return Kind.VERDICT, _signed(keys, Verdict(keys.home_key, ended=False))


def write_statement(folder: LinkFolder, keys: LinkKeys) -> None:
    """Leave this side's claim or verdict in the folder."""
    kind, statement = own_statement(keys)
    content = LINK_FILE.encode(statement)
    folder.write(Sealer(keys), Header(kind, keys.side, len(content)), [content])


def farewell(keys: LinkKeys) -> str:
    """Return the sealed file with which this side will one day end the link, in hexadecimal."""
    if keys.side == "home":
        return Sealer(keys).sealed(Kind.FAREWELL, b"").hex()
    return Sealer(keys).sealed(Kind.VERDICT, LINK_FILE.encode(_signed(keys, Verdict(None, ended=True)))).hex()


def choose_home(folder: LinkFolder, files: Sequence[SharedFile], keys: LinkKeys) -> str | None:
    """Return the public key of the home that the clinic accepted before, or else of the first that it finds."""
    wanted = [each.home_key for each in read_verdicts(folder, files, keys).values()]
    wanted += [each.home_key for each in read_claims(folder, files).values()]
    return next((key for key in wanted if key and Sealer(replace(keys, home_key=key)).is_paired), None)


def _signed(keys: LinkKeys, verdict: Verdict) -> Verdict:
    return replace(verdict, signature=Sealer(keys).sign(verdict.text))
