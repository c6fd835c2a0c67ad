"""This module reads a calibration sheet, which gives what was collected, missed and hit at each level."""

import os
import re
from collections import Counter
from dataclasses import replace

from bci.formats.tables import Row, read_table
from bci.formats.text import is_summary

_COLUMNS = {
    "Level": (
        "Levels",
        "Level number",
        "Level no",
        "Lvl",
        "Game level",
        "Speed level",
        "Difficulty level",
        "Difficulty",
    ),
    "TC": (
        "Total collected",
        "Collected",
        "Rings collected",
        "Total rings collected",
        "Total collections",
        "Successes",
    ),
    "TM": ("Total missed", "Missed", "Rings missed", "Total rings missed", "Total misses", "Misses", "Failures"),
    "OH": (
        *("Obstacles hit", "Obstacle hit", "Obstacle hits", "Total obstacles hit", "Objects hit", "Obstacles"),
        *("Balloons hit", "Total hit", "Total hits", "Hits", "Hit", "Penalties"),
    ),
}
_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?")
_NOTES = re.compile(r"^(notes?|comments?|remarks?|observations?)$", re.IGNORECASE)
_COUNTS = ("TC", "TM", "OH")


def read_sheet(path: str | os.PathLike[str]) -> list[tuple[int, float, float, float]]:
    """Return (level, TC, TM, OH) for each level, from the easiest up."""
    rows = read_table(path, _COLUMNS)
    seen: dict[int, Row] = {}
    for row in rows:
        if _is_remark(row) or (row is rows[0] and not re.search(r"\d", "".join(row.cells.values()))):  # or of units
            continue
        level = _level(row)
        if level in seen:
            raise row.error(f"level {level} is repeated from row {seen[level].number}. Keep one row for each level.")
        seen[level] = row
    if not seen:
        raise rows[0].error("no level is given. Write one row for each level played, numbered from 1.")
    _refuse_shifted_rows(list(seen.values()))
    return sorted((level, row.count("TC"), row.count("TM"), row.count("OH")) for level, row in seen.items())


def _refuse_shifted_rows(rows: list[Row]) -> None:
    """Refuse a row whose numbers stand in other columns than the rest's, as a stray or a missing cell leaves them.

    Words beside the table are notes. A column of numbers needs no title if it is part of the table in every row.
    """
    numbers = [{place for place, cell in enumerate(row.written) if _NUMBER.fullmatch(cell)} for row in rows]
    filled = Counter(place for places in numbers for place in places)
    titles = rows[0].titles
    last = max(place for place, title in enumerate(titles) if title)
    for row, places in zip(rows, numbers, strict=True):
        for place in sorted(places):
            is_column = place < len(titles) and filled[place] == len(rows) > 1
            pushed_on = place == last and bool(row.past_titles())
            under_notes = (
                place <= last and (pushed_on or _NOTES.search(titles[place])) and 2 * filled[place] <= len(rows)
            )
            if (place > last and not is_column) or under_notes:
                where = f"under {titles[place]}" if under_notes else "in a column without a title"
                raise row.error(
                    f"{row.written[place]} stands {where}, so an extra cell may have shifted the counts. "
                    "Remove the extra cell, or give the column a title that says what the number is."
                )
        if len(row.written) == last and len(rows) > 2 and filled[last] == len(rows) - 1:
            raise row.error("it has one cell fewer than the other rows, so the counts may have shifted. Add the cell.")


def _is_remark(row: Row) -> bool:
    """Tell whether a row holds totals, or is a note under the table."""
    is_note = not any(row[key] for key in _COUNTS) and not row["Level"][:1].isdigit()
    return is_note or is_summary(row["Level"])


def _level(row: Row) -> int:
    if not row["Level"]:
        raise row.error("the level is empty. Fill it in, or write Total if the row is a sum.")
    bare = re.sub(r"^(level|lvl|l)\s*", "", row["Level"], flags=re.IGNORECASE)
    level = replace(row, cells={"Level": bare or row["Level"]}).count("Level")
    if level < 1 or level != int(level):
        raise row.error(f"the level is {row['Level']}. Number the levels 1, 2, 3 and so on.")
    return int(level)
