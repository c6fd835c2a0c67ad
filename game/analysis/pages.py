"""This module turns a template into one HTML file, with its styles, fonts and charts inside it."""

import base64
from collections.abc import Callable
from datetime import date
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from bci.atomic import write_atomically
from bci.translatable import Translatable
from game import __version__
from game.analysis import wording
from game.errors import GameError
from game.resources import resource
from game.text import current_language, format_date, format_percent, format_time, tr

Progress = Callable[[float, float], None]

_TEXT = (tr, current_language, format_date, format_percent, format_time)
_FACES = (
    ("Atkinson", 400, "fontpkg_atkinson_hyperlegible", "AtkinsonHyperlegible-Regular.ttf"),
    ("Atkinson", 700, "fontpkg_atkinson_hyperlegible", "AtkinsonHyperlegible-Bold.ttf"),
    ("Oleo", 700, "fontpkg_oleo_script", "OleoScript-Bold.ttf"),
)


def check_destination(path: Path) -> None:
    """Refuse a wrong destination before the work, so that a slip costs neither time nor a file of another kind."""
    if path.is_dir():
        raise GameError(
            Translatable("{path} is a folder. Name a file, such as {example}.", path=path, example=path / "report.html")
        )
    if path.exists() and path.suffix.lower() not in (".html", ".htm") and (not path.is_file() or path.stat().st_size):
        raise GameError(
            Translatable(
                "{path} exists and is no web page, so it was left alone. Give a name that ends in .html.", path=path
            )
        )


def write_page(path: Path, template: str, **values: Any) -> None:
    page = _environment().get_template(template).render(today=date.today(), **values)
    write_atomically(path, page.encode("utf-8", errors="replace"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(resource("assets", "reports")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    fonts = [
        (family, weight, base64.b64encode((files(package) / "files" / name).read_bytes()).decode())
        for family, weight, package, name in _FACES
    ]
    environment.globals.update(version=__version__, fonts=fonts, **{each.__name__: each for each in _TEXT})
    environment.filters.update(wording.FILTERS)
    return environment
