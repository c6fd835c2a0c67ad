"""This module tells a command's user when a session is not reaching the disk."""

from game.cli.output import say
from game.errors import GameError
from game.session.session import Session
from game.store.io.appending import LostData
from game.store.io.backlog import wait_until_written
from game.store.io.files import data_folder

LAST_WAIT_SECONDS = 5.0
"""A command waits this long for room on the disk before it gives a session up."""


def warn_if_not_kept(session: Session) -> None:
    """Say at the start if the disk refuses the session, which goes ahead all the same."""
    if error := session.trouble:
        say(
            f"Warning: This session is not being kept ({error.strerror or error}). It waits in memory, and is saved "
            f"if {data_folder()} can be written to before it ends."
        )


def require_saved(session: Session) -> None:
    """Wait briefly for anything that is unwritten, and raise GameError unless the whole session is on the disk."""
    for folder in (session.player.folder, data_folder()):
        if wait_until_written(folder, LAST_WAIT_SECONDS):
            break
    if isinstance(error := session.trouble, LostData):
        raise GameError(
            f"Part of this session is lost: {error.strerror}. What is left is in {session.folder}. Keep enough room "
            "on the disk, and let no other program change the data folder during play."
        )
    if error:
        kept = session.folder.is_dir()
        raise GameError(
            f"{'Part of this session' if kept else 'This session'} could not be saved in {session.folder} "
            f"({error.strerror or error}). Free some space on the disk, and check that the folder may be written to. "
            "Nothing that had been saved is harmed."
        )
    if session.restorations:
        say("Warning: Another program deleted or replaced this session's files during play. They were saved again.")
    if session.snapshot.sessions_were_lost:
        say("Warning: The player's earlier sessions and models went with their folder. Restore them from a backup.")
