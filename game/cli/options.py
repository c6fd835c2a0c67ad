"""This module holds what the commands that run a session share: their options, their player and their window."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from bci.devices import Overrides
from bci.errors import BciError
from bci.sources import SeveralHeadsets, discover
from game.cli.camera import CAMERA_OPTIONS, camera_setup
from game.cli.inspecting import override_options
from game.cli.output import Progress, say
from game.cli.unsaved import require_saved, warn_if_not_kept
from game.errors import GameError
from game.rules.base import BotTraits
from game.rules.registry import BUILT_IN_GAMES, DEFAULT_GAME, TODAY, describe
from game.session.devices.rig import Rig, RigOptions
from game.session.running import run_headless
from game.session.session import Session
from game.store.computer import chosen_headset, remember_overrides
from game.store.io.backlog import list_folder, waiting_for_room
from game.store.players.player import Player
from game.store.players.roster import find_or_add_player
from game.store.players.settings import MAX_MINUTES

USUAL_SKILL = 4.0
Command = Callable[..., None]


class Number(click.FloatRange):
    """This option type takes a number within a range, and refuses NaN."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = super().convert(value, param, ctx)
        if math.isnan(number):  # it passes every comparison with a bound
            self.fail("expected a number.", param, ctx)
        return float(number)


def _known_game(context: click.Context, _parameter: click.Parameter, name: str | None) -> str | None:
    """Refuse an unknown game. A list of choices would scan the installed packages at every launch."""
    if name == TODAY:
        if not any(each.name == TODAY for each in context.command.params):
            raise click.BadParameter(f"Today's flight mixes games. Name a single one: {', '.join(BUILT_IN_GAMES)}.")
    elif name is not None:
        describe(name)
    return name


player_option = click.option("--player", "name", required=True, metavar="ID", help="The player's name or code.")
game_option = click.option(
    "--game",
    metavar="GAME",
    callback=_known_game,
    help=f"One of {', '.join(BUILT_IN_GAMES)}, or a plug-in. Default: as prescribed, or {DEFAULT_GAME}.",
)
ladder_option = click.option("--ladder", metavar="NAME", help="A shipped ladder, such as gentle, or a level file.")
_SESSION_OPTIONS = (
    click.option(
        "--eeg",
        metavar="SOURCE",
        help="none, auto, lsl, lsl:NAME, brainflow:BOARD[,key=value…], replay:FILE or simulated.",
    ),
    click.option("--minutes", type=Number(0, MAX_MINUTES, min_open=True), metavar="M", help="A fraction will do."),
    click.option("--seed", type=click.IntRange(0, 2**63), metavar="N", help="Default: a new one, which is stored."),
    click.option("--bot", type=Number(0.1, 100), metavar="SKILL", help="A bot plays; it succeeds 80 % at this level."),
    click.option("--headless", is_flag=True, help="No window; faster than real time unless the source is live."),
    click.option("--broadcast", is_flag=True, help="Publish events, estimates and level as LSL streams."),
    *CAMERA_OPTIONS,
    override_options,
)


@dataclass(frozen=True)
class SessionOptions:
    """These options say what a session runs on: the headset, the camera, the window or a bot, and for how long."""

    eeg: str | None = None
    minutes: float | None = None
    seed: int | None = None
    bot: float | None = None
    headless: bool = False
    broadcast: bool = False
    camera: str | None = None
    camera_for: str | None = None
    camera_models: Path | None = None
    overrides: Overrides = field(default_factory=Overrides)
    eeg_needed: bool = False

    def needing_eeg(self) -> "SessionOptions":
        """Return options that require EEG: by default the headset that was chosen in the window, or any other."""
        if self.eeg == "none":
            raise GameError("This needs EEG. Give --eeg auto for a headset, or --eeg simulated to try it out.")
        return replace(self, eeg=self.eeg or "auto", eeg_needed=True)

    @contextmanager
    def rig(self) -> Iterator[Rig]:
        """Open the devices that the options name. Without a window, a bot has to play."""
        skill = self.bot or (USUAL_SKILL if self.headless else None)
        overrides = self.overrides if self.overrides != Overrides() else None
        if not self.headless:
            from game.screens.app import has_display

            if not has_display():
                raise GameError("There is no screen to open a window on. Use a desktop, or add --headless.")
        bot = BotTraits(skill) if skill else None
        camera = camera_setup(self.camera, self.camera_for, self.camera_models)
        with Rig(RigOptions(self._source(), self.seed, bot, self.headless, overrides, self.broadcast, camera)) as rig:
            if overrides:
                remember_overrides(rig.options.eeg, overrides)
            self._connect(rig)
            yield rig
            if problem := rig.camera and rig.camera.problem:
                say(f"Warning: {problem} The session went on without it.")
            if rig.headset and rig.headset.info and rig.headset.monitor.status.candidates:
                say(f"Warning: {rig.headset.monitor.status.problem}")

    def _source(self) -> str:
        """Return the source. `auto` is the headset chosen in the window, unless only streams of other names are on."""
        remembered = chosen_headset()
        if self.eeg != "auto" or remembered == "none":
            return self.eeg or "none"
        streaming = [f"lsl:{each.info.name}" for each in discover().candidates] if remembered.startswith("lsl:") else []
        if not streaming or remembered.partition(",id=")[0] in streaming:  # A namesake may be the neighbour's.
            return remembered
        say(f"Warning: the chosen headset ({remembered}) is not sending, but {', '.join(streaming)} is.")
        return "auto"

    def _connect(self, rig: Rig) -> None:
        """A missing headset does not stop a game, which keeps looking for it. A choice among several is the user's."""
        try:
            if rig.headset:
                rig.headset.monitor.connect()
        except BciError as error:
            if self.eeg_needed or isinstance(error, SeveralHeadsets):
                raise
            say(f"Warning: {error} Play starts without EEG, and takes it up if it comes.")


def with_session_options(command: Command) -> Command:
    """Give a command the shared options, gathered in its argument `session_options`."""

    @wraps(command)
    def gathered(**arguments: Any) -> None:
        session_options = SessionOptions(
            **{name: arguments.pop(name) for name in SessionOptions.__dataclass_fields__ if name in arguments}
        )
        command(session_options=session_options, **arguments)

    decorated: Command = gathered
    for option in reversed(_SESSION_OPTIONS):
        decorated = option(decorated)
    return decorated


@contextmanager
def opened_player(name: str) -> Iterator[Player]:
    """Yield the player of that name. An unknown name makes a player, unless the command is then refused."""
    with waiting_for_room():
        player, new = find_or_add_player(name)
    if new:
        say(f"Made a new player, {player.name}.")
    try:
        yield player
    except Exception:
        if new and all(path.suffix for path in list_folder(player.folder, "[!.]*")):
            player.delete()
            say("The new player was not kept.")
        raise


def run(session: Session) -> None:
    """Run a session to its end, in a window or without one."""
    warn_if_not_kept(session)
    if session.rig.headless:
        run_headless(session, Progress(session.plan.purpose.capitalize()))
    else:
        from game.screens.app import show_session

        with session:
            show_session(session)
    require_saved(session)
