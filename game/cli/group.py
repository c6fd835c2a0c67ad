"""This module defines the group of all subcommands, each of which loads only when it is called."""

from importlib import import_module
from pathlib import Path

import click

from game import __version__
from game.cli.output import friendly_errors

_COMMANDS = {
    "backup": "backups",
    "calibrate": "levels",
    "caseload": "progress",
    "demo": "playing",
    "doctor": "doctor",
    "evaluate": "evaluating",
    "export": "exporting",
    "inspect": "inspecting",
    "link": "links",
    "monitor": "monitoring",
    "open": "opening",
    "optimal-level": "levels",
    "pack": "packing",
    "play": "playing",
    "pool": "training",
    "prescribe": "prescribing",
    "progress": "progress",
    "replay": "records",
    "report": "reporting",
    "restore": "backups",
    "run": "running",
    "sessions": "records",
    "shortcut": "shortcut",
    "simulate": "simulating",
    "study": "studies",
    "sync": "links",
    "train": "training",
    "unpack": "packing",
}


class _Commands(click.Group):
    """This group imports a subcommand only when it is called, and turns bad input into a message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"game.cli.{_COMMANDS[cmd_name]}"), cmd_name.replace("-", "_"))
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        # A file that is dropped on the program, or opened with it, arrives without a command.
        is_file = len(args) == 1 and args[0] not in _COMMANDS and Path(args[0]).suffix
        return super().resolve_command(ctx, ["open", *args] if is_file else args)

    def invoke(self, ctx: click.Context) -> object:
        with friendly_errors():
            return super().invoke(ctx)


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
@click.pass_context
def barnstorm(ctx: click.Context) -> None:
    """A cognitive game that keeps its player in flow. Without a command, it opens the home screen."""
    if ctx.invoked_subcommand is None:
        from game.screens.app import open_home

        open_home()


def exit_with(error: BaseException) -> None:
    """Report an error that was raised outside the group, exactly as the group would have."""

    @click.command()
    def failing() -> None:
        with friendly_errors():
            raise error

    failing([], prog_name="barnstorm")
