"""This module reads the English text, from which every translation is made and which stands behind it."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from game.text.language import ENGLISH, text_folder

REASONS = "reasons"
"""The English of this area is in bci.control.reasons, since the library words its reasons without the game."""


class Source(NamedTuple):
    """A source is one English text as gettext knows it: its key (msgctxt), its text (msgid) and its plural."""

    key: str | None
    text: str
    plural: str | None = None


@cache
def english_area(area: str) -> dict[str, Source]:
    """Return the texts of assets/text/en/AREA.toml by their whole keys, such as "ui.keyboard.space"."""
    if area == REASONS:
        from bci.control import reasons

        return dict(_flatten(area, reasons.ENGLISH))
    path = text_folder() / ENGLISH / f"{area}.toml"
    table = tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.is_file() else {}
    return dict(_flatten(area, table))


def _flatten(prefix: str, table: Mapping[str, Any]) -> Iterator[tuple[str, Source]]:
    for name, entry in table.items():
        key = f"{prefix}.{name}"
        if not isinstance(entry, dict):
            yield key, Source(key, str(entry))
        elif entry.keys() == {"one", "other"}:
            yield key, Source(key, entry["one"], entry["other"])
        else:
            yield from _flatten(key, entry)
