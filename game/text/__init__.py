"""This package words everything that a player or therapist reads or hears, in their language.

English is in assets/text/en/AREA.toml, and each translation is a gettext catalogue, assets/text/LANGUAGE/AREA.po.
"""

from game.text.formats import format_date, format_list, format_number, format_percent, format_time
from game.text.language import current_language, in_english, in_language, languages, resolve_language, use_language
from game.text.translating import system_cause, tr, translate

__all__ = [
    "current_language",
    "format_date",
    "format_list",
    "format_number",
    "format_percent",
    "format_time",
    "in_english",
    "in_language",
    "languages",
    "resolve_language",
    "system_cause",
    "tr",
    "translate",
    "use_language",
]
