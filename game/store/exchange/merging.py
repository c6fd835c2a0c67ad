"""This module merges one copy of a player into another. A merge that was cut short can be run again."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bci.locked_files import delete_file, rename
from game.store.exchange.file_merging import merge_courses, take_better_files
from game.store.io.formats import NewerFile
from game.store.players.models import ModelStore
from game.store.players.player import INDEX, Player
from game.store.sessions.layout import is_running, join_copies


def merge(source: Player, target: Player, others: Sequence[Player]) -> tuple[Counter[str], list[str]]:
    """Move all of `source` that is new into `target`.

    Return how many sessions were added, extended and moved, and the names of the values that were taken.
    """
    target.values.mend()
    source.values.mend()
    take_better_files(source.models.folder, target.models.folder)
    taken = _keep_trusted_models(source, target) + target.values.merge(source.values)
    outcomes = _merge_sessions(source, target, [target, *others])
    merge_courses(source.folder / "courses", target.folder / "courses")
    return outcomes, taken


def merge_news(source: Player, target: Player) -> tuple[bool, list[str]]:
    """Merge a few new things without reading the history, and without touching any other player.

    Return whether a session was added or extended, and the names of the values that were taken.
    """
    take_better_files(source.models.folder, target.models.folder)
    taken = _keep_trusted_models(source, target) if source.values.unsorted_names("model-") else []
    taken += target.values.take_later(source.values)
    outcomes, copies = [], target.session_copies()
    for name in source.session_copies():
        proper = target.folder / "sessions" / name
        if is_running(proper) or not (source.folder / "sessions" / name).is_dir():
            continue
        if name in copies and copies[name] != [proper]:
            join_copies(copies[name], proper)
        if name in copies or target.mark(name) != "moved":
            outcomes += _place(name, source, target if name in copies else None, target, True)
    return bool(outcomes), taken


def _keep_trusted_models(source: Player, target: Player) -> list[str]:
    """A failed training never replaces a trusted model, even if it came later and on another computer."""

    def cards(player: Player) -> dict[str, bool]:
        models = ModelStore(player.folder, lambda session: source.counts(session) and target.counts(session))
        return {card.slot: card.trusted for card in models.cards()}

    theirs, ours = cards(source), cards(target)
    contested = [slot for slot in theirs if slot in ours and theirs[slot] != ours[slot]]
    for slot in contested:
        for path in filter(Path.exists, source.values.paths(slot)):
            if theirs[slot]:
                path.replace(target.folder / path.name)
            else:
                delete_file(path)
    return [slot for slot in contested if theirs[slot]]


def _merge_sessions(source: Player, target: Player, players: Sequence[Player]) -> Counter[str]:
    """A session has one folder on a computer: with whoever has the best claim to it."""
    copies = {player: player.session_copies() for player in (source, *players)}
    holders: dict[str, Player] = {}
    claimants: dict[str, list[Player]] = defaultdict(list)
    for player in reversed(players):
        holders.update(dict.fromkeys(copies[player], player))
        for mark in player.values.unsorted_names("mark-"):
            claimants[mark.removeprefix("mark-")].append(player)
    arriving = copies[source]
    marked = {name for name in holders if target in claimants.get(name, ())}
    outcomes: Counter[str] = Counter()
    for name in sorted({*arriving, *marked}):
        holder = holders.get(name)
        owner = _owner(name, [holder or target, target, *claimants[name]]) or holder
        if owner is None:  # it was given to someone who is not here, or who has been deleted
            outcomes["moved"] += 1
        elif not (holder and is_running(holder.folder / "sessions" / name)):
            for player in filter(None, (source, holder)):
                proper = player.folder / "sessions" / name
                if (folders := copies[player].get(name)) and folders != [proper]:
                    join_copies(folders, proper)
            outcomes.update(_place(name, source, holder, owner, owner is target))
    return outcomes


def _owner(session: str, candidates: Sequence[Player]) -> Player | None:
    """Return whoever was last given the session, or else whoever last excluded it, or else the first candidate."""
    claims = {}
    for player in candidates:
        with suppress(NewerFile):
            if (mark := player.mark(session)) != "moved":
                stamp = player.values.stamp(f"mark-{session}")
                claims[player] = (mark is None and stamp > 0, stamp)
    return max(claims, key=claims.__getitem__, default=None)


def _place(session: str, source: Player, holder: Player | None, owner: Player, wanted: bool) -> list[str]:
    """Put the session in its owner's folder. `wanted` says that the owner is the player who is being merged."""
    arrived, folder = source.folder / "sessions" / session, owner.folder / "sessions" / session
    outcomes = []
    if holder is not owner:
        folder.parent.mkdir(exist_ok=True)
        rename(holder.folder / "sessions" / session if holder else arrived, folder)
        outcomes.append("added" if wanted else "moved")
    if arrived.is_dir():
        delete_file(owner.folder / INDEX, missing_ok=True)
        if take_better_files(arrived, folder) and not outcomes:
            outcomes.append("extended")
    return outcomes
