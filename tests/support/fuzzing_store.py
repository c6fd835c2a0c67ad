"""Seeded damage to level and protocol files, a player's files and a packed player.

For a longer run: python -m tests.support.fuzzing_store 500
"""

import os
import shutil
import sys
import zipfile
from functools import partial

from game.resources import resource
from game.rules.base import BotTraits
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder
from game.rules.registry import BUILT_IN_GAMES
from game.session.replay import replay_plan
from game.store.exchange import pack, unpack
from game.store.players.roster import add_player, require_player, temporary_player
from game.store.players.settings import Prescription
from game.store.sessions.stored import StoredSession
from game.study.loading import load_protocol
from game.study.ordering import sample_steps
from tests.support.fuzzing import main
from tests.support.sessions import play, run_plan


def originals(folder):
    """(The file to damage, the file to open, its reader) for each kind."""
    os.environ["BARNSTORM_HOME"], os.fsync = str(folder / "home"), lambda descriptor: None
    player = add_player("Ann")
    player.prescription = Prescription(minutes=5)
    session = play(player, eeg="simulated", minutes=0.18, level=6).folder
    packed, parts = pack(player, folder / "ann.barnstorm").file, folder / "parts"
    shutil.unpack_archive(packed, parts, "zip")
    ladders = {
        game: shutil.copy(resource("levels", game, "gentle.toml"), folder / f"{game}.toml") for game in BUILT_IN_GAMES
    }
    protocol = shutil.copy(resource("levels", "protocols", "ahmed2025.toml"), folder / "protocol.toml")
    inside = ("barnstorm.label", "prescription.json", f"sessions/{session.name}/session.json")
    return [
        *((path, path, partial(_play_ladder, game)) for game, path in ladders.items()),
        (protocol, protocol, lambda path: sample_steps(load_protocol(path))),
        *((session / name, session, _use_session) for name in ("session.json", "events.jsonl", "eeg-0001.raw")),
        (player.folder / "prescription.json", "Ann", lambda name: require_player(name).prescription.limits(14)),
        (packed, packed, _open_elsewhere),
        *((parts / name, parts, _zip_and_open) for name in inside),
    ]


def _play_ladder(name, path):
    ladder = load_ladder(name, path)
    game, bot = make_game(ladder, len(ladder.levels), seed=1), make_bot(name, BotTraits(4), seed=1)
    for _ in range(60):
        game.step(bot.act(game))


def _use_session(folder):
    stored, viewer = StoredSession(folder), temporary_player("Replay")
    try:
        stored.summary()
        stored.eeg()
        run_plan(replay_plan(stored), viewer)
    finally:
        viewer.delete()


def _open_elsewhere(file):
    home = file.parent / "elsewhere"
    shutil.rmtree(home, ignore_errors=True)
    os.environ["BARNSTORM_HOME"] = str(home)
    player = unpack(file).player
    player.sessions()
    player.prescription.limits(14)


def _zip_and_open(parts):
    """A checksum catches most damage to a zip, so this is how damage gets past it."""
    with zipfile.ZipFile(parts.with_suffix(".zip"), "w") as archive:
        for path in parts.rglob("*.*"):
            archive.write(path, path.relative_to(parts))
    _open_elsewhere(parts.with_suffix(".zip"))


if __name__ == "__main__":
    sys.exit(main(originals, int(sys.argv[1])))
