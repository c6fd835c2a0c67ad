"""The command `open` is what a double-click on one of Barnstorm's files runs."""

from pathlib import Path

import click


@click.command()
@click.argument("file", type=click.Path(readable=False, path_type=Path))  # The window explains a bad file.
def open(file: Path) -> None:
    """Open a packed player or an invitation in the window. `barnstorm FILE` does the same."""
    from game.screens.app import open_home

    open_home(file.absolute())
