"""This module looks a text up in the current language and fills its fields."""

import errno
import os
from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any

from bci.translatable import Translatable, message_of
from game.text.catalogues import Catalogue, catalogue, message_catalogues
from game.text.english import Source, english_area
from game.text.formats import with_local_signs
from game.text.language import ENGLISH, current_language
from game.text.recognising import recognise


class _LocalFormatter(Formatter):
    """This formatter writes decimals as the current language does, and translates errors and messages."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Translatable | BaseException):
            value = translate(value)
        text = format(value, format_spec)
        return with_local_signs(text) if isinstance(value, int | float) else text


def tr(key: str, /, **values: Any) -> str:
    """Return the text at "area.name" with its {fields} filled. An entry with `one` and `other` is chosen by `count`."""
    area = key.partition(".")[0]
    if (source := english_area(area).get(key)) is None:
        raise KeyError(f"The text catalogue has no entry {key!r}.")
    language = current_language()
    return _worded(source, [] if language == ENGLISH else [catalogue(language, area)], values)


def translate(message: str | BaseException) -> str:
    """Return a message or an error in the current language, or as it is if there is no translation.

    A message that was stored, and so is no longer a `Translatable`, is known again by its wording.
    """
    if isinstance(message, BaseException):
        message = message_of(message)
    language = current_language()
    if language == ENGLISH:
        return str(message)
    catalogues = message_catalogues(language)
    if isinstance(message, Translatable):
        return _worded(Source(None, message.template, message.plural), catalogues, message.values)
    if (found := recognise(message, language)) is None:
        return message
    source, fields = found
    parts = Formatter().parse(_template(source, catalogues, 1))
    return "".join(text + (_stored_field(fields[name], spec) if name else "") for text, name, spec, _ in parts)


def _stored_field(text: str, format_spec: str | None) -> str:
    return with_local_signs(text) if format_spec and format_spec[-1] in "fg" else text


def _worded(source: Source, catalogues: Iterable[Catalogue], values: Mapping[str, Any]) -> str:
    template = _template(source, catalogues, values["count"] if source.plural else 1)
    return _LocalFormatter().vformat(template, (), values) if "{" in template or "}" in template else template


def _template(source: Source, catalogues: Iterable[Catalogue], count: float) -> str:
    translations = (each.template(source, count) for each in catalogues)
    return next(filter(None, translations), source.plural if source.plural and count != 1 else source.text)


def system_cause(error: OSError) -> str:
    """Return the system's words for an error, such as "No space left on device", translated if it is a common one."""
    key = f"ui.system_error.{errno.errorcode.get(error.errno or 0)}"
    is_common = key in english_area("ui") and error.strerror == os.strerror(error.errno or 0)
    return tr(key) if is_common else translate(error.strerror or error)
