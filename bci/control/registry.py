"""This module makes a controller by name, whether it is built in or comes from a plug-in."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bci import plugins
from bci.control.base import Controller, Setting, SteppingController
from bci.control.flow.controller import Flow
from bci.control.flow.flow2 import Flow2
from bci.control.idol import Idol
from bci.control.messages import EegEvidence, whole_number
from bci.control.posm import Posm
from bci.control.scripted import Fixed, Yoked
from bci.control.staircase import Staircase

CONTROLLERS: Mapping[str, type[SteppingController]] = {
    "default": Flow2,
    "flow": Flow,
    "flow2": Flow2,
    "idol": Idol,
    "staircase": Staircase,
    "posm": Posm,
    "fixed": Fixed,
}
"""These are the built-in controllers. A plug-in cannot take one of their names."""

_MEMBERS = ("name", "level", "update", "state")


def make_controller(
    name: str = "default",
    speeds: Iterable[float] = range(1, 15),
    start_level: int = 1,
    eeg: EegEvidence | None = None,
    limits: Sequence[int | None] | None = None,
    state: Mapping[str, Any] | None = None,
) -> Controller:
    """Make a controller for one session.

    Parameters
    ----------
    name : str
        A built-in controller, or an entry point in the group ``barnstorm.controllers``. A plug-in's entry is called
        with the other five arguments, by keyword.
    speeds : iterable of float, shape (n_levels,)
        Each level's demand, from level 1 up, in any unit. Only their ratios matter.
    start_level : int
        The first level to play, counted from 1. It is brought within the limits.
    eeg : EegEvidence or None
        What has been shown of the model that gives the estimates. Without it, estimates are ignored.
    limits : (int or None, int or None) or None
        The lowest and the highest level allowed.
    state : mapping or None
        An earlier controller's ``state()``. If a built-in controller cannot use it, it starts afresh.

    Returns
    -------
    Controller
        An object with ``name``, ``level``, ``update(observation)`` and ``state()``.

    Raises
    ------
    ValueError
        If an argument is out of range. A plug-in that is missing or broken raises the subclass ``PluginError``.

    Examples
    --------
    >>> import bci
    >>> controller = bci.make_controller("default", speeds=range(1, 15), start_level=4, limits=(2, 8))
    >>> controller.update(bci.Observation(level=4, seconds=10, successes=8, failures=2)).level
    4
    >>> controller.update(bci.Observation(level=4, seconds=0, pace="fast")).reason
    'The player said that it was too fast, so down to level 3.'
    >>> tomorrow = bci.make_controller("default", range(1, 15), start_level=3, state=controller.state())
    """
    setting = Setting.checked(speeds, start_level, limits, eeg)
    if name not in CONTROLLERS:
        checked_limits = None if limits is None else (setting.lowest, setting.highest)
        return _make_plugin(
            name, speeds=setting.speeds, start_level=setting.start, eeg=eeg, limits=checked_limits, state=state
        )
    controller = CONTROLLERS[name](setting)
    controller.restore(state)
    return controller


def _make_plugin(name: str, **arguments: Any) -> Controller:
    entry = plugins.load_plugin(plugins.CONTROLLERS, name, CONTROLLERS)

    def fault(what: str) -> plugins.PluginError:
        message = f"The controller plug-in {name!r} {what}. Repair its package, or choose another controller."
        return plugins.PluginError(message, plugins.CONTROLLERS, name)

    try:
        controller = entry(**arguments)
        missing = [member for member in _MEMBERS if not hasattr(controller, member)]
    except (Exception, SystemExit) as error:  # Someone else's code can raise anything.
        raise fault(f"could not start ({type(error).__name__}: {error})") from error
    if missing:
        raise fault(f"returned an object without {', '.join(missing)}")
    return controller


def resolve_controller(name: str) -> str:
    """Return the name to store for the controller `name`, or raise a PluginError if there is no such controller."""
    if name in CONTROLLERS:
        return CONTROLLERS[name].name
    plugins.load_plugin(plugins.CONTROLLERS, name, CONTROLLERS)
    return name


def controller_names() -> list[str]:
    """Return the names of the built-in controllers and then of the installed plug-ins."""
    return list(dict.fromkeys([*CONTROLLERS, *plugins.plugin_names(plugins.CONTROLLERS)]))


def should_ask(controller: Controller) -> bool:
    """Return whether to ask the player about the pace at this rest. A plug-in with no opinion has them asked."""
    method = getattr(controller, "should_ask", None)
    return bool(method()) if callable(method) else True


def yoked(levels: Iterable[int], speeds: Iterable[float], limits: Sequence[int | None] | None = None) -> Controller:
    """Return a sham controller that replays `levels`: another session's start level, then each of its decisions."""
    ladder = tuple(speeds)
    path = [whole_number(level, "A level of the session to follow", 1, len(ladder)) for level in levels]
    if not path:
        raise ValueError("The session to follow has no levels. Choose one in which a game was played.")
    return Yoked(Setting.checked(ladder, path[0], limits), path[1:])
