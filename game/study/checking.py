"""Reads a TOML file into a model, and words every fault that it holds."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from bci.errors import BciError
from bci.formats.text import read_toml
from game.errors import GameError

FORMAT = 1
_MOST_FAULTS = 10
_TABLE = "make it a table of settings, under its name in brackets"
_WORDS = {
    "missing": "it is missing. Add it",
    "string_pattern_mismatch": "use only letters without accents, digits, - and _, and 40 at most",
    "string_type": "make it text in quotes",
    "int_type": "make it a whole number, without quotes",
    "float_type": "make it a number, without quotes",
    "bool_type": "make it true or false, without quotes",
    "list_type": "make it a list; begin each block or item with its name in double brackets",
    "dict_type": _TABLE,
    "model_type": _TABLE,
    "model_attributes_type": _TABLE,
    "too_short": "it is empty. Add at least one",
    "union_tag_not_found": 'its kind is missing. Add a line such as kind = "game"',
}


def _printable(text: str) -> str:
    if any(letter < " " and letter not in "\n\t" for letter in text):
        raise ValueError("it holds a control character. Remove it")
    return unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ").strip()


def _known_format(number: int) -> int:
    if number != FORMAT:
        raise ValueError(f"this Barnstorm reads format {FORMAT}. Update Barnstorm if the file is newer")
    return number


Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,40}$")]
Line = Annotated[str, Field(max_length=400), AfterValidator(_printable)]
Words = Annotated[str, Field(max_length=4000), AfterValidator(_printable)]
Format = Annotated[int, AfterValidator(_known_format)]


class Checked(BaseModel):
    """A misspelt key is refused, since it would leave a default in force unnoticed."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True)


M = TypeVar("M", bound=Checked)


def read_checked(path: Path, model: type[M]) -> M:
    try:
        return checked(read_toml(path), model, path.name)
    except BciError as error:
        raise GameError(str(error)) from error


def checked(content: Mapping[str, Any], model: type[M], source: str) -> M:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise refusal(source, map(_fault, error.errors(include_url=False))) from error


def refusal(source: str, faults: Iterable[str]) -> GameError:
    lines = list(dict.fromkeys(faults))
    more = [f"…and {len(lines) - _MOST_FAULTS} more."] * (len(lines) > _MOST_FAULTS)
    return GameError("\n  ".join([f"{source} cannot be used:", *lines[:_MOST_FAULTS], *more]))


def choose_from(word: object, known: Iterable[str]) -> str:
    """The remedy for a word that is not among the known ones."""
    names = list(known)
    close = get_close_matches(str(word)[:40].lower(), [name for name in names if name != word], n=1)
    return f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(names)}." if names else "Add it."


def _fault(error: Mapping[str, Any]) -> str:
    kind, place = error["type"], _place(error["loc"])
    if kind == "extra_forbidden":
        close = get_close_matches(str(error["loc"][-1])[:40].lower(), set(_all_keys(Checked)), n=1)
        hint = f"Did you mean {close[0]}?" if close and close[0] != error["loc"][-1] else "Remove it, or move it."
        return f"{place}: there is no such setting here. {hint}"
    if kind == "union_tag_invalid":
        known = [tag.strip("' ") for tag in error["ctx"]["expected_tags"].split(",")]
        return f"{place}: there is no kind {error['ctx']['tag']!r:.40}. {choose_from(error['ctx']['tag'], known)}"
    words = _WORDS.get(kind) or error["msg"].removeprefix("Value error, ").replace("Input should be", "make it")
    found = "" if isinstance(error["input"], dict | list) else f" is {error['input']!r:.40}"
    return f"{place}{found}: {words}."


def _place(location: Sequence[str | int]) -> str:
    """("part", "easy", 0, "game", "level") is "part.easy 1 (game), level"."""
    words, in_block = "", location[:1] in (("block",), ("part",))
    for before, each in zip((None, *location), location, strict=False):
        if isinstance(each, int):
            words += f" {each + 1}"
        elif isinstance(before, int) and in_block:
            words, in_block = f"{words} ({each})", False
        else:
            words += f"{', ' if words[-1:] in (*'0123456789', ')') else '.'}{each:.40}"
    return words.removeprefix(".") or "the file"


def _all_keys(model: type[Checked]) -> Iterator[str]:
    for each in model.__subclasses__():
        yield from each.model_fields
        yield from _all_keys(each)
