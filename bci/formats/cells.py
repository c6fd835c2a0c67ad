"""This module reads cells of text as numbers and times."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from bci.recording import Array

_DAY = 86_400.0
_DATE = r"(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4},?[ T]+)?"
_TIME = r"(?:(?P<h>\d\d?):)?(?P<m>\d\d?):(?P<s>\d\d(?:[.,]\d{1,9})?) ?(?P<half>[AP]M)?(?:Z|UTC|[+-]\d\d:?\d\d)?"
_CLOCK = re.compile(_DATE + _TIME, re.IGNORECASE)
_NUMBER = re.compile(r"[-+−(]?(\d[\d.,' ]*|[.,]\d+)(e[+-]?\d+|[-)])?|[+-]?(nan|inf)", re.IGNORECASE)
_ABSENT = ("", "nan", "na", "n/a", "#n/a", "null", "none")


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number or a time."""
    return bool(_NUMBER.fullmatch(cell.strip()) or _CLOCK.fullmatch(cell.strip()))


def is_absent(cell: str) -> bool:
    """Tell whether a cell is blank, or says in some program's way that it has no value."""
    return cell.strip().lower() in _ABSENT


def numbers(cells: Sequence[str]) -> Array:
    """Return the cells as numbers, with NaN where a cell is none. A lone comma is a decimal comma."""
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        pass
    try:
        return np.array([cell.replace(",", ".") or "nan" for cell in cells], dtype=float)
    except ValueError:
        return np.array([_number(cell) for cell in cells])


def _number(cell: str) -> float:
    cell = re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", cell)).replace("−", "-")
    if negative := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", cell):  # a spreadsheet's accounting formats
        cell = f"-{negative[1] or negative[2]}"
    if "," in cell and "." in cell:  # the earlier one groups thousands
        cell = cell.replace(min(",.", key=cell.index), "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def is_clock(cell: str) -> bool:
    """Tell whether a cell is a time of day, with or without a date."""
    return bool(_CLOCK.fullmatch(cell.strip()))


def seconds_of_day(cells: Sequence[str]) -> Array:
    """Return each cell's time of day, so that day-month and month-day dates need not be told apart."""
    known = {cell: _seconds_of_day(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells])


def _seconds_of_day(cell: str) -> float:
    if not (match := _CLOCK.fullmatch(cell.strip())):
        return np.nan
    hours, minutes, seconds = (float((match[part] or "0").replace(",", ".")) for part in "hms")
    if match["date"] and not match["h"]:  # after a date, 10:30 is hours and minutes
        hours, minutes, seconds = minutes, seconds, 0
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].upper() == "PM")
    return hours * 3600 + minutes * 60 + seconds


def unwrap_clock(seconds: Array) -> None:
    """Carry on past midnight, or past the hour where a spreadsheet kept only minutes and seconds."""
    known = np.isfinite(seconds)
    if known.any():
        seconds[known] = np.unwrap(seconds[known], period=3600.0 if seconds[known].max() < 3600 else _DAY)


def date_in_name(name: str) -> datetime | None:
    """Return the start time in a file's name, where recorders that save no times put it."""
    match = re.search(r"(20\d\d)-?(\d\d)-?(\d\d)[_ -]+(\d\d)[-.]?(\d\d)[-.]?(\d\d)", name)
    return match and date_and_time("{}-{}-{} {}:{}:{}".format(*match.groups()))


def date_and_time(cell: str) -> datetime | None:
    """Return the moment in a cell, if its date is written year first and so is not ambiguous."""
    try:
        return datetime.fromisoformat(cell.strip()) if is_clock(cell) and "-" in cell[:5] else None
    except ValueError:
        return None
