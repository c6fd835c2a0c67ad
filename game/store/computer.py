"""This module keeps the settings that belong to this computer, whoever plays."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal

from game.store.io.backlog import waiting_for_room
from game.store.io.codes import digest_code
from game.store.io.files import data_folder
from game.store.io.mergeable import MergeableStore
from game.store.io.records import DamagedFile

if TYPE_CHECKING:
    from bci.devices import Overrides

Site = Literal["clinic", "home"]


def computer_values() -> MergeableStore:
    """Return the store of this computer's settings."""
    return MergeableStore(data_folder() / "computer")


def recall(name: str, default: Any = None) -> Any:
    """Return a setting, such as "fullscreen", as the type of `default`; or `default` if it is unset or damaged."""
    with suppress(DamagedFile):
        value = computer_values().get(name, Any if default is None else type(default))
        return default if value is None else value
    return default


def remember(name: str, value: Any) -> None:
    """Store a setting, which may be a record."""
    with waiting_for_room():  # a full disk must not keep anyone from choosing a headset and playing
        computer_values().set(name, value)


def computer_site() -> Site | None:
    """Return whether this is a clinic's computer or a home's, or None if nobody has said."""
    try:
        return computer_values().get("site", Site)
    except DamagedFile:  # names stay hidden if in doubt
        return "clinic"


def set_computer_site(site: Site) -> None:
    """Store whether this is a clinic's computer or a home's."""
    computer_values().set("site", site)


def chosen_headset() -> str:
    """Return the source of EEG that was chosen for this computer, or "none"."""
    return str(recall("headset", "none"))


def choose_headset(source: str) -> None:
    """Remember `source`, which may be "none", as this computer's source of EEG."""
    remember("headset", source)


def _name_for(setting: str, source: str) -> str:
    return f"{setting}-" + digest_code(source.encode(errors="replace"))


def recall_device(source: str) -> str:
    """Return the key of the make that a source of EEG last turned out to be, or "" if it never connected."""
    return str(recall(_name_for("device", source), ""))


def remember_device(source: str, device: str) -> None:
    """Note which make a source of EEG is, since its name may not tell."""
    if recall_device(source) != device:
        remember(_name_for("device", source), device)


def recall_overrides(source: str) -> "Overrides | None":
    """Return the corrections that were entered for that source of EEG."""
    from bci.devices import Overrides

    return computer_values().get(_name_for("overrides", source), Overrides)


def remember_overrides(source: str, overrides: "Overrides | None") -> None:
    """Store the corrections for that source of EEG."""
    remember(_name_for("overrides", source), overrides and overrides.to_json())
