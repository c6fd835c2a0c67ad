"""This module finds a game's description by its name. This is the only list of the built-in games."""

from importlib import import_module

from bci.plugins import GAMES as PLUGIN_GROUP
from bci.plugins import PluginError, load_plugin, plugin_names
from bci.translatable import Translatable
from game.rules.description import GameDescription
from game.text import tr

BUILT_IN_GAMES = {
    "plane": "game.rules.plane",
    "grab": "game.rules.grab",
    "blocks": "game.rules.cargo",
    "figures": "game.rules.legs.figures",
    "calls": "game.rules.legs.calls",
    "switch": "game.rules.legs.switch",
    "route": "game.rules.legs.route",
    "marked": "game.rules.legs.marked",
}
"""Each stored name leads to the module that holds the game's DESCRIPTION, which is imported on first use."""

DEFAULT_GAME = "plane"
"""This game is played when none was prescribed or chosen."""

TODAY = "today"
"""Today's flight mixes several games. It can be prescribed and chosen under this name, but has no description."""
SHARED_LADDERS = ("standard", "gentle")
"""Every built-in game has these ladders, so Today's flight can be played on them."""

_plugins: dict[str, GameDescription] = {}


def game_names() -> list[str]:
    """Return the names of the built-in games, followed by those of the installed plug-ins."""
    return list(dict.fromkeys([*BUILT_IN_GAMES, *plugin_names(PLUGIN_GROUP)]))


def describe(name: str) -> GameDescription:
    """Return a game's description, or raise a PluginError that names a game which is missing or cannot be loaded."""
    if name in BUILT_IN_GAMES:
        return import_module(BUILT_IN_GAMES[name]).DESCRIPTION
    if name not in _plugins:
        entry = load_plugin(PLUGIN_GROUP, name, built_in=BUILT_IN_GAMES)
        if not isinstance(entry, GameDescription) or entry.text is None:
            message = Translatable(
                "The game plug-in {name!r} is not a GameDescription with its text. Ask its author to mend it.",
                name=name,
            )
            raise PluginError(message, PLUGIN_GROUP, name)
        _plugins[name] = entry
    return _plugins[name]


def game_title(name: str) -> str:
    """Return what people call a game. A plug-in that is no longer installed goes by its stored name."""
    if name in BUILT_IN_GAMES or name == TODAY:
        return tr(f"games.{name}.title")
    try:
        text = describe(name).text
    except PluginError:
        return name
    return text.title if text else name


def game_aim(name: str) -> str:
    """Return the sentence that tells a player what to do in a game."""
    text = describe(name).text
    return text.aim if text else tr(f"games.{name}.aim")


def how_to_play(name: str) -> str:
    """Return fuller help than the aim, for someone who has had no success at a game."""
    return tr(f"games.{name}.help") if name in BUILT_IN_GAMES else game_aim(name)


def counted_words(name: str, count: int) -> str:
    """Return the words that follow a number of successes in a game, such as "rings"."""
    try:
        text = None if name == TODAY else describe(name).text
    except PluginError:
        return tr("games.counted", count=count)
    return text.counted[count != 1] if text else tr(f"games.{name}.counted", count=count)
