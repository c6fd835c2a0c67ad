"""This is the translators' tool, `python -m game.text`. See docs/developer/translating.md."""

import json
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from babel.core import UnknownLocaleError
from babel.messages.pofile import PoFileError

from game.text.english import Source
from game.text.extraction import Sources, extract
from game.text.language import languages
from game.text.updating import short_key, untranslated, update


@click.group()
def main() -> None:
    """Keep the translations in step with the English text."""


@main.command("update")
@click.argument("areas", nargs=-1)
@click.option("--language", help="Update only this language, or start it, such as fr or pt_BR.")
def update_command(areas: tuple[str, ...], language: str | None) -> None:
    """Bring new and changed English into the catalogues of AREAS, or of every area."""
    for area, sources in _chosen(areas).items():
        for code in [language] if language else languages()[1:]:
            _update(code, area, sources, {})


@main.command()
@click.argument("areas", nargs=-1)
def missing(areas: tuple[str, ...]) -> None:
    """Print, as TOML, the English of what lacks a usable translation. The exit status is 1 if anything does."""
    lines = {}
    for area, sources in _chosen(areas).items():
        for source in (each for code in languages()[1:] for each in untranslated(code, area, sources)):
            english = [source.text, source.plural] if source.plural else source.text
            lines[short_key(source)] = json.dumps(english, ensure_ascii=False)
    for key, english in lines.items():
        click.echo(f"{key}.en = {english}")
    raise SystemExit(bool(lines))


@main.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def fill(file: Path) -> None:
    """Put translations into the catalogues, from a TOML FILE of lines such as: ui.back.de = "Zurück"."""
    given: dict[str, dict[str, list[str]]] = defaultdict(dict)
    try:
        for name, forms in _flatten("", tomllib.loads(file.read_text(encoding="utf-8-sig"))):
            key, _, language = name.rpartition(".")
            given[language][key] = forms
    except ValueError as error:
        raise click.ClickException(f"{file} is not TOML in UTF-8 ({error}).") from error
    given.pop("en", None)
    areas = extract()
    keys = {area: set(map(short_key, sources)) for area, sources in areas.items()}
    if unknown := {key for each in given.values() for key in each}.difference(*keys.values()):
        raise click.ClickException(f"There is no English text for {', '.join(sorted(unknown))}.")
    for language, translations in given.items():
        for area in (area for area in areas if keys[area] & translations.keys()):
            _update(language, area, areas[area], translations)


def _chosen(names: tuple[str, ...]) -> Sources:
    areas = extract()
    if unknown := set(names) - areas.keys():
        raise click.ClickException(f"There is no area {min(unknown)}. Choose from {', '.join(areas)}.")
    return {area: sources for area, sources in areas.items() if area in names or not names}


def _update(language: str, area: str, sources: dict[Source, str], given: dict[str, list[str]]) -> None:
    try:
        update(language, area, sources, given)
    except (ValueError, PoFileError, UnknownLocaleError) as error:
        raise click.ClickException(f"{language}/{area}.po was left as it was. {error}") from error


def _flatten(prefix: str, table: dict[str, Any]) -> Iterator[tuple[str, list[str]]]:
    for name, entry in table.items():
        if isinstance(entry, dict):
            yield from _flatten(f"{prefix}{name}.", entry)
        else:
            yield prefix + name, [str(form) for form in entry] if isinstance(entry, list) else [str(entry)]


if __name__ == "__main__":
    main()
