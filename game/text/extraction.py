"""This module finds every English text that needs a translation, in the TOML files and in the code."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from game.text.catalogues import MESSAGES
from game.text.english import REASONS, Source, english_area
from game.text.language import ENGLISH, text_folder

_ROOT = Path(__file__).resolve().parents[2]
_JOINING = "A reason is its grounds followed by an outcome. See bci/control/reasons.py."

Sources = dict[str, dict[Source, str]]
"""This maps each area to its texts, and each text to its note for translators."""


def extract() -> Sources:
    """Return every area's texts. The messages of a package, such as bci/sources, are "messages/bci.sources"."""
    areas: Sources = {REASONS: dict.fromkeys(english_area(REASONS).values(), _JOINING)}
    for path in sorted((text_folder() / ENGLISH).glob("*.toml")):
        notes = dict(_notes(path))
        areas[path.stem] = {source: notes.get(key, "") for key, source in english_area(path.stem).items()}
    for path in sorted(path for package in ("bci", "game") for path in (_ROOT / package).rglob("*.py")):
        place = path.relative_to(_ROOT)
        for source in _messages(path):
            areas.setdefault(f"{MESSAGES}/{'.'.join(place.parent.parts[:2])}", {})[source] = place.as_posix()
    return areas


def _notes(path: Path) -> Iterator[tuple[str, str]]:
    """Yield each key of a TOML file with the comments above its table and above itself."""
    table, of_table, comments = path.stem, "", ""
    for line in path.read_text(encoding="utf-8-sig").splitlines():
        if line.startswith("#"):
            comments += line.lstrip("#")
        elif heading := re.fullmatch(r"\[([\w.-]+)\]", line):
            table, of_table, comments = f"{path.stem}.{heading[1]}", comments, ""
        elif entry := re.match(r"([\w.-]+) = ", line):
            yield f"{table}.{entry[1]}", (of_table + comments).strip()
            comments = ""


def _messages(path: Path) -> Iterator[Source]:
    code = path.read_text(encoding="utf-8")
    if "Translatable(" not in code:
        return
    calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: call.lineno):
        if isinstance(call.func, ast.Name) and call.func.id == "Translatable":
            texts = [str(each.value) for each in call.args if isinstance(each, ast.Constant)]
            if texts and re.search("[A-Za-z]", re.sub("{.*?}", "", texts[0])):
                yield Source(None, *texts)
