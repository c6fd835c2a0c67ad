"""This module writes dates, numbers and lists as the current language does.

Babel is imported only when it is needed, which keeps it and its locale data out of the launch.
"""

from collections.abc import Iterable
from datetime import date, datetime, time
from functools import cache
from typing import TYPE_CHECKING, Literal

from game.text.language import ENGLISH, current_language

if TYPE_CHECKING:
    from babel import Locale

DateStyle = Literal["full", "long", "short", "day", "short_day", "month", "weekday", "short_weekday"]
_SKELETONS = {"short": "yMMMd", "day": "MMMMd", "short_day": "MMMd", "month": "yMMMM"}
_PATTERNS = {"weekday": "cccc", "short_weekday": "ccc"}


@cache
def _locale(language: str) -> "Locale":
    from babel import Locale, UnknownLocaleError

    try:
        return Locale.parse("en_GB" if language == ENGLISH else language)
    except (UnknownLocaleError, ValueError):
        return Locale.parse("en_GB")


def format_date(day: date, style: DateStyle = "long") -> str:
    """Return a day in words, in which no line breaks after the day's number.

    In English the styles give "Friday, 5 March 2027" (full), "5 March 2027" (long), "5 Mar 2027" (short), "5 March"
    (day), "5 Mar" (short_day), "March 2027" (month), "Friday" (weekday) and "Fri" (short_weekday).
    """
    from babel import dates

    locale = _locale(current_language())
    pattern = locale.datetime_skeletons[_SKELETONS[style]] if style in _SKELETONS else _PATTERNS.get(style, style)
    return dates.format_date(day, pattern, locale).replace(" ", "\u00a0", style not in ("full", "month"))


def format_time(moment: datetime | time) -> str:
    """Return the hour and minute that `moment` shows, whatever its time zone."""
    from babel import dates

    return dates.format_time(time(moment.hour, moment.minute), "short", locale=_locale(current_language()))


def format_number(value: float, decimals: int = 0) -> str:
    """Return a number with so many decimals, and a true minus sign."""
    return with_local_signs(f"{value:z.{decimals}f}").replace("-", "−")


def format_percent(share: float, decimals: int = 0) -> str:
    """Return a share from 0 to 1 as a percentage, with a space that does not break."""
    return f"{format_number(100 * share, decimals)}\u00a0%"


def format_list(items: Iterable[str], conjunction: Literal["and", "or"] = "and") -> str:
    """Return items as a list within a sentence, such as "Fz, Cz and Pz"."""
    from babel import lists

    return lists.format_list(list(items), "or" if conjunction == "or" else "standard", _locale(current_language()))


def with_local_signs(number: str) -> str:
    """Return a number that Python formatted, with the current language's signs for decimals and for thousands."""
    if current_language() == ENGLISH or not {".", ","} & set(number):
        return number
    from babel.numbers import get_decimal_symbol, get_group_symbol

    locale = _locale(current_language())
    return number.translate({ord("."): get_decimal_symbol(locale), ord(","): get_group_symbol(locale)})
