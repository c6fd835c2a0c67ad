"""The manual's links and page names lead somewhere, and it leaves out no flag or public name."""

import re
from pathlib import Path

import click

from game import api
from game.api import views
from game.cli import barnstorm

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        yield (page.parent / path).resolve() if path else page, anchor


def flags(command):
    for option in command.params:
        yield from (flag for flag in option.opts + option.secondary_opts if flag.startswith("--"))
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from flags(command.get_command(None, name))


def test_every_link_leads_to_a_file_and_a_heading_that_exist():
    broken = [
        (page.name, target.name, anchor)
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_every_page_is_linked_from_another():
    linked = {target for page in PAGES for target, _ in links(page) if target != page}
    assert [page.name for page in PAGES[1:] if page not in linked] == []


def test_every_page_that_the_code_names_exists():
    files = [
        path
        for folder in ("assets", "bci", "benchmarks", "game", "levels")
        for pattern in ("*.py", "*.toml", "*.html")
        for path in (ROOT / folder).rglob(pattern)
    ]
    named = {(path.name, page) for path in files for page in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert sorted(pair for pair in named if not (ROOT / pair[1]).is_file()) == []


def test_every_flag_of_every_command_is_in_the_manual():
    manual = "\n".join(page.read_text("utf-8") for page in PAGES)
    assert sorted(set(flags(barnstorm)) - set(re.findall(r"--[a-z-]+", manual))) == []


def test_every_name_that_a_plug_in_game_may_use_is_on_its_page():
    page = (ROOT / "docs" / "developer" / "game-plugins.md").read_text("utf-8")
    assert sorted({*api.__all__, *views.__all__} - set(re.findall(r"\w+", page))) == []
