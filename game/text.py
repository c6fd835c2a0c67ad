"""The catalogue of on-screen text: assets/text/LANGUAGE/AREA.toml, with English behind every gap."""

import os
import tomllib
from functools import cache
from typing import Any

from game.resources import resource


@cache
def _area(language: str, area: str) -> dict[str, Any]:
    path = resource("assets", "text", language, f"{area}.toml")
    return tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.is_file() else {}


def _entry(language: str, key: str) -> Any:
    area, *names = key.split(".")
    entry: Any = _area(language, area)
    for name in names:
        entry = entry.get(name) if isinstance(entry, dict) else None
    return entry


def tr(key: str, /, **values: object) -> str:
    """The text at "area.name", with its {fields} filled. An entry with `one` and `other` is chosen by `count`."""
    entry = _entry(os.environ.get("BARNSTORM_LANGUAGE", "en"), key) or _entry("en", key)
    if entry is None:
        raise KeyError(f"The text catalogue has no entry {key!r}.")
    if isinstance(entry, dict):
        entry = entry["one" if values["count"] == 1 else "other"]
    return str(entry).format(**values)
