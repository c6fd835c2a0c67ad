"""What is remembered for this computer, whoever plays."""

import hashlib
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from game.store.io.files import DamagedFile, data_folder
from game.store.io.mergeable import MergeableStore

if TYPE_CHECKING:
    from bci.devices import Overrides


def _facts() -> MergeableStore:
    return MergeableStore(data_folder() / "computer")


def recall(name: str, default: Any = None) -> Any:
    """A remembered JSON value, such as "headset" (a SOURCE) or "fullscreen"."""
    with suppress(DamagedFile):
        value = _facts().get(name, lambda value: value)
        return default if value is None else value
    return default


def remember(name: str, value: Any) -> None:
    _facts().set(name, value)


def chosen_headset() -> str:
    """Return the source of EEG that was chosen for this computer, or "none"."""
    return str(recall("headset", "none"))


def choose_headset(source: str) -> None:
    """Remember `source`, which may be "none", as this computer's source of EEG."""
    remember("headset", source)


def _overrides_name(source: str) -> str:
    return "overrides-" + hashlib.sha256(source.encode(errors="replace")).hexdigest()[:12]


def recall_overrides(source: str) -> "Overrides | None":
    from bci.devices import Overrides

    return _facts().get(_overrides_name(source), Overrides.from_json)


def remember_overrides(source: str, overrides: "Overrides | None") -> None:
    remember(_overrides_name(source), overrides and overrides.to_json())
