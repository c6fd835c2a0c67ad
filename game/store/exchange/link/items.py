"""This module lists what one side has for the other. An unchanged session or value is looked at, but never opened.

An item is a value, a model, a session without its EEG, a session's EEG, or a record of a typed part.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

from game.errors import GameError
from game.store.computer import Site
from game.store.exchange.contents import ALIAS, is_part
from game.store.exchange.link.ledger import Ledger, Versions
from game.store.exchange.packing import is_blind_session, tells_of_arm
from game.store.io.copies import file_size, group_copies, longest_copy
from game.store.io.mergeable import StampedValue, read_value
from game.store.io.records import encode
from game.store.players.player import Player
from game.store.sessions.layout import EVENTS, is_blank, is_running

VALUE, MODEL, SESSION, EEG, PART = "value/", "model/", "session/", "eeg/", "part/"
_NEWS = ("prescription", "message", "request", "answer", "calibration", "model", "mark")
"""These values are news in themselves. The rest, such as a controller's state, only accompany a session."""


def digest(content: bytes) -> str:
    """Return the fingerprint of some content."""
    return hashlib.sha256(content).hexdigest()[:32]


def value_fingerprint(value: StampedValue) -> str:
    """Return the fingerprint of a value with its stamp."""
    return digest(encode(value))


def travels(name: str) -> bool:
    """Return whether the value of that name goes through a link. A home must not name other players' codes."""
    return name != "panel" and not name.startswith(ALIAS) and is_part(f"{name}.json")


def is_news(item: str) -> bool:
    """Return whether an item is counted as sent or received."""
    if item.startswith(VALUE):
        return item.removeprefix(VALUE).partition("-")[0] in _NEWS
    return not item.startswith(MODEL)


def sends_eeg(player: Player) -> bool:
    """Return whether the therapist has asked for raw EEG."""
    with suppress(GameError):
        return bool(player.values.get("send_eeg", bool))
    return False


class Holdings:
    """These are the items that a player's folder holds now, with their fingerprints."""

    def __init__(self, player: Player, side: Site, ledger: Ledger) -> None:
        self._player, self._side = player, side
        self._sessions = player.session_folders()
        self._models = _longest(player.models.folder, "*.model")
        self.versions: Versions = self._values(ledger)
        self.versions |= {MODEL + name: str(file_size(path)) for name, path in self._models.items()}
        with_eeg = sends_eeg(player)
        for name, folder in self._sessions.items():
            size = file_size(folder / EVENTS)
            self.versions[SESSION + name] = str(size if size >= 0 else file_size(longest_copy(folder / EVENTS)))
            if with_eeg and (raw := _longest(folder, "*.raw")):
                self.versions[EEG + name] = str(sum(map(file_size, raw.values())))

    def may_send(self, item: str) -> bool:
        """Return whether an item may go to the other side now."""
        kind, name = _split(item)
        if kind == VALUE:
            origin = self._player.origin_of(name) if tells_of_arm(name) else None
            return origin not in self._sessions or is_blind_session(self._sessions[origin or ""]) is False
        if kind == MODEL:
            return True
        folder = self._sessions[name]
        if is_running(folder) or is_blank(folder) or self._player.mark(name) == "moved":
            return False
        return self._side == "home" or (kind == SESSION and is_blind_session(folder) is False)

    def files(self, item: str) -> dict[str, Path]:
        """Return an item's files by their names in a batch."""
        kind, name = _split(item)
        if kind == VALUE:
            current = self._player.values.current_file(name)
            found = {f"{name}.json": current} if current else {}
        elif kind == MODEL:
            found = {f"models/{name}": self._models[name]}
        else:
            files = _longest(self._sessions[name], "*").items()
            found = {f"sessions/{name}/{each}": path for each, path in files if each.endswith(".raw") == (kind == EEG)}
        return {each: path for each, path in found.items() if is_part(each)}

    def _values(self, ledger: Ledger) -> Versions:
        states: dict[str, str] = {}
        for file, copies in group_copies(self._player.values.files()).items():
            name = file.rpartition(".")[0]
            states[name] = states.get(name, "") + "".join(map(_state, copies))
        known = {}
        for name, state in states.items():
            state = digest(state.encode())[:12]
            if (cached := ledger.fingerprints.get(name)) and cached[0] == state:
                known[name] = cached
            elif travels(name) and (path := self._player.values.current_file(name)):
                known[name] = state, value_fingerprint(read_value(path, object))
        ledger.fingerprints = known
        return {VALUE + name: fingerprint for name, (_, fingerprint) in known.items()}


def _split(item: str) -> tuple[str, str]:
    kind, _, name = item.partition("/")
    return f"{kind}/", name


def _state(path: Path) -> str:
    with suppress(OSError):
        status = path.stat()
        return f"{status.st_ino} {status.st_size} {status.st_mtime_ns};"
    return ""


def _longest(folder: Path, pattern: str) -> dict[str, Path]:
    files = (path for path in folder.glob(f"[!.]{pattern}") if path.is_file() and not path.is_symlink())
    return {name: max(copies, key=file_size) for name, copies in group_copies(files).items()}
