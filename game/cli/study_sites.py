"""This module holds the subcommands of `study` that serve a trial's coordinator and its sites."""

from dataclasses import asdict
from datetime import date
from pathlib import Path

import click

from game.cli.output import Progress, emit, json_option, say, table
from game.store.exchange.site_merging import merge_site_file
from game.store.exchange.site_sending import move_person, send_people, share_site
from game.store.io.records import to_plain
from game.store.studies.catalogue import require_study
from game.study.due import schedule_statuses
from game.study.programmes import refresh_programmes

_FILE = click.Path(dir_okay=False, path_type=Path)
_name = click.argument("name")
_out = click.option("--out", required=True, type=_FILE, help="The file to write, such as south.barnstorm-study.")


@click.command()
@_name
@json_option
def due(name: str, as_json: bool) -> None:
    """Show who is due for a visit, behind at home, or silent."""
    found = schedule_statuses(require_study(name), date.today())
    rows = [
        (each.code, each.site or "", each.words, each.visit_words, *each.days_words, each.last_heard or "")
        for each in found
    ]
    header = ("Code", "Site", "Standing", "Next visit", "Days played", "Days due", "Last heard")
    listed = [to_plain(asdict(each)) for each in found]
    emit({"people": listed}, table(header, rows) if rows else "Nobody is enrolled yet.", as_json)


@click.command()
@_name
@click.option("--site", required=True, metavar="SITE")
@_out
@json_option
def share(name: str, site: str, out: Path, as_json: bool) -> None:
    """Hand a site over to another computer, with the study's design."""
    site = share_site(require_study(name), site, out)
    words = f"Open {out} on one computer at {site}, with `barnstorm study merge`. It holds the key, so then delete it."
    emit({"file": str(out), "site": site}, words, as_json)


@click.command()
@_name
@_out
@json_option
def send(name: str, out: Path, as_json: bool) -> None:
    """Write this site's people and sessions to a file, for the site that analyses them."""
    count = send_people(require_study(name), out, Progress("People"))
    emit({"file": str(out), "people": count}, f"People in {out}: {count}. `barnstorm study merge` opens it.", as_json)


@click.command()
@_name
@click.argument("code")
@click.option("--to", "site", required=True, metavar="SITE")
@_out
@json_option
def move(name: str, code: str, site: str, out: Path, as_json: bool) -> None:
    """Hand a person over to another site, with their arm and all their progress."""
    person = require_study(name).person(code)
    move_person(person, site, out)
    site = str(person.enrolment.current_site)
    words = f"Open {out} at {site} with `barnstorm study merge`, and invite the home of {person.code} from there."
    emit({"file": str(out), "code": person.code, "site": site}, words, as_json)


@click.command()
@click.argument("file", type=_FILE)
@json_option
def merge(file: Path, as_json: bool) -> None:
    """Open a file from another site: a study's design, a site's people, or a person who moves."""
    result = merge_site_file(file, Progress("People"))
    refresh_programmes()
    for person in result.renamed:
        say(f"Warning: Someone else here had the same code or label, so this person is {person.code}, {person.label}.")
    counts = {name: getattr(result, name) for name in ("added", "updated", "erased")}
    words = "People added: {added}; brought up to date: {updated}; erased: {erased}.".format_map(counts)
    words = f"This computer now enrols for {result.site} in {result.study.name}." if result.site else words
    renamed = [{"code": each.code, "label": each.label} for each in result.renamed]
    emit({"study": result.study.name, "site": result.site, **counts, "renamed": renamed}, words, as_json)


COMMANDS = (due, share, send, move, merge)
