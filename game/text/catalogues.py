"""This module reads gettext catalogues (.po) as translators' tools save them, so that none has to be compiled.

Babel's reader would add its import and its locale data to every launch, and would lose a whole file to one fault.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from string import Formatter

from game.text.english import Source
from game.text.language import text_folder

MESSAGES = "messages"
"""This folder, in each language's, holds the catalogues of the `Translatable` messages in the code."""

_LINE = re.compile(r'(?:(msgctxt|msgid_plural|msgid|msgstr)(?:\[\d+\])?\s*)?"((?:[^"\\]|\\.)*)"')
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


class Catalogue:
    """A catalogue holds the translations of one file, except those that are marked fuzzy or cannot be read."""

    def __init__(self, content: bytes) -> None:
        self._forms: dict[Source, list[str]] = {}
        self._plural_form: Callable[[int], int] = lambda count: int(count != 1)
        for fuzzy, fields in _entries(_decoded(content)):
            key, text, plural = (fields.get(name, [None])[0] for name in ("msgctxt", "msgid", "msgid_plural"))
            forms = fields.get("msgstr", [])
            if text == "" and forms and (rule := re.search(r"plural=([^;\n]+)", forms[0])):
                import gettext  # English needs no catalogue, and launches without it.

                with suppress(ValueError, SyntaxError):
                    self._plural_form = gettext.c2py(rule[1])
            elif text and not fuzzy:
                self._forms[Source(key, text, plural)] = forms

    def sources(self) -> list[Source]:
        """Return the English texts that have a usable translation."""
        return [source for source in self._forms if self.template(source)]

    def template(self, source: Source, count: float = 1) -> str | None:
        """Return the translation of `source` for `count`, or None if it is missing, stale or has other fields."""
        forms = self._forms.get(source, [])
        with suppress(IndexError, ArithmeticError, ValueError):
            # gettext's rules take whole numbers. A fraction takes the form of a large number, as in "1.5 minutes".
            form = forms[self._plural_form(int(count) if count == int(count) else 100) if source.plural else 0]
            if form.strip() and has_same_fields(source, form):
                return form
        return None


def has_same_fields(source: Source, translation: str) -> bool:
    """Return whether `translation` has the {fields} of `source`. A plural's form may leave out {count}."""
    try:
        wanted, found = (
            {tuple(field) for _, *field in Formatter().parse(text) if field[0] is not None}
            for text in (source.plural or source.text, translation)
        )
    except ValueError:
        return False
    return found <= wanted and all(source.plural and name == "count" for name, _, _ in wanted - found)


@cache
def catalogue(language: str, area: str) -> Catalogue:
    """Return the translations of one area, which are none if its file cannot be read."""
    return _read(text_folder() / language / f"{area}.po")


@cache
def message_catalogues(language: str) -> list[Catalogue]:
    """Return the translations of the messages in the code."""
    return [_read(path) for path in sorted((text_folder() / language / MESSAGES).glob("*.po"))]


def _read(path: Path) -> Catalogue:
    try:
        return Catalogue(path.read_bytes())
    except OSError:
        return Catalogue(b"")


def _decoded(content: bytes) -> str:
    """Return a catalogue's text. An editor may have saved it as UTF-16 or as Windows text, whatever its header says."""
    declared = re.search(rb"charset=([\w-]+)", content)
    first = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    for encoding in (first, declared[1].decode() if declared else first, "cp1252"):
        with suppress(UnicodeError, LookupError):
            return content.decode(encoding)
    return ""


def _entries(text: str) -> Iterator[tuple[bool, dict[str, list[str]]]]:
    """Yield whether each entry is unusable, and its strings by keyword."""
    fields: dict[str, list[str]] = {}
    strings: list[str] = []
    unusable = False
    for line in filter(None, map(str.strip, re.split("[\r\n]", text))):
        if "msgstr" in fields and line.startswith(("#", "msgctxt", "msgid")):
            yield unusable, fields
            fields, strings, unusable = {}, [], False
        if line.startswith("#"):
            if line.startswith("#~"):  # the flags above were those of an obsolete entry
                unusable = False
            unusable |= line.startswith("#,") and "fuzzy" in line
            continue
        match = _LINE.fullmatch(line)
        keyword = match[1] if match else "msgstr" if line.startswith("msgstr") else None
        if keyword:
            strings = fields.setdefault(keyword, [])
            strings.append("")
        if match and strings:
            strings[-1] += re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), match[2])
        else:
            unusable = True
    yield unusable, fields
