"""These functions say how reports write numbers, days and names."""

import math
from collections.abc import Callable, Iterable
from datetime import date

from game.rules.registry import game_title
from game.text import format_date, tr

NOTHING = "–"


def number(value: object, decimals: int | None = None) -> str:
    """Write three figures, unless `decimals` is given. What is no number, such as a band's name, stays as it is."""
    if not isinstance(value, int | float) or isinstance(value, bool):
        return NOTHING if value is None else str(value)
    if not math.isfinite(value):
        return NOTHING
    if decimals is None:
        decimals = 0 if value == round(value) else min(6, max(0, 2 - math.floor(math.log10(abs(value)))))
    return f"{value:z,.{decimals}f}".replace("-", "−")


def percent(share: float | None) -> str:
    return NOTHING if share is None else f"{number(100 * share, 0)}\N{NO-BREAK SPACE}%"


def p_value(p: float) -> str:
    """Write a p-value, never rounded to 0.050, which would hide the side that it is on."""
    return "< 0.001" if p < 0.001 else f"{p:.4f}" if 0.0495 <= p < 0.0505 else f"{p:.3f}"


def day(value: date | str | None, year: bool = True) -> str:
    """Write a day. Text is taken as a day or a moment in ISO form."""
    if isinstance(value, str):
        try:
            value = date.fromisoformat(value[:10])
        except ValueError:
            value = None
    return "an unknown day" if value is None else f"{value.day} {value:%b}" + f" {value.year}" * year


def local_day(moment: str) -> str:
    """Write the day of a moment in ISO form, in the current language."""
    try:
        return format_date(date.fromisoformat(moment[:10]), "short")
    except ValueError:
        return tr("report.unknown_day")


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}"


def count(how_many: float, one: str, many: str | None = None) -> str:
    return f"{number(how_many)} {one if how_many == 1 else many or one + 's'}"


def listed(words: Iterable[object]) -> str:
    *first, last = [str(word) for word in words] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def spaced(name: object) -> str:
    return str(name).replace("_", " ")


def game(name: str) -> str:
    return game_title(name)


FILTERS: dict[str, Callable[..., str]] = {
    each.__name__: each for each in (number, percent, p_value, day, clock, count, listed, spaced, game, local_day)
}
