"""This module finds the template of a message that was stored as English text, such as a note on a model."""

import re
from functools import cache
from string import Formatter

from game.text.catalogues import message_catalogues
from game.text.english import Source

_LONGEST = 2000
_LEAST_WORDING = 20
"""A template with fewer letters of its own, such as "{name} and more", could match anything."""


def recognise(message: str, language: str) -> tuple[Source, dict[str, str]] | None:
    """Return the source from which `message` was made, with the text of each field, if `language` has one."""
    if len(message) <= _LONGEST:
        for pattern, source in _patterns(language):
            if match := pattern.fullmatch(message):
                return source, match.groupdict()
    return None


@cache
def _patterns(language: str) -> list[tuple[re.Pattern[str], Source]]:
    """Return a pattern for each template, the one with the most wording of its own first."""
    sources = [source for each in message_catalogues(language) for source in each.sources() if not source.plural]
    wording = {source: len(re.sub("{.*?}", "", source.text)) for source in sources}
    usable = [source for source in sources if wording[source] >= min(_LEAST_WORDING, len(source.text))]
    return [(_pattern(source.text), source) for source in sorted(usable, key=wording.__getitem__, reverse=True)]


def _pattern(template: str) -> re.Pattern[str]:
    """Return a pattern in which each field ends at the first sight of what follows it, so that none backtracks."""
    pieces, names, field = [], set(), ""
    for literal, name, _, _ in Formatter().parse(template):
        pieces.append(field + re.escape(literal))
        field = "" if name is None else f"(?P={name})" if name in names else f"(?P<{name}>.+?)"
        names.add(name)
    *first, last = [*pieces, field] if field else pieces
    return re.compile("".join(f"(?>{piece})" for piece in first) + last, re.DOTALL)
