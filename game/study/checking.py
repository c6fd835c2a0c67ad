"""This module reads a protocol or a questionnaire that someone wrote, and lists every fault in plain words.

The decoder stops at the first fault. An author wants them all, so each setting is decoded on its own first.
"""

import math
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta
from msgspec import inspect as kinds

from bci.errors import BciError
from bci.formats.text import read_toml
from bci.translatable import Translatable, joined, message_of
from game.errors import GameError
from game.store.io.formats import Format
from game.store.io.records import DamagedFile, Record, decode

_MOST_FAULTS = 10
_TABLE = Translatable("make it a table of settings, under its name in brackets")
_LIST = Translatable("make it a list; begin each block or item with its name in double brackets")


def checked_by(check: Callable[[Any], Any]) -> Meta:
    """Return an annotation that passes a setting through `check`, which cleans it or raises ValueError."""
    return Meta(extra={"check": check})


def _printable_text(longest: int) -> Meta:
    def check(text: object) -> str:
        if not isinstance(text, str):
            raise ValueError(Translatable("make it text in quotes"))
        if len(text) > longest:
            raise ValueError(Translatable("shorten it to {longest} characters", longest=longest))
        if any(letter < " " and letter not in "\n\t" for letter in text):
            raise ValueError(Translatable("it holds a control character. Remove it"))
        return unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ").strip()

    return checked_by(check)


Name = Annotated[str, Meta(pattern=r"^[A-Za-z0-9_-]{1,40}\Z")]
Line = Annotated[str, _printable_text(400)]
Paragraphs = Annotated[str, _printable_text(4000)]


