"""Merges one copy of a player into another. Each step is whole, so a merge that was cut short can be run again."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress

from game.errors import GameError
from game.store.exchange.contents import value_files
from game.store.exchange.copies import merge_courses, take_better
from game.store.io.files import NewerFile, read_json
from game.store.players.models import ModelStore
from game.store.players.player import Player
from game.store.sessions.layout import is_running, session_names
from game.store.sessions.stored import UNREADABLE


def merge(source: Player, target: Player, others: Sequence[Player]) -> tuple[Counter[str], list[str]]:
    """Uses `source` up. Gives what became of its sessions (added, extended, moved), and the values that were taken."""
    take_better(source.models.folder, target.models.folder)
    taken = _keep_trusted_models(source, target) + target.facts.merge(source.facts)
    outcomes = _merge_sessions(source, target, [target, *others])
    merge_courses(source.folder / "courses", target.folder / "courses")
    return outcomes, taken


def stamp_of(player: Player, name: str) -> int:
    stamps = [0]
    for path in value_files(player, name):
        with suppress(GameError, *UNREADABLE):
            stamps.append(int(read_json(path)["stamp"]))
    return max(stamps)


def _keep_trusted_models(source: Player, target: Player) -> list[str]:
    """A failed training never replaces a trusted model, even if it came later and on another computer."""

    def cards(player: Player) -> dict[str, bool]:
        shelf = ModelStore(player.folder, lambda session: source.counts(session) and target.counts(session))
        return {card.slot: card.trusted for card in shelf.cards()}

    theirs, ours = cards(source), cards(target)
    contested = [slot for slot in theirs if slot in ours and theirs[slot] != ours[slot]]
    for slot in contested:
        for path in value_files(source, slot):
            if theirs[slot]:
                path.replace(target.folder / path.name)
            else:
                path.unlink()
    return [slot for slot in contested if theirs[slot]]


def _merge_sessions(source: Player, target: Player, players: Sequence[Player]) -> Counter[str]:
    """A session has one folder on a computer: with whoever has the best claim to it."""
    holders: dict[str, Player] = {}
    claimants: dict[str, list[Player]] = defaultdict(list)
    for player in reversed(players):
        holders.update(dict.fromkeys(session_names(player.folder / "sessions"), player))
        for path in value_files(player, "mark-*"):
            claimants[path.stem.removeprefix("mark-")].append(player)
    arriving = session_names(source.folder / "sessions")
    marked = {name for name in holders if target in claimants.get(name, ())}
    outcomes: Counter[str] = Counter()
    for name in sorted({*arriving, *marked}):
        holder = holders.get(name)
        owner = _owner(name, [holder or target, target, *claimants[name]]) or holder
        if owner is None:  # it was given to someone who is not here, or who has been deleted
            outcomes["moved"] += 1
        elif not (holder and is_running(holder.folder / "sessions" / name)):
            outcomes.update(_place(name, source, holder, owner, owner is target))
    return outcomes


def _owner(session: str, candidates: Sequence[Player]) -> Player | None:
    """Whoever was last given it; else whoever last excluded it; else the first."""
    claims = {}
    for player in candidates:
        with suppress(NewerFile):
            if (mark := player.mark(session)) != "moved":
                stamp = stamp_of(player, f"mark-{session}")
                claims[player] = (mark is None and stamp > 0, stamp)
    return max(claims, key=claims.__getitem__, default=None)


def _place(session: str, source: Player, holder: Player | None, owner: Player, wanted: bool) -> list[str]:
    """`wanted` says that the owner is the player who is being merged."""
    arrived, folder = source.folder / "sessions" / session, owner.folder / "sessions" / session
    outcomes = []
    if holder is not owner:
        folder.parent.mkdir(exist_ok=True)
        (holder.folder / "sessions" / session if holder else arrived).rename(folder)
        outcomes.append("added" if wanted else "moved")
    if arrived.is_dir():
        (owner.folder / "index.cache").unlink(missing_ok=True)
        if take_better(arrived, folder) and not outcomes:
            outcomes.append("extended")
    return outcomes
