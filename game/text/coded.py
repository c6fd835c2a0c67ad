"""This module words a controller's reason from its code and values."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache

from bci.control.reasons import Values, word_reason
from game.text.catalogues import catalogue
from game.text.english import REASONS, english_area
from game.text.language import ENGLISH, current_language


def reason_text(english: str, code: str | None, values: Values | None) -> str:
    """Return a decision's reason in the current language.

    The English sentence stands for a session that stored no code, for a plug-in's own codes, and where any part of the
    sentence lacks a translation.
    """
    if code and values and current_language() != ENGLISH:
        with suppress(KeyError, RecursionError):  # stored values can name each other in a circle
            if word_reason(code, values) == english:
                return word_reason(code, values, _templates(current_language()))
    return english


@cache
def _templates(language: str) -> Mapping[str, str]:
    translations = catalogue(language, REASONS)
    found = {key.partition(".")[2]: translations.template(source) for key, source in english_area(REASONS).items()}
    return {code: template for code, template in found.items() if template}
