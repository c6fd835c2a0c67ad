"""This module finds what other installed packages add to Barnstorm through entry points.

A caller looks among its built-in names first and comes here only for other names, because scanning the installed
packages takes time. A stored file may name a plug-in, but only an installed package can say which module that is.
"""

from collections.abc import Iterable
from typing import Any

from bci.errors import BciError
from bci.translatable import Translatable, joined

CONTROLLERS = "barnstorm.controllers"
PIPELINES = "barnstorm.pipelines"
GAMES = "barnstorm.games"


class PluginError(BciError):
    """A plug-in is not installed, or cannot be loaded. A stored file that names it is not damaged.

    Attributes
    ----------
    group : str
        The entry-point group that was searched.
    name : str
        The name of the plug-in.
    """

    def __init__(self, message: str, group: str = "", name: str = "") -> None:
        super().__init__(message)
        self.group, self.name = group, name


def plugin_names(group: str) -> list[str]:
    """Return the sorted names of the plug-ins installed in `group`, without importing any of them."""
    return sorted({entry.name for entry in _entry_points(group)})


def load_plugin(group: str, name: str, built_in: Iterable[str] = ()) -> Any:
    """Import and return the object that an installed package registered in `group` under `name`.

    `built_in` lists the caller's own names, so that the error for an unknown name can offer them too.
    """
    kind = group.rpartition(".")[2].removesuffix("s")
    entries = {entry.value: entry for entry in _entry_points(group) if entry.name == name}
    if not entries:
        choices = ", ".join(dict.fromkeys([*built_in, *plugin_names(group)]))
        message = Translatable(
            "There is no {kind} called {name!r}. If it is a plug-in, install the package that provides it.",
            kind=kind,
            name=name,
        )
        raise PluginError(
            joined([message, Translatable("Choose from: {choices}.", choices=choices)]) if choices else message,
            group,
            name,
        )
    if len(entries) > 1:
        message = Translatable(
            "Several installed packages provide the {kind} plug-in {name!r} ({names}).",
            kind=kind,
            name=name,
            names=", ".join(sorted(entries)),
        )
        raise PluginError(Translatable("{message} Uninstall all but one.", message=message), group, name)
    (entry,) = entries.values()
    try:
        return entry.load()
    except (Exception, SystemExit) as error:  # Importing someone else's module can raise anything.
        cause = f"{type(error).__name__}: {error}"
        message = Translatable(
            "The {kind} plug-in {name!r} is installed, but could not be loaded ({cause}).",
            kind=kind,
            name=name,
            cause=cause,
        )
        raise PluginError(
            Translatable("{message} Reinstall or repair the package that provides it.", message=message), group, name
        ) from error


def _entry_points(group: str) -> Iterable[Any]:
    from importlib.metadata import entry_points  # This import takes about as long as the scan.

    return entry_points(group=group)
