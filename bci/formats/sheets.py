"""A calibration sheet: what was collected, missed and hit at each level."""

import os
import re
from dataclasses import replace

from bci.formats.tables import Row, read_table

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
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|min(imum)?|max(imum)?|sd|all):?", re.IGNORECASE)
_COUNTS = ("TC", "TM", "OH")


def read_sheet(path: str | os.PathLike[str]) -> list[tuple[int, float, float, float]]:
    """(level, TC, TM, OH) for each level, from the easiest up."""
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
    return sorted((level, row.count("TC"), row.count("TM"), row.count("OH")) for level, row in seen.items())


def _is_remark(row: Row) -> bool:
    """A row of totals, or a note under the table."""
    is_note = not any(row[key] for key in _COUNTS) and not row["Level"][:1].isdigit()
    return is_note or bool(_SUMMARY.fullmatch(row["Level"]))


def _level(row: Row) -> int:
    if not row["Level"]:
        raise row.error("the level is empty. Fill it in, or write Total if the row is a sum.")
    bare = re.sub(r"^(level|lvl|l)\s*", "", row["Level"], flags=re.IGNORECASE)
    level = replace(row, cells={"Level": bare or row["Level"]}).count("Level")
    if level < 1 or level != int(level):
        raise row.error(f"the level is {row['Level']}. Number the levels 1, 2, 3 and so on.")
    return int(level)
