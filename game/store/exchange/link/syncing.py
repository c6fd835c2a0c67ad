"""This module exchanges for every link, and sees to the folders of links that have ended.

Each shared folder is worked on by a daemon thread of its own, so one that hangs holds up neither the others nor the
program's end.
"""

import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout
from msgspec.structs import replace

from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.contents import codes_of
from game.store.exchange.link import items
from game.store.exchange.link.exchanging import Exchange, LinkChanged, Outcome, Scope
from game.store.exchange.link.folder import Beat, LinkFolder
from game.store.exchange.link.records import (
    Link,
    all_entries,
    all_links,
    end_entry,
    link_of,
    links_folder,
    read_entry,
    write_entry,
)
from game.store.players.roster import all_players, roster_lock

PATIENCE_SECONDS = 20.0
"""A folder that has not answered for this long is given up until the next exchange."""
_DAY_SECONDS = 86_400
Job = Callable[[Beat], object]


class FolderHangs(GameError):
    """A shared folder does not answer."""

    def __init__(self, folder: Path) -> None:
        super().__init__(
            Translatable(
                "The shared folder {folder} does not answer. Check its drive or network, and try again.", folder=folder
            )
        )


@dataclass
class SyncResult:
    """This says what happened on each link."""

    links: list[tuple[Link, Outcome]] = field(default_factory=list)

    @property
    def sent(self) -> int:
        """Return how many sessions and other pieces of news were sent."""
        return sum(count_news(outcome.sent) for _, outcome in self.links)

    @property
    def received(self) -> int:
        """Return how many sessions and other pieces of news changed something here."""
        return sum(count_news(outcome.received) for _, outcome in self.links)


def count_news(names: Sequence[str]) -> int:
    """Count the items that are news. A session and its raw EEG are one."""
    return len({name.replace(items.EEG, items.SESSION, 1) for name in names if items.is_news(name)})


class _Worker:
    """A worker does the jobs of one shared folder on a daemon thread, and notes when the folder last answered."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self._jobs, self._answered = jobs, time.monotonic()
        self.done = 0
        self.failure: BaseException | None = None
        self._thread = threading.Thread(target=self._work, name="link", daemon=True)
        self._thread.start()

    def wait(self, patience: float) -> bool:
        """Wait for as long as the folder keeps answering, and return whether the jobs are done."""
        while self._thread.is_alive() and (left := self._answered + patience - time.monotonic()) > 0:
            self._thread.join(min(left, 1.0))
        if self.failure:
            raise self.failure
        return self.done == len(self._jobs)

    def _beat(self, grace: float = 0.0) -> None:
        self._answered = time.monotonic() + grace

    def _work(self) -> None:
        try:
            for job in self._jobs:
                job(self._beat)
                self.done += 1
        except BaseException as error:  # `wait` raises it on the caller's thread
            self.failure = error


def in_folder(folder: Path, job: Job, patience: float | None = None) -> None:
    """Do a job that touches a shared folder, or raise FolderHangs."""
    if not _Worker([job]).wait(patience or PATIENCE_SECONDS):
        raise FolderHangs(folder)


def sync(links: Sequence[Link] | None = None, today: date | None = None, scope: Scope = "all") -> SyncResult:
    """Exchange on these links, or on all. A folder's problems are in the result, and nothing is lost through them."""
    result = SyncResult([(link, Outcome()) for link in (all_links() if links is None else links)])
    by_folder: dict[Path, list[tuple[Link, Outcome]]] = defaultdict(list)
    for link, outcome in result.links:
        by_folder[link.folder].append((link, outcome))
    workers = {
        folder: _Worker([partial(_exchange, link, outcome, today or date.today(), scope) for link, outcome in pairs])
        for folder, pairs in by_folder.items()
    }
    hanging = [folder for folder, worker in workers.items() if not worker.wait(PATIENCE_SECONDS)]
    for folder in hanging:
        for _, outcome in by_folder[folder][workers[folder].done :]:
            outcome.problems.append(FolderHangs(folder))
    if links is None:
        tidy_ended_links(besides=hanging)
    return result


def tidy_ended_links(patience: float | None = None, besides: Sequence[Path] = ()) -> None:
    """End the links of deleted players, and see to the folders of all that have ended. What fails can wait."""
    if not links_folder().is_dir():
        return
    jobs: dict[Path, list[Job]] = defaultdict(list)
    with suppress(GameError, OSError), roster_lock():
        codes = {code for player in all_players() for code in codes_of(player)}
        for link_id, entry in all_entries().items():
            if entry.player not in codes and entry.ended not in ("deleted", "taken"):
                end_entry(link_id, entry, "deleted")
            if (entry.ended or entry.player not in codes) and Path(entry.folder) not in besides:
                jobs[Path(entry.folder)].append(partial(_tidy, link_id))
    for worker in [_Worker(each) for each in jobs.values()]:
        worker.wait(patience or PATIENCE_SECONDS)


@contextmanager
def _link_lock(link_id: str, beat: Beat) -> Iterator[None]:
    """Wait for another exchange of the same link, which may be another program's, but not for one that hangs."""
    lock = FileLock(links_folder() / f".{link_id}.lock")
    try:
        lock.acquire(timeout=PATIENCE_SECONDS / 2)
    except Timeout as error:
        raise GameError(Translatable("An earlier exchange is still under way. Try again later.")) from error
    try:
        beat()
        yield
    finally:
        lock.release()


def _exchange(link: Link, outcome: Outcome, today: date, scope: Scope, beat: Beat) -> None:
    try:
        with _link_lock(link.id, beat), suppress(LinkChanged):
            if (current := link_of(link.player)) and current.id == link.id:
                Exchange(current, outcome, beat, today).run(scope)
    except (GameError, OSError) as error:
        outcome.problems.append(error)


def _tidy(link_id: str, beat: Beat) -> None:
    """Whoever ends a link leaves a farewell, and whoever reads that removes the link's part of the folder.

    A deleted player's part goes at once. The other side then makes it anew, and is answered with the farewell.
    """
    with suppress(GameError, OSError), _link_lock(link_id, beat):
        if (entry := read_entry(link_id)) is None:
            return
        folder, farewell = LinkFolder(Path(entry.folder), link_id, beat), bytes.fromhex(entry.farewell)
        if entry.ended == "taken" or (entry.tidied and (entry.ended == "there" or not folder.places())):
            return
        if entry.ended != "here" and not entry.tidied:
            if not folder.remove_all():
                return
        else:
            paths = folder.paths()
            said = [path for path in paths if folder.read_sealed(path, len(farewell) + 1) == farewell]
            ignored = len(paths) > len(said)  # the farewell may have been lost on its way
            kept = [path for path in said if not ignored or abs(time.time() - path.stat().st_mtime) < _DAY_SECONDS]
            if not kept:
                folder.write_sealed(secrets.token_hex(16), farewell)
            # A home leaves what it had sent, and its claim, for the clinic to read first.
            for path in set(paths if entry.side == "clinic" else said) - set(kept[:1]):
                folder.remove(path)
        if not entry.tidied:
            with roster_lock():
                if read_entry(link_id) == entry:
                    write_entry(link_id, replace(entry, tidied=True))
