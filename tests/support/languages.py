"""Helps to work and check screens in a language other than English."""

import re
from datetime import date
from functools import cache

from game.text import current_language, format_date, format_list, in_language
from game.text.catalogues import catalogue, message_catalogues
from game.text.english import english_area
from game.text.language import text_folder

_WORD = re.compile(r"[^\W\d_]{2,}")


def words_of(text):
    return set(_WORD.findall(text.casefold()))


def _areas():
    return [path.stem for path in (text_folder() / "en").glob("*.toml")]


@cache
def vocabulary(language):
    """Return every word of a language's translations and of its dates. Any other word on a screen bypassed them."""
    catalogues = [*(catalogue(language, area) for area in (*_areas(), "reasons")), *message_catalogues(language)]
    texts = [each.template(source, count) or "" for each in catalogues for source in each.sources() for count in (1, 2)]
    days = [date(2027, month, day) for month in range(1, 13) for day in range(1, 8)]
    with in_language(language):
        texts += [format_date(day, style) for day in days for style in ("full", "short", "short_weekday")]
        texts += [format_list("ab"), format_list("ab", "or")]
    return words_of(re.sub("{.*?}", " ", " ".join(texts)))


def translations_of(words):
    """Return the current language's texts for each English one that holds `words`, the exact matches first."""
    sources = [(area, each) for area in _areas() for each in english_area(area).values() if words in each.text]
    sources.sort(key=lambda pair: pair[1].text != words)
    return [text for area, source in sources if (text := catalogue(current_language(), area).template(source))]
