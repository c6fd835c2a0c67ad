"""This module holds the base of every stored record, and the one decoder that checks what is read from disk."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, dataclass_transform, overload

import msgspec

from bci.translatable import Translatable
from game.errors import GameError

T = TypeVar("T")

MAX_NUMBER = 1e100
"""No stored number is larger in size, so that sums and squares stay finite. Fields state tighter limits."""
MAX_DEPTH = 64

_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789E", b"000000000e")
_LARGE_EXPONENT = re.compile(rb"e\+?00+(?:[\s,\]}]|$)")


@dataclass_transform(frozen_default=True, field_specifiers=(msgspec.field,))  # type checkers do not inherit `frozen`
class Record(msgspec.Struct, frozen=True):
    """A record is a typed value that is stored as a JSON object.

    Its annotations say what a sound file holds, with limits as `Annotated[int, msgspec.Meta(ge=1)]`. A rule that
    spans fields raises ValueError in `__post_init__`. Unknown keys are ignored, so a new field with a default needs
    no new format version. A `float` field reads 10 as 10.0, whereas `int | float` keeps what was written.
    """


class MutableRecord(msgspec.Struct):
    """A mutable record is stored and checked like any other, but is counted up in place."""


class DamagedFile(GameError):
    """A stored file does not hold what its format requires."""

    def __init__(self, path: Path | str, cause: object) -> None:
        super().__init__(
            Translatable(
                "{path} is damaged ({cause}). Restore it from a backup, or open a packed copy of the player.",
                path=path,
                cause=cause,
            )
        )
        self.cause = cause if isinstance(cause, str) else str(cause)


@overload
def decode(content: object, kind: type[T], source: Path | str) -> T: ...
@overload
def decode(content: object, kind: Any, source: Path | str) -> Any: ...
def decode(content: object, kind: Any, source: Path | str) -> Any:
    """Return `content` as a value of the type `kind`, or raise DamagedFile, naming `source` and the faulty field.

    `content` is JSON as bytes, in any encoding that an editor may have saved it in, or values that are already parsed.
    """
    if isinstance(content, bytes):
        if not _may_hold_huge_number(content):
            with suppress(ValueError, RecursionError):  # the slower way below words the fault
                return _json_decoder(kind).decode(content)
        try:
            content = json.loads(content)
        except (ValueError, RecursionError) as error:
            raise DamagedFile(source, Translatable("it is not valid JSON")) from error
    _check_numbers(content, source, MAX_DEPTH)
    try:
        return msgspec.convert(content, kind)
    except ValueError as error:
        raise DamagedFile(source, _describe(error)) from error


def to_plain(value: object) -> Any:
    """Return a record, or anything that holds records, as dictionaries, sequences, text and numbers."""
    return msgspec.to_builtins(value, enc_hook=_plain_equivalent)


def encode(value: object) -> bytes:
    """Return one line of JSON. A number that is not finite raises ValueError, since it could not be read back."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False, default=to_plain).encode() + b"\n"


@cache
def _json_decoder(kind: Any) -> msgspec.json.Decoder:
    return msgspec.json.Decoder(kind)


def _may_hold_huge_number(content: bytes) -> bool:
    """Return whether JSON has 30 digits in a row, or a number whose exponent has two. Plain searches keep it quick."""
    shape = content.translate(_DIGITS_AS_ZEROS)
    return b"0" * 30 in shape or ((b"0e00" in shape or b"0e+00" in shape) and bool(_LARGE_EXPONENT.search(shape)))


def _plain_equivalent(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, str):
        return str.__str__(value)
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        return value.tolist()
    raise TypeError(f"A {type(value).__name__} cannot be stored.")


def _check_numbers(value: object, source: Path | str, depth: int) -> None:
    if isinstance(value, int | float):
        if not abs(value) <= MAX_NUMBER:
            raise DamagedFile(source, Translatable("it holds a number that is not finite, or is impossibly large"))
    elif isinstance(value, dict | list | tuple):
        if not depth:
            raise DamagedFile(source, Translatable("it is nested more than {max_depth} deep", max_depth=MAX_DEPTH))
        for part in value.values() if isinstance(value, dict) else value:
            _check_numbers(part, source, depth - 1)


def _describe(error: ValueError) -> str:
    """Turn msgspec's "Expected `int`, got `str` - at `$.easy`" into "easy: expected int, got str"."""
    fault, _, place = str(error).partition(" - at ")
    fault = f"{fault[:1].lower()}{fault[1:200]}".replace("`", "").removesuffix(".")
    place = place.strip("`$.")
    return f"{place:.80}: {fault}" if place else fault
