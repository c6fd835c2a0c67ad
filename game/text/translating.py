"""This module looks a text up in the current language and fills its fields."""

from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any

from bci.translatable import Translatable, message_of
from game.text.catalogues import Catalogue, catalogue, message_catalogues
from game.text.english import Source, english_area
from game.text.formats import with_decimal_sign
from game.text.language import ENGLISH, current_language


class _LocalFormatter(Formatter):
    """This formatter writes decimals as the current language does, and translates errors and messages."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Translatable | BaseException):
            value = translate(value)
        text = format(value, format_spec)
        return with_decimal_sign(text) if isinstance(value, int | float) else text


def tr(key: str, /, **values: Any) -> str:
    """Return the text at "area.name" with its {fields} filled. An entry with `one` and `other` is chosen by `count`."""
    area = key.partition(".")[0]
    if (source := english_area(area).get(key)) is None:
        raise KeyError(f"The text catalogue has no entry {key!r}.")
    language = current_language()
    return _worded(source, [] if language == ENGLISH else [catalogue(language, area)], values)


def translate(message: str | BaseException) -> str:
    """Return an error's message, or a `Translatable`, in the current language. Other text is returned as it is."""
    if isinstance(message, BaseException):
        message = message_of(message)
    language = current_language()
    if language == ENGLISH or not isinstance(message, Translatable):
        return str(message)
    return _worded(Source(None, message.template, message.plural), message_catalogues(language), message.values)


def _worded(source: Source, catalogues: Iterable[Catalogue], values: Mapping[str, Any]) -> str:
    count = values["count"] if source.plural else 1
    translations = (each.template(source, count) for each in catalogues)
    template = next(filter(None, translations), source.plural if source.plural and count != 1 else source.text)
    return _LocalFormatter().vformat(template, (), values)
