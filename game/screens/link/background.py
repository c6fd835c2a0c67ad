"""This module exchanges by itself, on a daemon thread. It loads nothing more on a computer without a link."""

import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from game.errors import GameError
from game.store.io.files import data_folder

IDLE_SECONDS = 300.0
"""While the home screen is left open, the shared folder is looked at this often."""


def has_links() -> bool:
    """Return whether this computer has ever had a link."""
    return (data_folder() / "links").is_dir()


class BackgroundExchange:
    """This runs one exchange at a time. One that is asked for meanwhile follows it."""

    def __init__(self) -> None:
        self.thread: threading.Thread | None = None
        self.arrivals = 0
        """This grows whenever an exchange has changed something that a screen may show."""
        self.problems: dict[str, Sequence[Exception]] = {}
        """These are the problems of each player's last exchange, by their code."""
        self._lock = threading.Lock()
        self._running = False
        self._wanted: set[str | None] = set()
        self._started: dict[Path, float] = {}

    def start(self, code: str | None = None, unless_within: float = 0.0) -> None:
        """Begin an exchange for the player of that code or for all, unless all had one within so many seconds."""
        folder, now = data_folder(), time.monotonic()
        if now - self._started.get(folder, -float("inf")) < unless_within or not has_links():
            return
        with self._lock:
            self._wanted.add(code)
            if code is None:
                self._started[folder] = now
            if not self._running:
                self._running, self.thread = True, threading.Thread(target=self._run, name="exchange", daemon=True)
                self.thread.start()

    def exchange(self, code: str | None = None) -> bool:
        """Exchange on the caller's thread, which must not be the game's. Return whether all went well."""
        from game.store.exchange.link.records import all_links
        from game.store.exchange.link.syncing import sync
        from game.study.programmes import refresh_programmes

        with suppress(GameError, OSError):  # a study's trouble must not hold up the others; its own page reports it
            refresh_programmes()
        result = sync([link for link in all_links() if link.player.code == code] if code else None)
        self.problems |= {link.player.code: outcome.problems for link, outcome in result.links}
        self.arrivals += any(outcome.received or outcome.ended for _, outcome in result.links)
        return not any(outcome.problems for _, outcome in result.links)

    def _run(self) -> None:
        try:
            while wanted := self._next():
                for code in [None] if None in wanted else wanted:
                    self.exchange(code)
        except BaseException:
            self._running = False
            raise

    def _next(self) -> set[str | None]:
        with self._lock:
            wanted, self._wanted = self._wanted, set()
            self._running = bool(wanted)
        return wanted


EXCHANGE = BackgroundExchange()
