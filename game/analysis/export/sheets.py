"""This module writes tables in which no text can become a spreadsheet's formula, and their dictionary."""

import csv
import json
import math
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any

from game.analysis.blinks import DESCRIPTIONS
from game.resources import resource

Row = Mapping[str, Any]

# Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@＝＋－＠])""")
_KEPT = ("people", "answers", "sessions")


@cache
def dictionary() -> dict[str, dict[str, str]]:
    """Return the description of each column of each table, in order."""
    tables = tomllib.loads(resource("assets", "reports", "dictionary.toml").read_text(encoding="utf-8"))
    shared = tables.pop("shared")
    shared |= {f"blink_{name}": words for name, words in DESCRIPTIONS.items()}
    return {table: {name: words or shared[name] for name, words in each.items()} for table, each in tables.items()}


def cell(value: object, missing: str = "") -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(round(value, 6)) if math.isfinite(value) else missing
    if isinstance(value, dict | list):
        value = json.dumps(value) if value else None
    text = "" if value is None else " ".join(str(value).split())
    return _FORMULA.sub(r"\1'", "".join(filter(str.isprintable, text))) or missing


def write_tsv(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Write a tab-separated table as BIDS has them, with n/a for a missing value."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(map(cell, columns))
        writer.writerows([cell(row.get(name), "n/a") for name in columns] for row in rows)


class Tables:
    """These are the CSV files of one export. Rows go to disk as they come; the short tables are also `kept`."""

    def __init__(self, folder: Path, files: ExitStack) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.kept: dict[str, list[Row]] = {name: [] for name in _KEPT}
        self._writers = {}
        for name, columns in dictionary().items():
            file = files.enter_context((folder / f"{name}.csv").open("w", encoding="utf-8", newline=""))
            self._writers[name] = csv.writer(file)
            self._writers[name].writerow(columns)
        entries = [(table, *entry) for table, columns in dictionary().items() for entry in columns.items()]
        self._writers["dictionary"].writerows(entries)

    def add(self, tables: Mapping[str, Sequence[Row]]) -> None:
        for name, rows in tables.items():
            columns = dictionary()[name]
            self._writers[name].writerows([cell(row.get(column)) for column in columns] for row in rows)
            self.kept.get(name, []).extend(rows)
