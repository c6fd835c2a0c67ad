"""A player's folder: settings, calibrations, models and sessions."""

import hashlib
import re
import secrets
import shutil
import time
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from game.errors import GameError
from game.store.io.files import DamagedFile
from game.store.io.mergeable import MergeableStore
from game.store.players.models import ModelStore
from game.store.players.settings import Calibration, Comfort, Prescription
from game.store.sessions.index import summaries
from game.store.sessions.layout import is_running, session_names
from game.store.sessions.stored import StoredSession
from game.store.sessions.summary import Summary


def _key(prefix: str, game: str, ladder: str) -> str:
    """A ladder's name is the user's text, so it reaches a file name only if it is plain."""
    plain = re.fullmatch(r"[a-z0-9_]{1,24}", ladder)
    return f"{prefix}-{game}-{ladder if plain else hashlib.sha256(ladder.encode(errors='replace')).hexdigest()[:12]}"


class Player:
    """A player is their folder. Nothing is cached, so two running copies see each other's changes."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.code = folder, folder.name
        self.facts = MergeableStore(folder)
        self.models = ModelStore(folder, self.counts)

    @property
    def name(self) -> str:
        with suppress(DamagedFile):
            return self.facts.get("name", str) or self.code
        return self.code

    @property
    def comfort(self) -> Comfort:
        with suppress(DamagedFile):
            return self.facts.get("comfort", Comfort.from_json) or Comfort()
        return Comfort()

    @comfort.setter
    def comfort(self, comfort: Comfort) -> None:
        self.facts.set("comfort", asdict(comfort))

    @property
    def prescription(self) -> Prescription:
        return self.facts.get("prescription", Prescription.from_json) or Prescription()

    @prescription.setter
    def prescription(self, prescription: Prescription) -> None:
        self.facts.set("prescription", asdict(prescription))
        if prescription.since:  # a report judges each week by what was prescribed then
            self.facts.set(f"prescribed-{prescription.since}", asdict(prescription))

    def prescriptions(self) -> list[Prescription]:
        """The last one of each day on which one was made, oldest first."""
        found = []
        for name in sorted(self.facts.names("prescribed-")):
            with suppress(DamagedFile):
                found.append(self.facts.get(name, Prescription.from_json))
        return [prescription for prescription in found if prescription]

    def calibration(self, game: str, ladder: str) -> Calibration | None:
        calibration = self.facts.get(_key("calibration", game, ladder), Calibration.from_json)
        return calibration if calibration and self.counts(calibration.session) else None

    def set_calibration(self, game: str, ladder: str, calibration: Calibration) -> None:
        self.facts.set(_key("calibration", game, ladder), asdict(calibration))

    def carried(self, what: str, game: str, ladder: str) -> Any:
        """What an earlier session left for the next: "controller" (its state) or "unfinished" (calibration rows)."""
        with suppress(DamagedFile):
            found = self.facts.get(_key(what, game, ladder), lambda kept: (str(kept["session"]), kept["value"]))
            return found[1] if found and self.counts(found[0]) else None
        return None

    def carry(self, what: str, game: str, ladder: str, kept: Mapping[str, Any] | None) -> None:
        """`kept` holds the `session` and the `value`."""
        self.facts.set(_key(what, game, ladder), kept)

    def forget(self, sessions: Collection[str]) -> None:
        """Clear the values that came of these sessions: calibrations, models' cards and what was carried."""
        for name in self.facts.names():
            with suppress(DamagedFile):
                if self.facts.get(name, lambda value: isinstance(value, dict) and value.get("session") in sessions):
                    self.facts.set(name, None)

    def sessions(self) -> list[Summary]:
        """Oldest first, with the excluded ones marked."""
        marked = {name.removeprefix("mark-") for name in self.facts.names("mark-")}
        marks = {session: self.mark(session) for session in marked}
        found = summaries(self.folder / "sessions", self.folder / "index.cache")
        for summary in found:
            summary.excluded = marks.get(summary.session) is not None
        return found

    def session(self, name: str) -> StoredSession:
        if name not in session_names(self.folder / "sessions"):
            raise GameError(f"{self.name} has no session {name!r}. `barnstorm sessions` lists them.")
        return StoredSession(self.folder / "sessions" / name)

    def new_session_folder(self) -> Path:
        """Named by the calendar's seconds, but always after the last session, in case the calendar is wrong."""
        stamps = [name.partition("-")[0] for name in session_names(self.folder / "sessions")]
        latest = max((int(stamp) for stamp in stamps if stamp.isdecimal()), default=0)
        return self.folder / "sessions" / f"{max(int(time.time()), latest + 1):011}-{secrets.token_hex(3)}"

    def mark(self, session: str) -> str | None:
        """ "excluded", "moved" (to another player, so that a merge does not bring it back) or None."""
        with suppress(DamagedFile):
            return self.facts.get(f"mark-{session}", str)
        return "excluded"

    def counts(self, session: str | None) -> bool:
        """Whether what was learned in that session is about this player."""
        return session is None or self.mark(session) is None

    def exclude(self, session: str, excluded: bool = True) -> None:
        self.facts.set(f"mark-{self.session(session).id}", "excluded" if excluded else None)

    def reassign(self, session: str, other: "Player") -> None:
        folder = self.session(session).folder
        if other.folder == self.folder:
            return
        self._refuse_if_running([session])
        (other.folder / "sessions").mkdir(exist_ok=True)
        folder.rename(other.folder / "sessions" / session)
        other.facts.set(f"mark-{session}", None)
        self.facts.set(f"mark-{session}", "moved")

    def delete(self) -> None:
        self._refuse_if_running(session_names(self.folder / "sessions"))
        doomed = self.folder.rename(self.folder.with_name(f".deleted-{self.code}"))  # never half a player
        shutil.rmtree(doomed)

    def _refuse_if_running(self, sessions: list[str]) -> None:
        if any(is_running(self.folder / "sessions" / name) for name in sessions):
            raise GameError(f"{self.name} is playing in another Barnstorm window. Close that one first.")
