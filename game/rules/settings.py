"""This module checks a level's settings and a game's options against the record that the game declares."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta, Struct, inspect

from bci.translatable import Translatable, message_of
from game.errors import GameError

Record = TypeVar("Record", bound=Struct)

Share = Annotated[float, Meta(ge=0, le=1)]
Tempo = Annotated[float, Meta(ge=0.5, le=2.5)]
"""The music's tempo is a multiple of its usual one."""

_KINDS = {
    inspect.FloatType: Translatable("a number"),
    inspect.IntType: Translatable("a whole number"),
    inspect.BoolType: Translatable("true or false"),
    inspect.StrType: Translatable("text in quotes"),
}


class Level(Struct, frozen=True, kw_only=True):
    """A level holds the settings of one [[level]] table. Each game extends this record with its own settings."""

    speed: Annotated[float, Meta(ge=0.01, le=1000)]
    """Controllers read this as the level's relative demand, so it must rise from level to level."""


class Options(Struct, frozen=True, kw_only=True):
    """Options choose how one run of a game is played. Each game extends this record with its own options."""

    practice: bool = False
    """A practice waits for the player, and is done after a few successes."""


def read_settings(table: Mapping[str, Any], record: type[Record]) -> Record:
    """Return `table` as a `record`, or raise a GameError that names the wrong setting and says what it may be."""
    fields = _fields(record)
    refuse_unknown(table, fields)
    values = {}
    for key, field in fields.items():
        if table.get(key) is not None:
            values[key] = read_setting(key, table[key], field.type)
        elif field.required:
            raise GameError(
                Translatable(
                    "{key} is missing. Add a line {key} = …, with {expected}.", key=key, expected=_expected(field.type)
                )
            )
    try:
        return record(**values)
    except ValueError as error:  # A record's __post_init__ refuses settings that do not go together.
        raise GameError(message_of(error)) from error


def read_setting(key: str, value: Any, kind: Any) -> Any:
    """Return `value` as the type `kind`. A number or a switch that was typed in quotes means the same."""
    try:
        return msgspec.convert(value.strip() if isinstance(value, str) else value, kind, strict=False)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise GameError(
            Translatable("{key} is {value!r:.40}. Make it {expected}.", key=key, value=value, expected=_expected(kind))
        ) from error


def read_options(owner: str, table: Mapping[str, Any], record: type[Record]) -> Record:
    """Return a game's or a task's options. A misspelt one is refused, since it would change an experiment unnoticed."""
    known = _fields(record)
    for key in table:
        if key not in known:
            raise GameError(
                Translatable(
                    "The {owner} has no option {key!r:.40}. Choose from {names}.",
                    owner=owner,
                    key=key,
                    names=", ".join(known),
                )
            )
    return read_settings(table, record)


def refuse_unknown(table: Mapping[str, Any], known: Collection[str]) -> None:
    """Raise a GameError for a misspelt key, which would otherwise leave its default in force unnoticed."""
    for key in table:
        if key not in known:
            close = get_close_matches(str(key)[:40].lower(), known, n=1)
            remedy = (
                Translatable("Did you mean {close}?", close=close[0])
                if close
                else Translatable("The settings here are {names}.", names=", ".join(known))
            )
            raise GameError(Translatable("{key!r:.40} is not a setting. {remedy}", key=key, remedy=remedy))


@cache
def _fields(record: type[Struct]) -> dict[str, msgspec.structs.FieldInfo]:
    return {field.name: field for field in msgspec.structs.fields(record)}


def _expected(kind: Any) -> str:
    info = inspect.type_info(kind)
    if isinstance(info, inspect.LiteralType):
        return Translatable("one of {choices}", choices=", ".join(f'"{choice}"' for choice in info.values))
    words = _KINDS.get(type(info), Translatable("a value of the kind that the game documents"))
    if isinstance(info, inspect.FloatType | inspect.IntType) and info.ge is not None and info.le is not None:
        return Translatable("{words} from {ge:g} to {le:.10g}", words=words, ge=info.ge, le=info.le)
    return words
