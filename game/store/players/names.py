"""This module cleans and compares people's names, so that two that look the same are never two players."""

import re
import unicodedata

from bci.translatable import Translatable
from game.errors import GameError

MAX_NAME = 200

_JOINERS = "\u200c\u200d\ufe00-\ufe0f\U000e0100-\U000e01ef"
"""These cannot be seen themselves, but change how Persian, Indic scripts, some kanji and emoji are drawn."""
_BLANKS = "\u034f\u115f\u1160\u17b4\u17b5\u2800\u3164\uffa0"
"""These draw nothing, although Unicode does not class them as formatting."""
_INVISIBLE = re.compile(f"[{_JOINERS}{_BLANKS}]")
_KEPT = re.compile(f"[{_JOINERS}]")
_PUNCTUATION = str.maketrans("‘’ʼ`´‐‑‒–—−", "'''''------")
_LATIN_TWINS = str.maketrans(
    "АВЕКМНОРСТХУІЈЅаеорсухіјѕ" "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧον",
    "ABEKMHOPCTXYIJSaeopcyxijs" "ABEZHIKMNOPTYXov",
)  # fmt: skip
"""These Cyrillic and Greek letters are drawn as Latin ones are."""


def clean_name(name: str) -> str:
    """Return a name as it is stored: without stray spaces, or the invisible marks that pasted text brings along."""
    visible = "".join(letter for letter in name[: 10 * MAX_NAME] if _KEPT.match(letter) or not _is_invisible(letter))
    cleaned = " ".join(unicodedata.normalize("NFC", visible).split()).strip("\u200c\u200d ")
    unprintable = any(unicodedata.category(letter) in ("Cc", "Cs") for letter in cleaned)
    if not name_key(cleaned) or len(cleaned) > MAX_NAME or len(name) > 10 * MAX_NAME or unprintable:
        raise GameError(
            Translatable(
                "That name is empty, too long or unprintable. Use 1 to {max_name} letters, digits or signs.",
                max_name=MAX_NAME,
            )
        )
    return cleaned


def name_key(name: str) -> str:
    """Return what two spellings of one name share, whatever their case, width, apostrophes or invisible marks."""
    return _plain(name).casefold()


def search_key(text: str) -> str:
    """Return text as a search compares it, without accents too, so that "zoe" finds Zoë."""
    return "".join(each for each in unicodedata.normalize("NFD", name_key(text)) if not unicodedata.combining(each))


def look_alike(first: str, second: str) -> bool:
    """Return whether a reader would take two names for one, even if they are written in different alphabets."""
    twins = (_plain(name).translate(_LATIN_TWINS).casefold() for name in (first, second))
    return name_key(first) == name_key(second) or len(set(twins)) == 1


def _is_invisible(letter: str) -> bool:
    return unicodedata.category(letter) == "Cf" or bool(_INVISIBLE.match(letter))


def _plain(name: str) -> str:
    if name.isascii():
        return " ".join(name.translate(_PUNCTUATION).split())
    visible = "".join(letter for letter in name.translate(_PUNCTUATION) if not _is_invisible(letter))
    return " ".join(unicodedata.normalize("NFKC", visible).split())
