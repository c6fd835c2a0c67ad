"""This is the `barnstorm` command. Without arguments it opens the home screen, and loads nothing that it need not."""

import gc
import os
import sys
from typing import Any


def __getattr__(name: str) -> Any:
    """Load the click group, `barnstorm`, when it is first asked for."""
    if name != "barnstorm":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from game.cli.group import barnstorm

    return barnstorm


def main() -> None:
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # its greeting would spoil --json
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # an old console cannot show µV or every name
    if sys.argv[1:] or "_BARNSTORM_COMPLETE" in os.environ:  # A shell asks for completions through that variable.
        from game.cli.group import barnstorm

        barnstorm(prog_name="barnstorm")
    else:
        _open_home()


def _open_home() -> None:
    try:
        gc.disable()  # Importing makes many objects and next to no garbage.
        try:
            import game.screens.player.home  # noqa: F401
            from game.screens.app import open_home
        finally:
            gc.freeze()
            gc.enable()
        open_home()
    except (Exception, KeyboardInterrupt) as error:
        from game.cli.group import exit_with

        exit_with(error)
