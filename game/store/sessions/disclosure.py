"""Marks on a record's fields say who may see them, and the functions here apply those marks.

A field is marked in its annotation, as in `level: Annotated[int, EXPORTED | UNBLINDS]`. A field without a mark, such
as a headset's name, never leaves the computer in an export or a broadcast.
"""

from enum import Flag, auto
from functools import cache
from types import NoneType
from typing import Annotated, Any, TypeVar, get_args, get_origin

import msgspec

R = TypeVar("R", bound=msgspec.Struct)


class Disclosure(Flag):
    """A disclosure says where a field, or a whole event, may go."""

    EXPORTED = auto()
    BROADCAST = auto()
    BROADCAST_UNLESS_BLIND = auto()
    """It stays on record in a blind study, but is kept from the assessor who watches a recorder."""
    UNBLINDS = auto()
    """It could give away the arm, so it is withheld from everyone while the study is blind."""


PRIVATE = Disclosure(0)
EXPORTED, BROADCAST, BROADCAST_UNLESS_BLIND, UNBLINDS = Disclosure
SHARED = EXPORTED | BROADCAST


def blinded(record: R) -> R:
    """Return a copy in which each field that unblinds is None or empty, in nested records too."""
    changes = {}
    for name, (marks, kind) in _marks(type(record)).items():
        if UNBLINDS in marks:
            changes[name] = None if NoneType in get_args(kind) else (get_origin(kind) or kind)()
        elif isinstance(value := getattr(record, name), msgspec.Struct):
            changes[name] = blinded(value)
    return msgspec.structs.replace(record, **changes)


def exported_fields(record: msgspec.Struct) -> dict[str, Any]:
    """Return the fields that an export may hold. A blind study's records are already masked when they are read."""
    return _fields(record, EXPORTED, PRIVATE)


def broadcast_fields(record: msgspec.Struct, *, blind: bool) -> dict[str, Any]:
    """Return the fields that other recorders may receive."""
    if blind:
        return _fields(record, BROADCAST, UNBLINDS)
    return _fields(record, BROADCAST | BROADCAST_UNLESS_BLIND, PRIVATE)


def _fields(record: msgspec.Struct, wanted: Disclosure, refused: Disclosure) -> dict[str, Any]:
    found = {}
    for name, (marks, _) in _marks(type(record)).items():
        if marks & wanted and not marks & refused:
            value = getattr(record, name)
            found[name] = _fields(value, wanted, refused) if isinstance(value, msgspec.Struct) else value
    return found


@cache
def _marks(kind: type[msgspec.Struct]) -> dict[str, tuple[Disclosure, Any]]:
    found = {}
    for field in msgspec.structs.fields(kind):
        plain, *notes = get_args(field.type) if get_origin(field.type) is Annotated else (field.type,)
        found[field.name] = next((note for note in notes if isinstance(note, Disclosure)), PRIVATE), plain
    return found