class Settings(Record, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Settings are a table that someone wrote. A misspelt key is refused, since it would leave a default in force."""


S = TypeVar("S", bound=Settings)


def read_table(path: Path) -> dict[str, Any]:
    """Return the content of a TOML file, however its owner saved it."""
    try:
        return dict(read_toml(path))
    except BciError as error:
        raise GameError(message_of(error)) from error


def decode_settings(content: Mapping[str, Any], kind: type[S], file_format: Format, source: str) -> S:
    """Return `content` as settings of the type `kind`, or raise a GameError that lists its faults."""
    if type(version := content.get("format", 1)) is not int or version < 1:
        raise refusal(
            source,
            [Translatable("format is {version!r:.40}: make it {newest}.", version=version, newest=file_format.version)],
        )
    current = {**file_format.migrate(dict(content), version, source), "format": file_format.version}
    finder = _FaultFinder()
    cleaned = finder.check(current, _type_info(kind), "")
    if finder.faults:
        raise refusal(source, finder.faults)
    try:
        return decode(cleaned, kind, source)
    except DamagedFile as error:  # a rule that spans several settings
        raise refusal(source, [Translatable("{cause}.", cause=error.cause)]) from error


def refusal(source: str, faults: Iterable[str]) -> GameError:
    """Return the error that lists a file's faults, one on each line."""
    lines = list(dict.fromkeys(faults))
    more = [Translatable("…and {count} more.", count=len(lines) - _MOST_FAULTS)] * (len(lines) > _MOST_FAULTS)
    heading = Translatable("{source} cannot be used:", source=source)
    return GameError(joined([heading, *lines[:_MOST_FAULTS], *more], "\n  "))


def choose_from(word: object, known: Iterable[str]) -> str:
    """Return the remedy for a word that is not among the known ones."""
    names = list(known)
    return _suggestion(word, names) or (
        Translatable("Choose from {names}.", names=", ".join(names)) if names else Translatable(Translatable("Add it."))
    )


def _suggestion(word: object, known: Iterable[str]) -> str | None:
    close = get_close_matches(str(word)[:40].lower(), [name for name in known if name != word], n=1)
    return Translatable("Did you mean {close}?", close=close[0]) if close else None


_type_info = cache(kinds.type_info)


class _FaultFinder:
    """A fault finder walks a file's content beside its types, and notes each setting that does not fit."""

    def __init__(self) -> None:
        self.faults: list[str] = []

    def check(self, value: Any, kind: kinds.Type, place: str) -> Any:
        """Return the value with its text cleaned. `place` names it for the author, as in "block 1 (game), level"."""
        try:
            return self._check(value, kind, place)
        except ValueError as remedy:
            if not isinstance(value, dict | list):
                place = Translatable("{place} is {value!r:.40}", place=place, value=value)
            self.faults.append(Translatable("{place}: {remedy}.", place=place, remedy=remedy))
            return None

    def _check(self, value: Any, kind: kinds.Type, place: str) -> Any:
        match kind:
            case kinds.Metadata(extra={"check": check}):
                return check(value)
            case kinds.UnionType(types=(inner, kinds.NoneType())):
                return None if value is None else self._check(value, inner, place)
            case kinds.UnionType():
                return self._block(value, kind, place)
            case kinds.StructType():
                return self._table(value, kind, place)
            case kinds.ListType():
                _require_length(value, list, kind, _LIST)
                return [self.check(each, kind.item_type, f"{place} {n}") for n, each in enumerate(value, 1)]
            case kinds.DictType():
                _require_length(value, dict, kind, _TABLE)
                return {
                    self.check(key, kind.key_type, Translatable("a name in {place}", place=place)): self.check(
                        each, kind.value_type, _inside(place, key)
                    )
                    for key, each in value.items()
                }
        _require_plain_value(value, kind)
        return value

    def _block(self, value: Any, union: kinds.UnionType, place: str) -> Any:
        by_tag = {str(each.tag): each for each in union.types if isinstance(each, kinds.StructType)}
        if not isinstance(value, dict):
            raise ValueError(_TABLE)
        if "kind" not in value:
            raise ValueError(Translatable('its kind is missing. Add a line such as kind = "game"'))
        if (tag := str(value["kind"])) not in by_tag:
            self.faults.append(
                Translatable(
                    "{place}: there is no kind {tag!r:.40}. {remedy}",
                    place=place,
                    tag=tag,
                    remedy=choose_from(tag, by_tag),
                )
            )
            return None
        return self._table(value, by_tag[tag], f"{place} ({tag})")

    def _table(self, value: Any, kind: kinds.StructType, place: str) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ValueError(_TABLE)
        fields, cleaned = {field.name: field for field in kind.fields}, dict(value)
        for name, field in fields.items():
            if name in value:
                cleaned[name] = self.check(value[name], field.type, _inside(place, name))
            elif field.required:
                self.faults.append(Translatable("{place}: it is missing. Add it.", place=_inside(place, name)))
        for name in (name for name in value if name not in fields and name != kind.tag_field):
            remedy = _suggestion(name, fields) or Translatable("Remove it, or move it.")
            self.faults.append(
                Translatable(
                    "{place}: there is no such setting here. {remedy}", place=_inside(place, name), remedy=remedy
                )
            )
        return cleaned


def _inside(place: str, name: str) -> str:
    joint = "" if not place else ", " if place[-1] in "0123456789)" else "."
    return f"{place}{joint}{name:.40}"


def _require_length(value: Any, container: type, kind: kinds.ListType | kinds.DictType, remedy: str) -> None:
    if not isinstance(value, container):
        raise ValueError(remedy)
    length, fewest, most = len(value), kind.min_length or 0, kind.max_length  # type: ignore[arg-type]
    if length < fewest:
        raise ValueError(
            Translatable("it is empty. Add at least one")
            if fewest == 1
            else Translatable("give it {fewest} entries", fewest=fewest)
        )
    if most is not None and length > most:
        raise ValueError(Translatable("give it {most} entries at most", most=most))


def _require_plain_value(value: Any, kind: kinds.Type) -> None:
    match kind:
        case kinds.BoolType() if not isinstance(value, bool):
            raise ValueError(Translatable("make it true or false, without quotes"))
        case kinds.LiteralType() if value not in kind.values:
            *others, last = (f'"{each}"' for each in kind.values)
            raise ValueError(Translatable("make it {names} or {last}", names=", ".join(others), last=last))
        case kinds.StrType() if not isinstance(value, str):
            raise ValueError(Translatable("make it text in quotes"))
        case kinds.StrType(pattern=str()):
            try:
                msgspec.convert(value, Name)
            except ValueError:
                raise ValueError(
                    Translatable("use only letters without accents, digits, - and _, and 40 at most")
                ) from None
        case kinds.IntType() if type(value) is not int:
            raise ValueError(Translatable("make it a whole number, without quotes"))
        case kinds.FloatType() if type(value) not in (int, float) or not abs(value) < math.inf:
            raise ValueError(Translatable("make it a number, without quotes"))
        case kinds.IntType() | kinds.FloatType():
            if kind.ge is not None and value < kind.ge:
                raise ValueError(Translatable("make it {ge:g} or more", ge=kind.ge))
            if kind.le is not None and value > kind.le:
                raise ValueError(Translatable("make it {le:g} or less", le=kind.le))
